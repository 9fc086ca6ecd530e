namespace BayesGlm.Inference.Checks;

/// <summary>The actual and expected totals of some assessed rows, and the ways to rank and group them.</summary>
internal abstract class Experience
{
    /// <summary>The usual number of bins, and that of the bands of a numeric column.</summary>
    protected const int Deciles = 10;

    /// <summary>A numeric column with more values than this is cut into bands.</summary>
    private const int MostValues = 30;

    /// <summary>From the rows, or from a sample of them that has their least response.</summary>
    protected Experience(Likelihood rows)
    {
        Family family = rows.Model.Family;
        HasTrials = family.Definition.HasTrials;
        IsRanked = HasTrials || !(TensorPrimitives.Min<double>(rows.Data.Responses.Totals[0]) < 0);

        // Under the log link an offset is the log of an exposure, unless the model names another.
        HasExposure = !HasTrials && family.Link.IsMultiplicative && (rows.Exposure ?? rows.Data.Offset) is not null;
    }

    public bool HasTrials { get; }

    public bool HasExposure { get; }

    /// <summary>Twice the area between the Lorenz curve and the diagonal.</summary>
    public double? Gini => IsRanked && !HasTrials ? (2 * ChanceAbove) - 1 : null;

    public double? Auc => HasTrials ? ChanceAbove : null;

    /// <summary>Null unless the one that there is may be inexact.</summary>
    public string? Warning { get; protected init; }

    /// <summary>Whether there can be a Gini index or an area.</summary>
    protected bool IsRanked { get; }

    /// <summary>That of <see cref="Pools.ChanceAbove"/>, in order of the expected rate.</summary>
    protected abstract double? ChanceAbove { get; }

    public NamedList<ActualAndExpected> Calibration(int bins)
    {
        Pools pools = ForBins(bins);
        (int[] codes, int count) = pools.Ranking.Bins(pools.Exposures, bins);
        return Total(pools, codes, [.. Enumerable.Range(1, count).Select(bin => Invariant($"{bin}"))], "bin");
    }

    public NamedList<ActualAndExpected> By(string name)
    {
        (string[]? levels, Pools pools) = ByColumn(name);
        FactorVariable factor = levels is null
            ? Banded(name, pools)
            : new(name, Array.ConvertAll(pools.Lows, code => double.IsNaN(code) ? -1 : (int)code), levels);
        return Total(pools, factor.Codes, factor.Levels, "level");
    }

    /// <summary>
    /// The rows by a factor's codes, with its levels, or by a column's numbers, in pools that each lie in one band.
    /// </summary>
    public abstract (string[]? Levels, Pools Pools) ByColumn(string name);

    /// <summary>The rows by their expected rate, in pools that each lie in one of so many bins.</summary>
    protected abstract Pools ForBins(int bins);

    private static FactorVariable Banded(string name, Pools pools)
    {
        if (pools.Ranking.RunCount <= MostValues)
        {
            return Factors.FromNumbers(new NumericVariable(name, pools.Lows));
        }

        (int[] codes, int count) = pools.Ranking.Bins(pools.Exposures, Deciles);
        Interval[] spans = [.. Enumerable.Repeat(FittedRanges.Empty, count)];
        for (int i = 0; i < codes.Length; i++)
        {
            if (codes[i] is >= 0 and int code)
            {
                (double lower, double upper) = spans[code];
                spans[code] = new(Math.Min(lower, pools.Lows[i]), Math.Max(upper, pools.Highs[i]));
            }
        }

        // The fewest digits, from four, that tell the bands apart.
        int digits = Enumerable.Range(4, 14)
            .First(digits => spans.DistinctBy(span => End(span.Lower, digits)).Count() == count);
        return new(name, codes, Array.ConvertAll(spans, span => End(span.Lower, digits)
            + (span.Lower == span.Upper ? "" : $" to {End(span.Upper, digits)}")));

        static string End(double value, int digits) => Factors.Label(double.IsInteger(value) || double.IsInfinity(value)
            ? value
            : double.Parse(TextTable.Number(value, digits), CultureInfo.InvariantCulture));
    }

    /// <summary>The levels that have rows. Rows with no level come last, so that the totals are whole.</summary>
    private static NamedList<ActualAndExpected> Total(Pools pools, int[] codes, string[] levels, string noun)
    {
        string missing = "(missing)";
        while (levels.Contains(missing))
        {
            missing = $"({missing})";
        }

        double[][] all = [pools.Observations, pools.Exposures, pools.Actual, pools.Expected, pools.Variances];
        double[][] sums = Array.ConvertAll(all, amounts =>
        {
            double[] totals = new double[levels.Length + 1];
            for (int i = 0; i < codes.Length; i++)
            {
                totals[codes[i] < 0 ? levels.Length : codes[i]] += amounts[i];
            }

            return totals;
        });
        ActualAndExpected[] totalled = [.. levels.Append(missing)
            .Select((level, k) =>
                new ActualAndExpected(level, sums[0][k], sums[1][k], sums[2][k], sums[3][k], Math.Sqrt(sums[4][k])))
            .Where(level => level.ObservationCount > 0)];
        return new(Array.ConvertAll(totalled, level => level.Name), totalled, noun);
    }
}
