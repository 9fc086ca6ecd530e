using MathNet.Numerics.Distributions;

namespace BayesGlm.Inference.Hypotheses;

/// <summary>
/// The distribution of a likelihood ratio when some variances are 0 (Self and Liang, 1987; Stram and Lee, 1994). Half
/// the time an estimate stops at its boundary, which takes one degree of freedom from the chi-square.
/// </summary>
/// <param name="DegreesOfFreedom">The parameters that are tested.</param>
/// <param name="Boundaries">The boundaries, which are taken to be met independently.</param>
internal sealed record ChiBarSquare(int DegreesOfFreedom, int Boundaries)
{
    /// <summary>The reason for the boundaries, as a summary gives it.</summary>
    public string Bounded { get; init; } = "a variance cannot be below 0";

    public string Name => Invariant($"chi-bar-square({DegreesOfFreedom - Boundaries} to {DegreesOfFreedom})");

    /// <summary>The line of a summary that spells the name out.</summary>
    public string Definition
    {
        get
        {
            var parts = Parts.Select(part => Invariant($"{TextTable.Number(part.Weight)} chi-square({part.Freedom})"));
            return $"As {Bounded}, {Name} is {string.Join(" + ", parts)}";
        }
    }

    private IEnumerable<(double Weight, int Freedom)> Parts => Enumerable.Range(0, Boundaries + 1)
        .Select(inside => (Binomial.PMF(0.5, Boundaries, inside), DegreesOfFreedom - Boundaries + inside));

    /// <summary>The probability of a value at least as large. With no degrees of freedom a chi-square is 0.</summary>
    public double Upper(double statistic) => statistic == 0
        ? 1
        : Parts.Sum(part => part.Freedom > 0 ? part.Weight * Tails.ChiSquareUpper(statistic, part.Freedom) : 0);
}
