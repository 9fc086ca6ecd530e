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

/// <summary>
/// How near to the maximum is near enough: |γ − the maximiser| ≤ Error, in the norm that the information defines.
/// </summary>
internal sealed record Accuracy(IFactor Information, double Error);

/// <summary>When a climb stops.</summary>
internal sealed record StoppingRule
{
    public const int DefaultIterations = 500;

    /// <summary>
    /// The natural scale of a coefficient. The size of a step is its greatest share of this plus the coefficient.
    /// </summary>
    public double Unit { get; init; } = 1;

    /// <summary>The scales of the leading parameters, where those have their own.</summary>
    public double[] Units { get; init; } = [];

    /// <summary>A step of this size is the last.</summary>
    public double Tolerance { get; init; } = 1e-12;

    /// <summary>
    /// So is a step whose decrement is below this. At unit dispersion that is a squared number of standard errors.
    /// </summary>
    public double EnoughDecrement { get; init; }

    /// <summary>
    /// So is a step after which, at the rate that they shrink, the rest would add up to less than this.
    /// </summary>
    public Accuracy? Accuracy { get; init; }

    public int MaxIterations { get; init; } = DefaultIterations;

    /// <summary>How many slow steps in a row end the climb. Eight times as many steps of any kind do too.</summary>
    public int Patience { get; init; } = int.MaxValue;

    /// <summary>Whether the last evaluation must have its curvature and misfit.</summary>
    public bool EndsInFull { get; init; } = true;

    public double UnitOf(int parameter) => parameter < Units.Length ? Units[parameter] : Unit;

    /// <summary>For a climb that needs only to find the right hill, or a start for another.</summary>
    public StoppingRule Roughly(int maxIterations) =>
        this with { Tolerance = 0.02, MaxIterations = maxIterations, EndsInFull = false };

    /// <summary>
    /// For a climb beside a wall or a corner, where the shortest step can matter and only the gain tells when to stop.
    /// </summary>
    public StoppingRule ByGainAlone(double decrement) => this with { Tolerance = 0, EnoughDecrement = decrement };
}
