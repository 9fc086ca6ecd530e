namespace BayesGlm.Formulas.Evaluation;

/// <summary>One of a variable's own levels, and what a formula calls it.</summary>
internal readonly record struct LabelledLevel(string Level, string Label);

/// <summary>The order and names that <c>factor()</c> or <c>relevel()</c> gives to a variable's levels.</summary>
/// <param name="Name">The text of the call.</param>
/// <param name="Pairs">
/// Each of the variable's levels with its label, in the new order. Levels that share a label are merged.
/// </param>
internal sealed record Relabelling(string Name, LabelledLevel[] Pairs)
{
    /// <summary>The labels of the given levels, in order, and the place of each level's label among them.</summary>
    public (string[] Labels, int[] Places) Of(string[] levels)
    {
        Dictionary<string, string> labelOf = Pairs.ToDictionary(pair => pair.Level, pair => pair.Label);
        string[] own = Array.ConvertAll(levels, level => labelOf.GetValueOrDefault(level) ?? throw Unlisted(level));
        string[] labels = [.. Pairs.Select(pair => pair.Label).Intersect(own)];
        Dictionary<string, int> placeOf = Levels.Index(labels);
        return (labels, Array.ConvertAll(own, label => placeOf[label]));
    }

    /// <summary>The other levels that share a label with one of these.</summary>
    public IEnumerable<string> MergedWith(string[] levels)
    {
        HashSet<string> labels = [.. Pairs.IntersectBy(levels, pair => pair.Level).Select(pair => pair.Label)];
        return Pairs.Where(pair => labels.Contains(pair.Label)).Select(pair => pair.Level).Except(levels);
    }

    /// <summary>The factor under its new labels. A row that is not used may hold any level.</summary>
    public FactorVariable Apply(FactorVariable factor, bool[]? unused)
    {
        string[] labels = [.. Pairs.Select(pair => pair.Label).Distinct()];
        Dictionary<string, int> placeOf = Levels.Index(labels);
        Dictionary<string, int> codeOf = Pairs.ToDictionary(pair => pair.Level, pair => placeOf[pair.Label]);
        int[] places = Array.ConvertAll(factor.Levels, level => codeOf.GetValueOrDefault(level, -1));
        int[] codes = [.. factor.Codes];
        for (int row = 0; row < codes.Length; row++)
        {
            if (codes[row] is >= 0 and int code)
            {
                codes[row] = places[code] >= 0 || unused?[row] == true
                    ? Math.Max(places[code], 0)
                    : throw Unlisted(factor.Levels[code]);
            }
        }

        return new(Name, codes, labels);
    }

    private GlmException Unlisted(string level) => GlmException.Of(
        $"The data hold the level {Quoted.Text(level)}, which is not among those of '{Name}'.",
        $"List it in levels, or leave its rows out with Dataset.Where.");
}
