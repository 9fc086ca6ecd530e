using BayesGlm.Fitting.Maximiser;
using BayesGlm.Model;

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

    /// <summary>Whether a row rests on the corner of Whittemore's link, where the likelihood has no second derivative.</summary>
    public bool IsOnCorner { get; init; }

    /// <summary>The end of a climb, in whose points log λ has the given place.</summary>
    public static ProfilePoint Of(Newton newton, int precisionIndex)
    {
        (Evaluation last, int size) = (newton.Current, newton.Point.Length);
        bool isMaximum = newton.Outcome == Outcome.Converged;
        (double value, double slope) = (last.IsValid ? last.Value : double.NegativeInfinity, last.Gradient[precisionIndex]);

        // The last step is taken unseen, so its effects come from the quadratic model.
        for (int j = 0; j < size && isMaximum; j++)
        {
            value += last.Gradient[j] * newton.Step[j] / 2;
            slope -= last.Matrix[(Math.Max(j, precisionIndex) * size) + Math.Min(j, precisionIndex)] * newton.Step[j];
        }

        return new(newton.Point, newton.Point[precisionIndex], value, slope, isMaximum);
    }
}
