namespace BayesGlm.Model.Evaluating;

/// <summary>A point in the form that gives any block's predictors: see <see cref="SlotLayout"/>.</summary>
internal sealed class PointInSlots(IRows rows)
{
    [NonSerialized]
    private readonly ParameterBlock[] blocks = Parameters.Of(rows).Blocks;

    [NonSerialized]
    private readonly SlotLayout[] layouts = Array.ConvertAll(rows.Shape.Predictors, each => each.Design.Layout);

    private readonly double[][] slots =
        Array.ConvertAll(rows.Shape.Predictors, each => new double[each.Design.Layout.Slots]);

    [MethodImpl(Lanes.Hot)]
    public void MoveTo(ReadOnlySpan<double> point)
    {
        for (int k = 0; k < slots.Length; k++)
        {
            layouts[k].ToSlots(point[blocks[k].Start..], slots[k]);
        }
    }

    /// <summary>The block's rows, with their predictors and responses ready for a density.</summary>
    [MethodImpl(Lanes.Hot)]
    public RowBlock Predict(Block block)
    {
        RowBlock terms = block.Begin();
        for (int k = 0; k < slots.Length; k++)
        {
            Span<double> predictor = terms.Predictor(k);
            block.WriteOffsets(k, predictor);
            block.Design(k).AddProduct(slots[k], predictor);
            terms.Trimmed(predictor);
        }

        return terms;
    }
}
