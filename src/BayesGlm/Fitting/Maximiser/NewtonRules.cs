using BayesGlm.Numerics;

namespace BayesGlm.Fitting.Maximiser;

/// <summary>Why a climb ended.</summary>
internal enum Outcome
{
    Converged,

    /// <summary>The steps have stopped shrinking, as they do on the way to infinity or to a boundary.</summary>
    Slow,

    /// <summary>No step helps, or the curvature is singular, yet the point is no proven maximum.</summary>
    Stuck,

    OutOfIterations,

    InvalidStart,
}

/// <summary>How near to the maximum is near enough: |γ − the maximiser| ≤ Error, in the norm that the information defines.</summary>
internal sealed record Accuracy(Cholesky Information, double Error);

/// <summary>When a climb stops, and how sparing it is with curvature.</summary>
internal sealed record NewtonRules
{
    /// <summary>The natural scale of a coefficient. The size of a step is its greatest share of this plus the coefficient.</summary>
    public double Unit { get; init; } = 1;

    /// <summary>A step of this size is the last.</summary>
    public double Tolerance { get; init; } = 1e-12;

    /// <summary>So is a step whose decrement is below this, whatever its size. At unit dispersion that is a squared number of standard errors.</summary>
    public double EnoughDecrement { get; init; }

    /// <summary>So is a step after which, at the rate that they shrink, the rest would add up to less than this.</summary>
    public Accuracy? Accuracy { get; init; }

    public int MaxIterations { get; init; } = FitOptions.DefaultIterations;

    /// <summary>How many slow steps in a row end the climb. Eight times as many steps of any kind do too.</summary>
    public int Patience { get; init; } = int.MaxValue;

    /// <summary>What new curvature costs, in passes without it. The old is kept while that is cheaper.</summary>
    public double CurvatureCost { get; init; }

    /// <summary>Whether the last evaluation must have its curvature and misfit.</summary>
    public bool EndsInFull { get; init; } = true;

    /// <summary>Whether the objective's curvature is only a stand-in, which the steps should correct.</summary>
    public bool IsCurvatureRough { get; init; }

    /// <summary>The coefficients that keep their starting values.</summary>
    public bool[]? Held { get; init; }
}
