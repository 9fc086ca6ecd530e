namespace BayesGlm.Inference.Groups;

/// <summary>The part of a summary that tells how the groups vary.</summary>
internal static class GroupSummary
{
    /// <summary>
    /// A line for each standard deviation and correlation, and one for any residual standard deviation.
    /// </summary>
    public static string Table(IEnumerable<GroupEffects> factors, double? residual = null)
    {
        var table = new TextTable("Groups", "Estimate", "95% from", "to");
        foreach (GroupEffects factor in factors)
        {
            table.Add(Invariant($"{factor.Name} ({factor.Levels.Count} levels)"));
            foreach ((string name, double deviation) in factor.StandardDeviations.Names.Zip(factor.StandardDeviations))
            {
                Add($"  SD {name}", deviation, factor.StandardDeviationInterval(name));
            }

            foreach ((string first, string second) in factor.CorrelatedPairs)
            {
                Interval interval = factor.CorrelationInterval(first, second);
                Add($"  Corr {first}, {second}", factor.Correlation(first, second), interval);
            }
        }

        if (residual is { } sigma)
        {
            table.Add("Residual SD", TextTable.Number(sigma));
        }

        return table.ToString();

        void Add(string label, double estimate, Interval interval) => table.Add(
            label,
            TextTable.Number(estimate),
            TextTable.Number(interval.Lower, 4),
            TextTable.Number(interval.Upper, 4));
    }

    /// <summary>A singular covariance is an answer, so it gets a note and no warning.</summary>
    public static IEnumerable<string> Notes(IEnumerable<GroupEffects> factors) =>
        factors.Where(factor => factor.IsSingular).Select(factor => TextTable.Clean($"Note: {Finding(factor)}"));

    private static string Finding(GroupEffects factor)
    {
        string name = Quoted.Text(factor.Name);
        string[] still = [.. factor.StandardDeviations.Names.Where(effect => factor.StandardDeviations[effect] == 0)];
        return still is []
            ? $"the covariance of the effects of {name} is singular: one is a combination of the others. "
                + "The estimates stand, and a simpler term may fit as well."
            : $"the levels of {name} differ no more than by chance in {Quoted.List(still)}, "
                + "whose standard deviation is estimated at 0. The estimates stand.";
    }
}
