using BayesGlm.Families.Densities;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Fitting.Limits;

/// <summary>Minus half the squared distance of each η from a range: 0 once all are inside.</summary>
internal sealed class ShortfallTerms(Interval range) : RowTerms
{
    public override int ScratchRows => 0;

    public override void Evaluate(RowBlock block, Derivatives curvature)
    {
        Span<double> predictors = block.Predictor(0), value = block.Value, score = block.Score(0), bend = block.Curvature(0, 0);
        for (int i = 0; i < block.Count; i++)
        {
            score[i] = Math.Clamp(predictors[i], range.Lower, range.Upper) - predictors[i];
            (value[i], bend[i]) = (-score[i] * score[i] / 2, score[i] == 0 ? 0 : 1);
        }
    }
}

/// <summary>
/// A family's terms plus a barrier at each finite end of η's range. The barrier is log(gap / (gap + unit)), which unlike a
/// plain logarithm levels off, so that it pushes no row to infinity.
/// </summary>
internal sealed class BarrierTerms(RowTerms terms, Interval range, double unit) : RowTerms
{
    public double Strength { get; set; }

    public override int Extras => terms.Extras;

    public override int ScratchRows => terms.ScratchRows;

    public override void Evaluate(RowBlock block, Derivatives curvature)
    {
        terms.Evaluate(block, curvature);
        AddEnd(block, range.Lower, 1);
        AddEnd(block, range.Upper, -1);
    }

    private void AddEnd(RowBlock block, double end, int inwards)
    {
        Span<double> predictors = block.Predictor(0), value = block.Value, score = block.Score(0), bend = block.Curvature(0, 0);
        for (int i = 0; i < block.Count && double.IsFinite(end); i++)
        {
            double gap = inwards * (predictors[i] - end), slope = unit / gap / (gap + unit);
            value[i] -= gap > 0 ? Strength * Special.Log1p(unit / gap) : double.NaN;
            score[i] += inwards * Strength * slope;
            bend[i] += Strength * slope * ((1 / gap) + (1 / (gap + unit)));
        }
    }
}
