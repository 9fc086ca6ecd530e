using BayesGlm.Fitting.Limits;
using BayesGlm.Numerics;

namespace BayesGlm.Fitting;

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
}
