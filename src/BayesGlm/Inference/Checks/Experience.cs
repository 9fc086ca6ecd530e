using BayesGlm.Formulas;

namespace BayesGlm.Inference.Checks;

/// <summary>The actual and expected total of each assessed row, and the ways to rank and pool them.</summary>
internal sealed class Experience
{
    /// <summary>Rates that differ by less are one rate, divided by different exposures.</summary>
    private const double Rounding = 1e-12;

    /// <summary>A numeric column with more values than this is cut into bands.</summary>
    private const int MostValues = 30, Bands = 10;

    private readonly DesignEncoding encoding;
    private readonly Dataset source;
    private readonly RowSelection selection;
    private readonly double[]? counts;
    private readonly double[] exposures, actual, expected, variances;

    public Experience(ObservedRows rows)
    {
        (Likelihood likelihood, Family family) = (rows.Likelihood, rows.Fit.Family);
        (encoding, source, selection) = (likelihood.Model.Encoding, likelihood.Source, likelihood.Rows);
        (double[][] totals, double[] weights) = likelihood.WeighedResponses;
        (counts, actual, HasTrials) = (likelihood.Frequencies, totals[0], family.Definition.HasTrials);
        (exposures, expected, variances) = (new double[rows.Count], new double[rows.Count], new double[rows.Count]);

        // Under the log link an offset is the log of an exposure, unless the model names another.
        double[]? amounts = HasTrials || !family.Link.IsMultiplicative
            ? null
            : likelihood.Exposure ?? likelihood.Data.Offset?.Select(Math.Exp).ToArray();
        HasExposure = amounts is not null;
        double[]? sampling = likelihood.Model.Weights?.Kind == WeightKind.Sampling ? likelihood.RowWeights : null;
        for (int i = 0; i < rows.Count; i++)
        {
            (double weight, double mean) = (weights[i], rows.Parts[0].Means[i]);
            exposures[i] = weight * (amounts?[i] ?? 1);
            expected[i] = weight * mean;
            double precision = weight / likelihood.Data.Responses.Weights[i];
            variances[i] = weight * (sampling?[i] ?? precision) * rows.Variance(i);
        }
    }

    public bool HasTrials { get; }

    public bool HasExposure { get; }

    /// <summary>Twice the area between the Lorenz curve and the diagonal.</summary>
    public double? Gini => HasTrials || TensorPrimitives.Min<double>(actual) < 0
        ? null
        : (2 * ByRate.ChanceAbove(actual, exposures)) - 1;

    public double? Auc => HasTrials ? ByRate.ChanceAbove(actual, [.. exposures.Zip(actual, (n, y) => n - y)]) : null;

    private Ranking ByRate => field ??= new([.. expected.Zip(exposures, (mean, amount) => mean / amount)], Rounding);

    public NamedList<ActualAndExpected> Calibration(int bins)
    {
        (int[] codes, int count) = ByRate.Bins(exposures, bins);
        return Pool(codes, [.. Enumerable.Range(1, count).Select(bin => Invariant($"{bin}"))], "bin");
    }

    public NamedList<ActualAndExpected> By(string name)
    {
        bool isCall = !source.Contains(name)
            && Array.Exists(encoding.Compiled.Predictors, variable => variable.IsFactor && variable.Name == name);
        Variable column = isCall ? encoding.FactorOf(name, source, selection.Unused(source.RowCount))
            : source.Stored(name) is { ExactLabels: null, Variable: NumericVariable plain } ? plain
            : source.Labels(name);
        column = selection.Take(column);
        FactorVariable factor = column as FactorVariable ?? Banded((NumericVariable)column);
        return Pool(factor.Codes, factor.Levels, "level");
    }

    private FactorVariable Banded(NumericVariable numbers)
    {
        var ranking = new Ranking(numbers.Values, tolerance: 0);
        if (ranking.RunCount <= MostValues)
        {
            return Factors.FromNumbers(numbers);
        }

        (int[] codes, int count) = ranking.Bins(exposures, Bands);
        Interval[] spans = [.. Enumerable.Repeat(FittedRanges.Empty, count)];
        for (int i = 0; i < codes.Length; i++)
        {
            if (codes[i] is >= 0 and int code)
            {
                double value = numbers.Values[i];
                spans[code] = new(Math.Min(spans[code].Lower, value), Math.Max(spans[code].Upper, value));
            }
        }

        // The fewest digits, from four, that tell the bands apart.
        int digits = Enumerable.Range(4, 14)
            .First(digits => spans.DistinctBy(span => End(span.Lower, digits)).Count() == count);
        return new(numbers.Name, codes, Array.ConvertAll(spans, span => End(span.Lower, digits)
            + (span.Lower == span.Upper ? "" : $" to {End(span.Upper, digits)}")));

        static string End(double value, int digits) => Factors.Label(double.IsInteger(value) || double.IsInfinity(value)
            ? value
            : double.Parse(TextTable.Number(value, digits), CultureInfo.InvariantCulture));
    }

    /// <summary>The levels that have rows. Rows with no level come last, so that the totals are whole.</summary>
    private NamedList<ActualAndExpected> Pool(int[] codes, string[] levels, string noun)
    {
        string missing = "(missing)";
        while (levels.Contains(missing))
        {
            missing = $"({missing})";
        }

        double[][] sums = Array.ConvertAll([counts, exposures, actual, expected, variances], amounts =>
        {
            double[] totals = new double[levels.Length + 1];
            for (int i = 0; i < codes.Length; i++)
            {
                totals[codes[i] < 0 ? levels.Length : codes[i]] += amounts?[i] ?? 1;
            }

            return totals;
        });
        ActualAndExpected[] pooled = [.. levels.Append(missing)
            .Select((level, k) =>
                new ActualAndExpected(level, sums[0][k], sums[1][k], sums[2][k], sums[3][k], Math.Sqrt(sums[4][k])))
            .Where(level => level.ObservationCount > 0)];
        return new(Array.ConvertAll(pooled, level => level.Name), pooled, noun);
    }
}
