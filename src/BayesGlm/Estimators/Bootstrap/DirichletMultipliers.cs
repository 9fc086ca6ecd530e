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

    public UnitTally Tally => field ??= new(
        Vectors.Sum(groupCounts),
        Groups,
        outside.Count(units => units == 0),
        groupCounts.Select((count, group) => count * ShareOf(count + outside[group])).Sum());

    private int Groups => groups.Count;

    /// <summary>A gamma variate of mean 1: the factor on so many units together.</summary>
    [MethodImpl(Lanes.Inline)]
    public static double Multiplier(RandomStream random, double count) =>
        Math.Max(random.Gamma(count), LeastVariate) / count;

    public double[] Draw(RandomStream random)
    {
        double[] multipliers = new double[Items];
        Draw(random, multipliers);
        return multipliers;
    }

    /// <summary>The items take their variates in turn, unless they are numbered.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Draw(RandomStream random, Span<double> multipliers, NumberedVariates? numbered = null)
    {
        if (numbered is not null)
        {
            numbered.Fill(random.NextKey(), multipliers);
        }
        else if (areSingle)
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

        Normalise(random, multipliers);
    }

    /// <summary>The factor on each group's variates, given their sums times the units or weights.</summary>
    public double[] Normalisers(RandomStream random, ReadOnlySpan<double> drawn)
    {
        double[] factors = new double[Groups];
        for (int group = 0; group < Groups; group++)
        {
            factors[group] = Normaliser(random, group, drawn[group]);
        }

        return factors;
    }

    /// <summary>Turns variates into multipliers. Only units that are not in use need a stream.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Normalise(RandomStream? random, Span<double> multipliers)
    {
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
    private void Normalise(RandomStream? random, int group, Span<double> multipliers)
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
    private double Normaliser(RandomStream? random, int group, double drawn) =>
        outside[group] > 0
            ? (groupAmounts[group] + outside[group]) / (drawn + random!.Gamma(outside[group]))
            : groupAmounts[group] / drawn;
}
