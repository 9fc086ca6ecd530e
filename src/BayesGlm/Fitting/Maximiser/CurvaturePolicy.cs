namespace BayesGlm.Fitting.Maximiser;

/// <summary>How far a climb trusts the curvature that it is given, and how sparing it is with it.</summary>
/// <param name="Cost">What new curvature costs, in passes without it. The old is kept while that is cheaper.</param>
/// <param name="IsStandIn">
/// Whether the objective's curvature only stands in for the true one, so that the steps should correct it.
/// </param>
internal sealed record CurvaturePolicy(double Cost, bool IsStandIn)
{
    /// <summary>Newton's method as the textbooks have it: a new Hessian at every step.</summary>
    public static CurvaturePolicy Fresh { get; } = new(0, IsStandIn: false);

    /// <summary>A new approximation at every step, which the quasi-Newton updates correct.</summary>
    public static CurvaturePolicy StandIn { get; } = new(0, IsStandIn: true);

    /// <summary>One Hessian for the whole climb, and no limit on a step, for the objective is a quadratic.</summary>
    public static CurvaturePolicy Constant { get; } = new(0, IsStandIn: false) { IsConstant = true };

    public bool IsConstant { get; private init; }

    /// <summary>
    /// Whether curvature that a climb starts with is the true one at a maximum nearby, and so is wrong by about the
    /// first step.
    /// </summary>
    public bool StartsFromNeighbour { get; init; }

    /// <summary>An old Hessian with quasi-Newton updates, for as long as that promises to take fewer passes.</summary>
    public static CurvaturePolicy Reused(double cost) => new(cost, IsStandIn: false);
}
