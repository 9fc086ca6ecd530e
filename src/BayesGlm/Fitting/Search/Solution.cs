using BayesGlm.Design;
using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Fitting.Search;

/// <summary>Where a maximisation ended.</summary>
/// <param name="Problem">The problem as it was last posed: perhaps in other working columns, and with separated rows at their limit.</param>
/// <param name="Point">The working coefficients; under separation, their finite part.</param>
/// <param name="Status">What kind of point it is.</param>
internal sealed record Solution(Problem Problem, double[] Point, FitStatus Status)
{
    public double Value { get; init; }

    public double Deviance { get; init; }

    public double Pearson { get; init; }

    /// <summary>The factor of Fisher's information at unit dispersion, with the prior's curvature; null if it is singular or does not apply.</summary>
    public Cholesky? Information { get; init; }

    public Separation? Separation { get; init; }

    public int[] BoundaryRows { get; init; } = [];

    public int Iterations { get; init; }

    /// <summary>The step that an unconverged search would have taken next.</summary>
    public double[] LastStep { get; init; } = [];

    /// <summary>Lower maxima of the same problem, the highest first.</summary>
    public Solution[] Rivals { get; init; } = [];

    /// <summary>Whether another climb went higher, and found no maximum there.</summary>
    public bool IsOvertopped { get; init; }

    /// <summary>How many outliers could each give another maximum, beyond those that were tried.</summary>
    public int UntriedOutliers { get; init; }

    /// <summary>Whether this is a maximum with a known curvature, perhaps at the limit of separated rows.</summary>
    public bool IsMaximum => Status is FitStatus.Converged or FitStatus.Separated;

    /// <summary>How much higher this is than another solution of the same problem.</summary>
    public double Lead(Solution other) => Problem.IsJeffreys && Problem.Design != other.Problem.Design
        ? Value - other.Value - (Problem.Dispersion * (LogScale - other.LogScale))
        : Value - other.Value;

    /// <summary>The log-determinant of the working columns' triangular basis, which Jeffreys' prior includes.</summary>
    private double LogScale => Problem.Family.Predictors * Problem.Design.Basis.Vectors.Sum(vector => Math.Log(Math.Abs(vector.MaxBy(entry => entry.Index).Value)));

    public double[] UserPoint() => Problem.Design.Basis.ToUser(Point, Problem.Family.Predictors);

    /// <summary>The same point in other working columns of the same model, which a climb may have changed on its way.</summary>
    public double[] PointIn(WorkingDesign design, Execution execution) => design == Problem.Design
        ? Point
        : StartingPoints.Project(Problem with { Design = design, Offset = null, Held = null }, Problem.Design.Times(Point, execution), null, execution);
}
