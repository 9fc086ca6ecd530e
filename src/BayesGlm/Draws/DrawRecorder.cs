using BayesGlm.Formulas;

namespace BayesGlm.Draws;

/// <summary>
/// Files away draws that come as one run of values: the named parameters, then each grouping factor's loadings and
/// effects. Each chain may add its own at the same time.
/// </summary>
internal sealed class DrawRecorder
{
    private readonly double[][] named;
    private readonly FactorDraws[] factors;
    private readonly int length;

    /// <summary>For each value, the array of its draws; null if it is only summarised.</summary>
    private readonly double[]?[] columns;

    /// <summary>
    /// For each chain, the means and the centred sums of squares of the values; none if all are kept.
    /// </summary>
    private readonly (double[] Means, double[] Squares)[] moments;

    private readonly int[] effectCounts;

    public DrawRecorder(int names, GroupEncoding[] groups, int chains, int length, bool keepsEffects)
    {
        const string Remedy = "Lower Draws; Thinning gives long chains with few draws.";
        this.length = length;
        named = PosteriorState.RoomFor((long)length * chains, names, Remedy);
        factors = FactorDraws.RoomFor(
            length * chains, groups, "Lower Draws, or turn KeepEffectDraws off.", keepsEffects);
        effectCounts = Array.ConvertAll(groups, group => group.ColumnNames.Length * group.Levels.Count);
        IEnumerable<double[]?> ColumnsOf(FactorDraws factor, int f) =>
            factor.Loadings.Concat(keepsEffects ? factor.Effects : new double[]?[effectCounts[f]]);
        columns = [.. named, .. factors.SelectMany(ColumnsOf)];
        moments = [.. Enumerable.Range(0, keepsEffects ? 0 : chains).Select(_ => (new double[Size], new double[Size]))];
    }

    /// <summary>The values in a draw.</summary>
    public int Size => columns.Length;

    /// <summary>The draws of each value that is not only summarised.</summary>
    public IEnumerable<double[]> Kept => columns.OfType<double[]>();

    public (double[] Means, double[] Squares)[] Moments => moments;

    [MethodImpl(Lanes.Hot)]
    public void Add(int draw, ReadOnlySpan<double> values)
    {
        (int chain, int earlier) = Math.DivRem(draw, length);
        (double[] means, double[] squares) = moments is [] ? ([], []) : moments[chain];
        for (int j = 0; j < values.Length; j++)
        {
            if (columns[j] is { } column)
            {
                column[draw] = values[j];
                continue;
            }

            double departure = values[j] - means[j];
            means[j] += departure / (earlier + 1);
            squares[j] += departure * (values[j] - means[j]);
        }
    }

    /// <summary>The draws, with no heading yet.</summary>
    public PosteriorState ToState(string[] names, int seed)
    {
        int end = named.Length;
        FactorDraws Summarised(FactorDraws factor, int f)
        {
            end += factor.Loadings.Length + effectCounts[f];
            return factor with { Summaries = Summarise(end - effectCounts[f], effectCounts[f]) };
        }

        FactorDraws[] groups = moments is [] ? factors : [.. factors.Select(Summarised)];
        return new() { Heading = [], Names = names, Draws = named, Groups = groups, Seed = seed };
    }

    private EffectSummaries Summarise(int first, int count)
    {
        double[] means = [.. Enumerable.Range(first, count).Select(j => moments.Average(chain => chain.Means[j]))];
        double Deviation(double mean, int k)
        {
            double within = moments.Sum(chain => chain.Squares[first + k]);
            double between = length * moments.Sum(chain => Math.Pow(chain.Means[first + k] - mean, 2));
            return Math.Sqrt((within + between) / ((length * moments.Length) - 1));
        }

        return new(means, [.. means.Select(Deviation)]);
    }
}
