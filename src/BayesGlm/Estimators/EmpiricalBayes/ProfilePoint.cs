using BayesGlm.Fitting.Maximiser;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>Where a climb on a marginal likelihood ended.</summary>
/// <param name="Point">The working coefficients, then log λ, then γ if it is free.</param>
/// <param name="LogPrecision">The log λ of that point.</param>
/// <param name="Value">The marginal log-likelihood, less the saturated one.</param>
/// <param name="Slope">Its slope in log λ.</param>
/// <param name="IsMaximum">Whether the climb converged.</param>
internal sealed record ProfilePoint(double[] Point, double LogPrecision, double Value, double Slope, bool IsMaximum)
{
    /// <summary>The rows whose means an unconverged climb pressed against an end of their range.</summary>
    public int[] BoundaryRows { get; init; } = [];

    /// <summary>Whether a row rests on the corner of Whittemore's link, where there is no second derivative.</summary>
    public bool IsOnCorner { get; init; }

    /// <summary>The end of a climb, in whose points log λ has the given place.</summary>
    public static ProfilePoint Of(Newton newton, int precisionIndex)
    {
        Evaluation last = newton.Current;
        double logPrecision = newton.Point[precisionIndex];
        double slope = last.Gradient[precisionIndex];
        if (newton.Outcome != Outcome.Converged)
        {
            double value = last.IsValid ? last.Value : double.NegativeInfinity;
            return new(newton.Point, logPrecision, value, slope, IsMaximum: false);
        }

        // The last step is taken unseen, so its effect on the slope comes from the quadratic model.
        slope -= newton.Step.Select((step, j) => last.Curvature[precisionIndex, j] * step).Sum();
        return new(newton.Point, logPrecision, newton.Maximum, slope, IsMaximum: true);
    }
}
