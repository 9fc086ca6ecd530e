namespace BayesGlm.Model.Evaluating;

/// <summary>Adds the share of one block, whose predictors are filled in, to the sums.</summary>
internal delegate void PredictorWork(Block block, RowBlock terms, Span<double> sums);

/// <summary>A pass at a point, which hands on each block's predictors while its part of X is in the cache.</summary>
internal sealed class PredictorPass(IRows rows, PredictorWork work, Execution execution) : Pass(execution)
{
    private readonly PointInSlots predictors = new(rows);

    /// <summary>
    /// A density's terms for every row, with Fisher's curvature and the misfit. Each reader picks one from a block.
    /// </summary>
    public static double[][] Collect(
        IRows rows,
        RowDensity density,
        ReadOnlySpan<double> point,
        Execution execution,
        params Func<RowBlock, Span<double>>[] readers)
    {
        int count = rows.Whole.Rows;
        double[][] results = Array.ConvertAll(readers, _ => GC.AllocateUninitializedArray<double>(count));
        new PredictorPass(rows, Write, execution) { ScratchRows = density.ScratchRows }.At(point, length: 0);
        return results;

        void Write(Block block, RowBlock terms, Span<double> _)
        {
            density.Evaluate(terms, Derivatives.Fisher);
            density.Misfit(terms);
            for (int r = 0; r < readers.Length; r++)
            {
                readers[r](terms)[..terms.Count].CopyTo(results[r].AsSpan((int)block.FirstRow));
            }
        }
    }

    /// <summary>The sums, which last until the next pass.</summary>
    public Span<double> At(ReadOnlySpan<double> point, int length)
    {
        predictors.MoveTo(point);
        return Run(rows, length);
    }

    public override void AddBlock(Block block, Span<double> sums) => work(block, predictors.Predict(block), sums);
}
