namespace BayesGlm.Inference.Rating;

/// <summary>
/// One thing that a tariff varies: a variable of the formula, a column that variables are computed from, or a column
/// that is a variable too.
/// </summary>
/// <param name="Name">The variable's or the column's name.</param>
/// <param name="Labels">The name of each entry of its table.</param>
/// <param name="Values">What each stands for: a number, or the index of a level.</param>
/// <param name="Base">The same for the base.</param>
/// <param name="BaseLabel">Its name.</param>
internal sealed record RatingFactor(string Name, string[] Labels, double[] Values, double Base, string BaseLabel)
{
    public const string PerUnit = "per unit";

    /// <summary>Whether its labels are numbers at which a column is tabulated.</summary>
    public bool HasNumbers { get; init; }

    /// <summary>Whether its one entry is the step from 0 to 1, which is the same from any base.</summary>
    public bool IsPerUnit { get; private init; }

    /// <summary>What its entries are compared with.</summary>
    public double Reference => IsPerUnit ? 0 : Base;

    public static RatingFactor OfUnits(string name, double origin) =>
        new(name, [PerUnit], [1], origin, Factors.Label(origin)) { IsPerUnit = true };

    /// <summary>The base joins the values, and by default is the middle one.</summary>
    public static RatingFactor OfNumbers(string name, double[] values, double? chosen)
    {
        double origin = chosen ?? values.Distinct().Order().ElementAt((values.Distinct().Count() - 1) / 2);
        double[] all = [.. values.Append(origin).Distinct().Order()];
        return new(name, Array.ConvertAll(all, Factors.Label), all, origin, Factors.Label(origin))
        {
            HasNumbers = true,
        };
    }

    /// <summary>From the labels, and the index of a level that has each.</summary>
    public static RatingFactor OfLevels(string name, string[] labels, IEnumerable<int> codes, string? chosen)
    {
        int place = chosen is null ? 0 : Array.IndexOf(labels, chosen);
        double[] values = [.. codes.Select(code => (double)code)];
        return place >= 0
            ? new(name, labels, values, values[place], labels[place])
            : throw new UnseenLevelException(name, chosen!, labels, "the base");
    }
}
