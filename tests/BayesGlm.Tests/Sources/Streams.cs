using BayesGlm.Model.Streaming;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Sources;

/// <summary>Made-up rows, and models that read them as a source with a sample far smaller than they are.</summary>
internal static class Streams
{
    public const int SampleRows = 60;

    /// <summary>In order of z, with gaps in x and w, and with a level of f and one of g that only the last rows have.</summary>
    public static Dataset MadeUp { get; } = Simulate(1500);

    public static DataSource SourceOf(Dataset data, int batchRows = 256) =>
        DataSource.FromBatches(() => [data]).With(new() { BatchRows = batchRows });

    /// <summary>The rows as CSV files in a folder, each of which ends before one of the given rows.</summary>
    public static DataSource FilesOf(Dataset data, string folder, params int[] ends)
    {
        string?[][] columns = [.. data.ColumnNames.Select(data.Texts)];
        foreach ((int file, (int start, int end)) in ends.Prepend(0).Zip(ends.Append(data.RowCount)).Index())
        {
            IEnumerable<string> lines = Enumerable.Range(start, end - start).Select(row => string.Join(',', columns.Select(cells => cells[row])));
            File.WriteAllLines(Path.Join(folder, $"part{file}.csv"), lines.Prepend(string.Join(',', data.ColumnNames)));
        }

        return DataSource.FromCsv(Path.Join(folder, "part*.csv")).With(new() { BatchRows = 500, SampleRows = SampleRows });
    }

    public static Glm Streamed(string formula, DataSource source, Family family, ModelOptions? options = null) =>
        new(new SourceModel(formula, source, family, options ?? new()) { SampleRows = SampleRows }, null);

    /// <summary>Fits a model both ways, requires the same results, and returns the source's.</summary>
    public static GlmFit FitBothWays(
        string formula,
        Family family,
        ModelOptions? options = null,
        Prior? prior = null,
        Dataset? data = null,
        FitOptions? fitting = null,
        int batchRows = 256)
    {
        data ??= MadeUp;
        GlmFit inMemory = Glm.FromFormula(formula, data, family, options).WithPrior(prior).Fit(fitting);
        GlmFit streamed = Streamed(formula, SourceOf(data, batchRows), family, options).WithPrior(prior).Fit(fitting);
        RequireSame(inMemory, streamed);
        return streamed;
    }

    public static void RequireSame(GlmFit inMemory, GlmFit streamed)
    {
        streamed.Coefficients.Select(each => each.Name).Should().Equal(inMemory.Coefficients.Select(each => each.Name));
        streamed.Status.Should().Be(inMemory.Status);
        streamed.DroppedRows.Should().Equal(inMemory.DroppedRows);
        streamed.Warnings.Should().Equal(inMemory.Warnings);
        foreach (((string name, double expected), (_, double actual)) in Numbers(inMemory).Zip(Numbers(streamed)))
        {
            if (!expected.Equals(actual))
            {
                actual.Should().BeApproximately(expected, 1e-8 * Math.Max(1, Math.Abs(expected)), name);
            }
        }
    }

    private static IEnumerable<(string Name, double Value)> Numbers(GlmFit fit) =>
    [
        .. fit.Coefficients.Select(each => (each.Name, each.Estimate)),
        .. fit.Coefficients.Select(each => ($"error of {each.Name}", each.StandardError)),
        ("deviance", fit.Deviance),
        ("null deviance", fit.NullDeviance),
        ("dispersion", fit.Dispersion),
        ("log-likelihood", fit.LogLikelihood ?? double.NaN),
        ("observations", fit.ObservationCount),
        ("degrees of freedom", fit.EffectiveDegreesOfFreedom),
        ("size", fit.Family.Size ?? double.NaN),
        .. fit.Groups.SelectMany(group => group.StandardDeviations.Select(spread => ($"spread of {group.Name}", spread))),
    ];

    public static Dataset Simulate(int count)
    {
        var random = new Random(1);
        int[] rows = [.. Enumerable.Range(0, count)];
        double[] Each(Func<int, double> value) => Array.ConvertAll(rows, row => value(row));
        double[] x = Each(_ => Normal.Sample(random, 0, 1)), z = Each(row => 100 + (10.0 * row / count));
        int[] f = [.. rows.Select(row => row >= count - 30 ? 4 : random.Next(4))];
        int[] g = [.. rows.Select(row => row >= count - 5 ? 30 : random.Next(30))], h = [.. rows.Select(_ => random.Next(8))];
        double[] years = Each(_ => 0.5 + random.NextDouble());
        double[] eta = Each(i => (0.4 * x[i]) + (0.4 * Math.Sin(z[i])) + (0.2 * (f[i] % 3))
            + (0.5 * Math.Sin(7 * g[i])) + (0.3 * Math.Cos(5 * g[i]) * x[i]) + (0.3 * Math.Sin(3 * h[i])));
        double Counts(int i) => Poisson.Sample(random, years[i] * Math.Exp(eta[i]) * Gamma.Sample(random, 3, 3));
        double Chance(int i) => 1 / (1 + Math.Exp(-eta[i]));
        double[] successes = Each(i => Binomial.Sample(random, Chance(i), 5));
        return Dataset.Empty
            .With("x", Each(i => i % 97 == 3 ? double.NaN : x[i]))
            .With("z", z)
            .With("f", f.Select(level => $"{(char)('a' + level)}"))
            .With("g", g.Select(level => $"G{level}"))
            .With("h", h)
            .With("years", years)
            .With("w", Each(i => i % 131 == 7 ? double.NaN : random.Next(4)))
            .With("level", Each(i => 5 + eta[i] + Normal.Sample(random, 0, 1)))
            .With("yes", Each(i => random.NextDouble() < Chance(i) ? 1 : 0))
            .With("successes", successes)
            .With("failures", Each(i => 5 - successes[i]))
            .With("count", Each(Counts))
            .With("inflated", Each(i => random.NextDouble() < 0.3 ? 0 : 3 * Counts(i)))
            .With("amount", Each(i => Math.Exp(0.3 * eta[i]) * Gamma.Sample(random, 4, 4)))
            .With("loss", Each(i => Counts(i) is > 0 and double claims ? Gamma.Sample(random, 2 * claims, 2) : 0))
            .With("share", Each(i => Beta.Sample(random, 8 * Chance(i), 8 * (1 - Chance(i)))))
            .With("rating", Each(i => Math.Clamp(Math.Round(eta[i] + Normal.Sample(random, 2.5, 1)), 1, 4)))
            .With("choice", rows.Select(i => $"C{Binomial.Sample(random, Chance(i), 2)}"));
    }
}
