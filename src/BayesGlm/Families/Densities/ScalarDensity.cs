using BayesGlm.Families.Curves;

namespace BayesGlm.Families.Densities;

/// <summary>
/// A family with one predictor: the link's curves take η to u, and the shape's formula takes u to the row terms.
/// </summary>
internal sealed class ScalarDensity<TFormula, T>(TFormula formula, VarianceFunction variance, Curve[] curves)
    : FamilyDensity
    where TFormula : struct, IRowFormula
    where T : struct, ILanes<T>
{
    private const int TotalRow = ChainRule.ScratchRows, WeightRow = TotalRow + 1, ExponentialRow = TotalRow + 2;

    /// <summary>Whether a total and a weight are already what the formula takes.</summary>
    private readonly bool isStandard =
        variance is { Origin: 0, Unit: 1, WeightFactor: 1, Shape: not VarianceShape.Binomial };

    public override int ScratchRows => ExponentialRow + 1;

    public override bool IsQuadratic => curves.Length == 0 && formula is NormalFormula;

    public override bool HasOneMeanAndVariance => true;

    [MethodImpl(Lanes.Hot)]
    public override void Evaluate(RowBlock block, Derivatives wanted)
    {
        WriteTerms(Read(block, ChainRule.Forward(curves, block)), block, wanted == Derivatives.Fisher);
        if (curves.Length > 0)
        {
            ChainRule.Backward<T>(block, wanted);
        }
    }

    public override void Misfit(RowBlock block)
    {
        Inputs rows = Read(block, ChainRule.Forward(curves, block));
        WriteDeviance(rows, block.Deviance);
        WritePearson(rows, block.Pearson);
    }

    [MethodImpl(Lanes.Kernel)]
    public override void InformationSlope(RowBlock block)
    {
        var (u, exponentials, totals, weights) = Read(block, ChainRule.WithDerivatives(curves, block));
        Span<double> slopes = ChainRule.Slopes(block), secondDerivatives = ChainRule.SecondDerivatives(block);
        Span<double> forms = block.Curvature(0, 0), score = block.Score(0);
        for (int i = 0; i < u.Length; i += T.Count)
        {
            RowJet<T> row = formula.At(T.Load(u, i), T.Load(exponentials, i), T.Load(totals, i), T.Load(weights, i));
            T slope = T.Load(slopes, i);
            T change = (row.FisherSlope * slope * slope) + (2 * row.Fisher * T.Load(secondDerivatives, i));
            (T.Load(forms, i) * slope * change).Store(score, i);
        }
    }

    /// <summary>Where η is the natural parameter, the observed curvature is Fisher's, whose slope is known.</summary>
    public override void CurvatureSlopes(RowBlock block, bool isDimensionless)
    {
        if (curves.Length == 0 && formula is NormalFormula or PoissonFormula or BinomialFormula)
        {
            Vectors.Fill(block.Curvature(0, 0), 1);
            InformationSlope(block);
        }
        else
        {
            base.CurvatureSlopes(block, isDimensionless);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void WriteTerms(Inputs rows, RowBlock block, bool wantsFisher)
    {
        var (u, exponentials, totals, weights) = rows;
        Span<double> value = block.Value, score = block.Score(0), curvature = block.Curvature(0, 0);
        for (int i = 0; i < u.Length; i += T.Count)
        {
            RowJet<T> row = formula.At(T.Load(u, i), T.Load(exponentials, i), T.Load(totals, i), T.Load(weights, i));
            row.Value.Store(value, i);
            row.Score.Store(score, i);
            (wantsFisher ? row.Fisher : row.Observed).Store(curvature, i);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void WriteDeviance(Inputs rows, Span<double> deviance)
    {
        var (u, exponentials, totals, weights) = rows;
        for (int i = 0; i < u.Length; i += T.Count)
        {
            T total = T.Load(totals, i), weight = T.Load(weights, i);
            T half = formula.HalfDeviance(T.Load(u, i), T.Load(exponentials, i), total, weight);
            T.Select(T.Equal(total, 0) & T.Equal(weight, 0), 0, T.Max(0, 2 * half)).Store(deviance, i);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void WritePearson(Inputs rows, Span<double> pearson)
    {
        var (u, exponentials, totals, weights) = rows;
        for (int i = 0; i < u.Length; i += T.Count)
        {
            RowJet<T> row = formula.At(T.Load(u, i), T.Load(exponentials, i), T.Load(totals, i), T.Load(weights, i));
            T.Select(T.Equal(row.Score, 0), 0, row.Score / row.Fisher * row.Score).Store(pearson, i);
        }
    }

    /// <summary>
    /// The exponentials get a loop of their own, because a processor overlaps two short loops far better than one long
    /// one.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private Inputs Read(RowBlock block, ReadOnlySpan<double> u)
    {
        Span<double> exponentials = block.Scratch(ExponentialRow);
        for (int i = 0; i < u.Length; i += T.Count)
        {
            formula.Exponential(T.Load(u, i)).Store(exponentials, i);
        }

        RowTotals responses = block.Responses;
        ReadOnlySpan<double> totals = block.Read(responses.Totals[0], TotalRow);
        ReadOnlySpan<double> weights = block.Read(responses.FailuresOrWeights, WeightRow);
        var rows = new Inputs(u, exponentials, totals, weights);
        return isStandard || responses.Totals.Length == 2 ? rows : Standardised(rows, block);
    }

    /// <summary>
    /// The rows in the origin and unit of the standard shape. A response at an end of the range gives an exact 0.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private Inputs Standardised(Inputs rows, RowBlock block)
    {
        Span<double> totals = block.Scratch(TotalRow), weights = block.Scratch(WeightRow);
        double factor = variance.WeightFactor / variance.Unit, upper = variance.MeanRange.Upper;
        bool wantsFailures = variance.Shape == VarianceShape.Binomial;
        for (int i = 0; i < totals.Length; i += T.Count)
        {
            T total = T.Load(rows.Totals, i), weight = T.Load(rows.Weights, i);
            ((total - (weight * variance.Origin)) * factor).Store(totals, i);
            (wantsFailures ? ((weight * upper) - total) * factor : weight * variance.WeightFactor).Store(weights, i);
        }

        return new(rows.U, rows.Exponentials, totals, weights);
    }

    /// <summary>What the formula takes of each row.</summary>
    private readonly ref struct Inputs(
        ReadOnlySpan<double> u,
        ReadOnlySpan<double> exponentials,
        ReadOnlySpan<double> totals,
        ReadOnlySpan<double> weights)
    {
        public readonly ReadOnlySpan<double> U = u, Exponentials = exponentials, Totals = totals, Weights = weights;

        [MethodImpl(Lanes.Inline)]
        public void Deconstruct(
            out ReadOnlySpan<double> u,
            out ReadOnlySpan<double> exponentials,
            out ReadOnlySpan<double> totals,
            out ReadOnlySpan<double> weights)
        {
            u = U;
            exponentials = Exponentials;
            totals = Totals;
            weights = Weights;
        }
    }
}
