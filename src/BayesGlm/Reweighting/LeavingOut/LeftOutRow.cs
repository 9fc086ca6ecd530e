namespace BayesGlm;

/// <summary>
/// How well the rest of the data predict one row, or one whole group. Of a row with a frequency weight, one
/// observation is left out.
/// </summary>
public sealed class LeftOutRow
{
    internal LeftOutRow(int sourceIndex, string? group, double elpd, double paretoK, bool isRefitted) =>
        (SourceIndex, Group, Elpd, ParetoK, IsRefitted) = (sourceIndex, group, elpd, paretoK, isRefitted);

    /// <summary>The row of the data, counted from 0; for a group, its first row.</summary>
    public int SourceIndex { get; }

    /// <summary>The label of the group; null if single rows are left out.</summary>
    public string? Group { get; }

    /// <summary>The log of its predictive density, given the rest of the data.</summary>
    public double Elpd { get; }

    /// <summary>
    /// The shape of the tail of its importance ratios, which grows with its influence. Above 0.7 importance sampling
    /// is unreliable. A refit leaves it as it was. It is −∞ if the ratios have no tail, and ∞ if none fits them.
    /// </summary>
    public double ParetoK { get; }

    /// <summary>Whether <see cref="Elpd"/> comes from sampling the model without it.</summary>
    public bool IsRefitted { get; }

    /// <summary>How messages name it.</summary>
    internal string Name => Group is null ? Quoted.Row(SourceIndex) : $"group {Quoted.Text(Group)}";

    /// <summary>The row or group and both measures.</summary>
    public override string ToString() =>
        Invariant($"{Name}: elpd {TextTable.Number(Elpd)}, Pareto k {TextTable.Number(ParetoK, 3)}")
        + (IsRefitted ? ", refitted" : "");
}
