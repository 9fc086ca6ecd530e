namespace BayesGlm.Families.Densities;

/// <summary>
/// A row's log density, its slopes and minus its second derivatives. U is the mean on its shape's scale, and A and B
/// are the predictors of up to two parts.
/// </summary>
internal struct PartTerms<T>
{
    public T Value, U, A, B, UU, AU, AA, BU, BA, BB;
}

/// <summary>The likelihood of one response in a family with parts.</summary>
internal interface IPartsFormula
{
    /// <summary>
    /// If a stand-in is wanted, the second derivatives are Fisher's or others that are never negative.
    /// </summary>
    PartTerms<T> At<T>(T y, T u, T a, T b, bool wantsStandIn)
        where T : struct, ILanes<T>;

    /// <summary>What the value leaves out of the log density.</summary>
    T Constant<T>(T y)
        where T : struct, ILanes<T>;

    (T Mean, T Variance) Moments<T>(T u, T a, T b)
        where T : struct, ILanes<T>;
}

internal static class PartsFormulas
{
    /// <summary>The variance of one response, given its row as <see cref="IPartsLaw"/> takes it.</summary>
    public static double VarianceAt(this IPartsFormula formula, ReadOnlySpan<double> row) =>
        Lanes128.Sum(formula.Moments<Lanes128>(row[0], row[1], row[^1]).Variance) / Lanes128.Count;
}

/// <summary>The link's curves take η to u, and a formula takes u and the parts' predictors to the row terms.</summary>
internal sealed class PartsDensity<TFormula, T>(TFormula formula, int parts, MeanFunction link) : FamilyDensity
    where TFormula : struct, IPartsFormula
    where T : struct, ILanes<T>
{
    private const int TotalRow = ChainRule.ScratchRows, WeightRow = TotalRow + 1;

    public override int Predictors => 1 + parts;

    public override int ScratchRows => WeightRow + 1;

    [MethodImpl(Lanes.Kernel)]
    public override void Evaluate(RowBlock block, Derivatives wanted)
    {
        ReadOnlySpan<double> u = ChainRule.Forward(link.ToStandardMean, block);
        ReadOnlySpan<double> a = block.Predictor(1), b = block.Predictor(parts);
        ReadOnlySpan<double> totals = block.Read(block.Responses.Totals[0], TotalRow);
        ReadOnlySpan<double> weights = block.Read(block.Responses.Weights, WeightRow);
        for (int i = 0; i < u.Length; i += T.Count)
        {
            T weight = T.Load(weights, i), y = Response(T.Load(totals, i), weight);
            PartTerms<T> row = formula.At(y, T.Load(u, i), T.Load(a, i), T.Load(b, i), wanted == Derivatives.Fisher);
            Write(block, i, weight, row);
        }

        if (link.ToStandardMean.Length > 0)
        {
            ChainRule.Backward<T>(block, wanted);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void Misfit(RowBlock block)
    {
        ReadOnlySpan<double> means = ChainRule.Forward(link.ToStandardMean, block);
        ReadOnlySpan<double> totals = block.Read(block.Responses.Totals[0], TotalRow);
        ReadOnlySpan<double> weights = block.Read(block.Responses.Weights, WeightRow);
        for (int i = 0; i < means.Length; i += T.Count)
        {
            T weight = T.Load(weights, i), y = Response(T.Load(totals, i), weight);
            T u = T.Load(means, i), a = T.Load(block.Predictor(1), i), b = T.Load(block.Predictor(parts), i);
            (T mean, T variance) = formula.Moments(u, a, b);
            T square = T.Select(variance > 0, (y - mean) / variance * (y - mean), 0);
            (-2 * weight * (formula.At(y, u, a, b, false).Value + formula.Constant(y))).Store(block.Deviance, i);
            (weight * square).Store(block.Pearson, i);
        }
    }

    /// <summary>A row without weight gets a response that every family allows.</summary>
    [MethodImpl(Lanes.Inline)]
    private static T Response(T total, T weight) => T.Select(weight > 0, total / weight, 0.5);

    [MethodImpl(Lanes.Kernel)]
    private void Write(RowBlock block, int i, T weight, in PartTerms<T> row)
    {
        (weight * row.Value).Store(block.Value, i);
        (weight * row.U).Store(block.Score(0), i);
        (weight * row.A).Store(block.Score(1), i);
        (weight * row.UU).Store(block.Curvature(0, 0), i);
        (weight * row.AU).Store(block.Curvature(1, 0), i);
        (weight * row.AA).Store(block.Curvature(1, 1), i);
        if (parts == 2)
        {
            (weight * row.B).Store(block.Score(2), i);
            (weight * row.BU).Store(block.Curvature(2, 0), i);
            (weight * row.BA).Store(block.Curvature(2, 1), i);
            (weight * row.BB).Store(block.Curvature(2, 2), i);
        }
    }
}
