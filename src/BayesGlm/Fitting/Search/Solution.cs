using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Search;

/// <summary>Where a maximisation ended.</summary>
/// <param name="Posterior">
/// The function as it was last posed: perhaps in other working columns, and with separated rows at their limit.
/// </param>
/// <param name="Point">The working coefficients; under separation, their finite part.</param>
/// <param name="Status">What kind of point it is.</param>
internal sealed record Solution(LogPosterior Posterior, double[] Point, FitStatus Status)
{
    public double Value { get; init; }

    public double Deviance { get; init; }

    public double Pearson { get; init; }

    /// <summary>
    /// The factor of Fisher's information at unit dispersion, with the prior's curvature; null if it is singular or
    /// does not apply.
    /// </summary>
    public IFactor? Information { get; init; }

    public Separation? Separation { get; init; }

    public int[] BoundaryRows { get; init; } = [];

    public int Iterations { get; init; }

    /// <summary>The step that an unconverged search would have taken next.</summary>
    public double[] LastStep { get; init; } = [];

    /// <summary>Lower maxima of the same function, the highest first.</summary>
    public Solution[] Rivals { get; init; } = [];

    /// <summary>Whether another climb went higher, and found no maximum there.</summary>
    public bool IsOvertopped { get; init; }

    /// <summary>How many outliers could each give another maximum, beyond those that were tried.</summary>
    public int UntriedOutliers { get; init; }

    /// <summary>Whether this is a maximum with a known curvature, perhaps at the limit of separated rows.</summary>
    public bool IsMaximum => Status is FitStatus.Converged or FitStatus.Separated;

    /// <summary>Whether it is a maximum at which every row has an ordinary distribution.</summary>
    public bool IsOrdinary => Status == FitStatus.Converged;

    /// <summary>Whether a mean or a part is at an end of its range.</summary>
    public bool IsAtLimit => Status != FitStatus.Converged || Separation is not null;

    /// <summary>How much higher this is than another solution of the same function.</summary>
    public double Lead(Solution other) => Value - other.Value;

    /// <summary>How far its value and another's can differ by rounding and by where their climbs stopped.</summary>
    public double Slack(Solution other) =>
        (1e-9 * (Math.Abs(Deviance) + Math.Abs(other.Deviance))) + (1e-13 * Math.Abs(Value));

    public double[] UserPoint() => Posterior.Parameters.ToUser(Point);

    /// <summary>
    /// The same point in the working columns of another posing of the model, for a climb may change them on its way.
    /// </summary>
    public double[] PointIn(LogPosterior other, Execution execution) => other.SharesColumnsWith(Posterior)
        ? Point
        : StartingPoints.Regression(other.Sample.Design, Posterior.Sample.Design.Times(Point, execution), execution);
}
