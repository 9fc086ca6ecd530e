using System.Runtime.CompilerServices;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Sampling.Bootstrap;

/// <summary>
/// Draws from the Haldane-Dirichlet posterior of the items' shares, as factors on their observed shares. Each group keeps
/// its total, so the factors average 1 a unit.
/// </summary>
/// <param name="counts">How many units each item stands for.</param>
/// <param name="groups">The items by group.</param>
internal sealed class DirichletMultipliers(double[] counts, Grouping groups)
{
    /// <summary>A gamma variate of tiny shape can underflow, and a weight of 0 could separate the data.</summary>
    private const double LeastVariate = 1e-100;

    private readonly bool areSingle = !counts.AsSpan().ContainsAnyExcept(1);
    private readonly double[] groupCounts = groups.Sum(item => counts[item]);

    public int Items => counts.Length;

    public double Units => Vectors.Sum(groupCounts);

    public int Groups => groups.Count;

    /// <summary>The variance of the draws of a mean, over its unbiased estimate. For k equal units in a group that is (k − 1) / (k + 1).</summary>
    public double VarianceShare => groupCounts.Sum(k => k * Math.Max(k - 1, 0) / (k + 1)) / Units;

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
                multipliers[item] = Math.Max(random.Gamma(counts[item]), LeastVariate) / counts[item];
            }
        }

        if (Groups == 1)
        {
            Vectors.Scale(multipliers, groupCounts[0] / (areSingle ? Vectors.Sum(multipliers) : Vectors.Dot(multipliers, counts)));
            return;
        }

        for (int group = 0; group < Groups; group++)
        {
            Normalise(groups[group], groupCounts[group], multipliers);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Normalise(ReadOnlySpan<int> items, double count, Span<double> multipliers)
    {
        double drawn = 0;
        foreach (int item in items)
        {
            drawn += multipliers[item] * counts[item];
        }

        foreach (int item in items)
        {
            multipliers[item] *= count / drawn;
        }
    }
}
