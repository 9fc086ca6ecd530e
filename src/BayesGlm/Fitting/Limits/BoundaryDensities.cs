namespace BayesGlm.Fitting.Limits;

/// <summary>Minus half the squared distance of each η from a range: 0 once all are inside.</summary>
internal sealed class ShortfallDensity(Interval range) : RowDensity
{
    public override int ScratchRows => 0;

    public override void Evaluate(RowBlock block, Derivatives wanted)
    {
        Span<double> predictors = block.Predictor(0);
        Span<double> value = block.Value, score = block.Score(0), curvature = block.Curvature(0, 0);
        for (int i = 0; i < block.Count; i++)
        {
            score[i] = Math.Clamp(predictors[i], range.Lower, range.Upper) - predictors[i];
            value[i] = -score[i] * score[i] / 2;
            curvature[i] = predictors[i] > range.Lower && predictors[i] < range.Upper ? 0 : 1;
        }
    }

    /// <summary>It reads no response, so nothing misfits.</summary>
    public override void Misfit(RowBlock block)
    {
        block.Deviance.Clear();
        block.Pearson.Clear();
    }
}

/// <summary>
/// A density plus a barrier at each finite end of the first predictor's range. The barrier is log(gap / (gap + unit)),
/// which unlike a plain logarithm levels off, so that it pushes no row to infinity.
/// </summary>
internal sealed class BarrierDensity(RowDensity inner, Interval range, double unit) : RowDensity
{
    public double Strength { get; set; }

    public override int Predictors => inner.Predictors;

    public override int ScratchRows => inner.ScratchRows;

    public override void Evaluate(RowBlock block, Derivatives wanted)
    {
        inner.Evaluate(block, wanted);
        AddEnd(block, range.Lower, inwards: 1);
        AddEnd(block, range.Upper, inwards: -1);
    }

    public override void Misfit(RowBlock block) => inner.Misfit(block);

    private void AddEnd(RowBlock block, double end, int inwards)
    {
        Span<double> predictors = block.Predictor(0);
        Span<double> value = block.Value, score = block.Score(0), curvature = block.Curvature(0, 0);
        for (int i = 0; i < block.Count && double.IsFinite(end); i++)
        {
            double gap = inwards * (predictors[i] - end);
            double slope = unit / gap / (gap + unit);
            value[i] -= gap > 0 ? Strength * Special.Log1p(unit / gap) : double.NaN;
            score[i] += inwards * Strength * slope;
            curvature[i] += Strength * slope * ((1 / gap) + (1 / (gap + unit)));
        }
    }
}
