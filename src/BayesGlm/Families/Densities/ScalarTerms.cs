using System.Runtime.CompilerServices;
using BayesGlm.Families.Curves;
using BayesGlm.Families.Moments;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Families.Densities;

/// <summary>A family with one predictor: the link's curves take η to u, the shape's formula takes u to the row terms.</summary>
internal sealed class ScalarTerms<TFormula, T>(TFormula formula, Family family, double[][] totals, double[] weights) : FamilyTerms
    where TFormula : struct, IRowFormula
    where T : struct, ILanes<T>
{
    private const int TotalRow = 0, WeightRow = 1, MeanRow = 2, SlopeRow = 3, SecondDerivativeRow = 4, ExponentialRow = 5;

    private readonly Curve[] curves = family.MeanFunction.ToStandardMean;
    private readonly VarianceFunction variance = family.VarianceFunction;

    /// <summary>Whether the arrays are already what the formula takes.</summary>
    private readonly bool isStandard = totals.Length == 2
        || family.VarianceFunction is { Origin: 0, Unit: 1, WeightFactor: 1, Shape: not VarianceShape.Binomial };

    public override int ScratchRows => 6;

    [MethodImpl(Lanes.Hot)]
    public override void Evaluate(RowBlock block, Derivatives curvature)
    {
        Read(block, out ReadOnlySpan<double> total, out ReadOnlySpan<double> weight);
        if (curves.Length == 0)
        {
            EvaluateDirectly(block, total, weight, curvature == Derivatives.Fisher);
        }
        else
        {
            EvaluateThroughCurves(block, total, weight, curvature == Derivatives.Fisher);
        }
    }

    public override void Misfit(RowBlock block)
    {
        Read(block, out ReadOnlySpan<double> total, out ReadOnlySpan<double> weight);
        ReadOnlySpan<double> u = curves.Length == 0 ? block.Predictor(0) : ApplyCurves(block);
        ReadOnlySpan<double> exponentials = Exponentials(block, u);
        WriteDeviance(u, exponentials, total, weight, block.Deviance);
        WritePearson(u, exponentials, total, weight, block.Pearson);
    }

    [MethodImpl(Lanes.Kernel)]
    public override void InformationSlope(RowBlock block)
    {
        Read(block, out ReadOnlySpan<double> total, out ReadOnlySpan<double> weight);
        Span<double> u = ApplyCurves(block), slopes = block.Scratch(SlopeRow), secondDerivatives = block.Scratch(SecondDerivativeRow);
        Span<double> forms = block.Curvature(0, 0), score = block.Score(0), exponentials = Exponentials(block, u);
        for (int i = 0; i < u.Length; i += T.Count)
        {
            RowJet<T> row = formula.At(T.Load(u, i), T.Load(exponentials, i), T.Load(total, i), T.Load(weight, i));
            T slope = T.Load(slopes, i);
            (T.Load(forms, i) * slope * ((row.FisherSlope * slope * slope) + (2 * row.Fisher * T.Load(secondDerivatives, i)))).Store(score, i);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void EvaluateDirectly(RowBlock block, ReadOnlySpan<double> total, ReadOnlySpan<double> weight, bool wantsFisher)
    {
        Span<double> u = block.Predictor(0), exponentials = Exponentials(block, u);
        Span<double> value = block.Value, score = block.Score(0), curvature = block.Curvature(0, 0);
        for (int i = 0; i < u.Length; i += T.Count)
        {
            RowJet<T> row = formula.At(T.Load(u, i), T.Load(exponentials, i), T.Load(total, i), T.Load(weight, i));
            row.Value.Store(value, i);
            row.Score.Store(score, i);
            (wantsFisher ? row.Fisher : row.Observed).Store(curvature, i);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void EvaluateThroughCurves(RowBlock block, ReadOnlySpan<double> total, ReadOnlySpan<double> weight, bool wantsFisher)
    {
        Span<double> u = ApplyCurves(block), slopes = block.Scratch(SlopeRow), secondDerivatives = block.Scratch(SecondDerivativeRow), exponentials = Exponentials(block, u);
        Span<double> value = block.Value, score = block.Score(0), curvature = block.Curvature(0, 0);
        for (int i = 0; i < u.Length; i += T.Count)
        {
            RowJet<T> row = formula.At(T.Load(u, i), T.Load(exponentials, i), T.Load(total, i), T.Load(weight, i));
            T slope = T.Load(slopes, i);
            row.Value.Store(value, i);
            (row.Score * slope).Store(score, i);
            (wantsFisher ? row.Fisher * slope * slope : (row.Observed * slope * slope) - (row.Score * T.Load(secondDerivatives, i))).Store(curvature, i);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void WriteDeviance(
        ReadOnlySpan<double> u, ReadOnlySpan<double> exponentials, ReadOnlySpan<double> totals, ReadOnlySpan<double> weights, Span<double> deviance)
    {
        for (int i = 0; i < u.Length; i += T.Count)
        {
            T total = T.Load(totals, i), weight = T.Load(weights, i);
            T.Select(T.Equal(total, 0) & T.Equal(weight, 0), 0, T.Max(0, 2 * formula.HalfDeviance(T.Load(u, i), T.Load(exponentials, i), total, weight))).Store(deviance, i);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void WritePearson(
        ReadOnlySpan<double> u, ReadOnlySpan<double> exponentials, ReadOnlySpan<double> total, ReadOnlySpan<double> weight, Span<double> pearson)
    {
        for (int i = 0; i < u.Length; i += T.Count)
        {
            RowJet<T> row = formula.At(T.Load(u, i), T.Load(exponentials, i), T.Load(total, i), T.Load(weight, i));
            T.Select(T.Equal(row.Score, 0), 0, row.Score / row.Fisher * row.Score).Store(pearson, i);
        }
    }

    /// <summary>A loop of its own, because a processor overlaps the turns of two short loops far better than those of one long one.</summary>
    [MethodImpl(Lanes.Kernel)]
    private Span<double> Exponentials(RowBlock block, ReadOnlySpan<double> u)
    {
        Span<double> exponentials = block.Scratch(ExponentialRow);
        for (int i = 0; i < u.Length; i += T.Count)
        {
            formula.Exponential(T.Load(u, i)).Store(exponentials, i);
        }

        return exponentials;
    }

    private Span<double> ApplyCurves(RowBlock block)
    {
        Curve.Compose(curves, block.Predictor(0), block.Scratch(MeanRow), block.Scratch(SlopeRow), block.Scratch(SecondDerivativeRow));
        return block.Scratch(MeanRow);
    }

    /// <summary>The rows in the origin and unit of the standard shape. A response at an end of the range gives an exact 0.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Read(RowBlock block, out ReadOnlySpan<double> total, out ReadOnlySpan<double> weight)
    {
        total = block.Read(totals[0], TotalRow);
        weight = block.Read(totals.Length == 2 ? totals[1] : weights, WeightRow);
        if (isStandard)
        {
            return;
        }

        Span<double> standardTotal = block.Scratch(TotalRow), standardWeight = block.Scratch(WeightRow);
        double factor = variance.WeightFactor / variance.Unit, upper = variance.MeanRange.Upper;
        bool wantsFailures = variance.Shape == VarianceShape.Binomial;
        for (int i = 0; i < total.Length; i += T.Count)
        {
            T t = T.Load(total, i), w = T.Load(weight, i);
            ((t - (w * variance.Origin)) * factor).Store(standardTotal, i);
            (wantsFailures ? ((w * upper) - t) * factor : w * variance.WeightFactor).Store(standardWeight, i);
        }

        total = standardTotal;
        weight = standardWeight;
    }
}
