namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// Draws from the Haldane-Dirichlet posterior of the items' shares, as factors on their observed shares. Each group
/// keeps its total, so the factors average 1 a unit.
/// </summary>
internal sealed class DirichletMultipliers
{
    /// <summary>A gamma variate of tiny shape can underflow, and a weight of 0 could separate the data.</summary>
    private const double LeastVariate = 1e-100;

    private readonly Grouping groups;
    private readonly bool areSingle;
    private readonly double[] counts, amounts, groupCounts, groupAmounts, outside;

    /// <param name="counts">How many units each item stands for.</param>
    /// <param name="groups">The items by group.</param>
    /// <param name="weights">The items' weights, if a group is to keep its total of these and not of its units.</param>
    /// <param name="sampledPerUnit">
    /// From an item, how many units were sampled in its group for each one in use. The others, such as those outside a
    /// subgroup of a survey, take their share of the group's total.
    /// </param>
    public DirichletMultipliers(
        double[] counts, Grouping groups, double[]? weights = null, Func<int, double>? sampledPerUnit = null)
    {
        (this.counts, this.groups) = (counts, groups);
        amounts = weights ?? counts;
        areSingle = !counts.AsSpan().ContainsAnyExcept(1);
        groupCounts = groups.Sum(item => counts[item]);
        groupAmounts = weights is null ? groupCounts : groups.Sum(item => weights[item]);
        double OutsidePerUnit(int group) => (sampledPerUnit?.Invoke(groups[group][0]) ?? 1) - 1;
        outside = [.. groupCounts.Select((count, group) => count * OutsidePerUnit(group))];
    }

    public int Items => counts.Length;

    public double Units => Vectors.Sum(groupCounts);

    public int Groups => groups.Count;

    /// <summary>
    /// The directions in which the units can move an estimate. Each fixed total costs one, and the overall scale moves
    /// nothing.
    /// </summary>
    public double DegreesOfFreedom => Units - Math.Max(1, outside.Count(units => units == 0));

    /// <summary>
    /// The variance of the draws of a mean, over its unbiased estimate. For k equal units in a group that is (k − 1) /
    /// (k + 1).
    /// </summary>
    public double VarianceShare =>
        groupCounts.Select((count, group) => count * ShareOf(count + outside[group])).Sum() / Units;

    /// <summary>A gamma variate of mean 1: the factor on so many units together.</summary>
    [MethodImpl(Lanes.Inline)]
    public static double Multiplier(RandomStream random, double count) =>
        Math.Max(random.Gamma(count), LeastVariate) / count;

    [MethodImpl(Lanes.Hot)]
    public void Draw(RandomStream random, Span<double> multipliers)
    {
        if (areSingle)
        {
            random.FillExponential(multipliers);
        }
        else
        {
            for (int item = 0; item < counts.Length; item++)
            {
                multipliers[item] = Multiplier(random, counts[item]);
            }
        }

        if (Groups == 1)
        {
            double drawn = areSingle && amounts == counts
                ? Vectors.Sum(multipliers)
                : Vectors.Dot(multipliers, amounts);
            Vectors.Scale(multipliers, Normaliser(random, 0, drawn));
            return;
        }

        for (int group = 0; group < Groups; group++)
        {
            Normalise(random, group, multipliers);
        }
    }

    private static double ShareOf(double units) => Math.Max(units - 1, 0) / (units + 1);

    [MethodImpl(Lanes.Hot)]
    private void Normalise(RandomStream random, int group, Span<double> multipliers)
    {
        double drawn = 0;
        foreach (int item in groups[group])
        {
            drawn += multipliers[item] * amounts[item];
        }

        double factor = Normaliser(random, group, drawn);
        foreach (int item in groups[group])
        {
            multipliers[item] *= factor;
        }
    }

    [MethodImpl(Lanes.Inline)]
    private double Normaliser(RandomStream random, int group, double drawn) =>
        outside[group] > 0
            ? (groupAmounts[group] + outside[group]) / (drawn + random.Gamma(outside[group]))
            : groupAmounts[group] / drawn;
}
