namespace BayesGlm;

/// <summary>How the k levels of a factor become k − 1 coefficients.</summary>
public sealed class Contrasts
{
    private readonly string name;

    private Contrasts(string name) => this.name = name;

    /// <summary>
    /// Each level but the first is compared with the first, and names its coefficient. This is the default, R's
    /// <c>contr.treatment</c>.
    /// </summary>
    public static Contrasts Treatment { get; } = new("treatment");

    /// <summary>
    /// Each level but the last is compared with the average of all levels, and the last has minus the sum of the
    /// others. Coefficients are numbered from 1 in the order of the levels. This is R's <c>contr.sum</c>.
    /// </summary>
    public static Contrasts Sum { get; } = new("sum");

    /// <summary>"treatment" or "sum".</summary>
    public override string ToString() => name;

    /// <summary>What follows the factor's name in the name of each column.</summary>
    internal string[] Suffixes(string[] levels) => this == Treatment
        ? levels[1..]
        : [.. Enumerable.Range(1, levels.Length - 1).Select(number => number.ToString(CultureInfo.InvariantCulture))];

    /// <summary>One level's row of the contrast matrix.</summary>
    internal Entry[] Row(int level, int levelCount)
    {
        if (this == Treatment)
        {
            return level == 0 ? [] : [new(level - 1, 1)];
        }

        return level < levelCount - 1
            ? [new(level, 1)]
            : [.. Enumerable.Range(0, level).Select(column => new Entry(column, -1))];
    }
}
