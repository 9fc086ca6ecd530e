using MathNet.Numerics.Distributions;

namespace BayesGlm.Benchmarks.Workloads;

/// <summary>
/// Claim counts of a million policies, with 20,000 postcodes, 60 common makes of car and 240 rare ones. It fails if
/// the saved fit passes 5 MB. DOTNET_GCHeapHardLimit=40000000 holds it to a heap of 1 GB.
/// </summary>
internal sealed class PricingWorkload() : Workload("pricing", Target.TimesAsLong(15), tolerance: double.PositiveInfinity)
{
    private const string Bands = "cut(power, c(0, 60, 90, Inf)) + lump(make, 50)";

    private const long MostBytes = 5_000_000;

    public override Contest Prepare(double size, string scratch)
    {
        Dataset data = Policies(Scaled(1_000_000, size), Scaled(20_000, size));
        GlmFit Fit(string terms) => Glm.FromFormula($"claims ~ {terms}", data, Family.Poisson(), new() { Exposure = "years" }).Fit();
        GlmFit Whole() => Fit($"s(age) + {Bands} + (1 | postcode)");

        string path = Path.Combine(scratch, "pricing.json");
        Whole().Save(path);
        long bytes = new FileInfo(path).Length;
        Console.Error.WriteLine($"pricing: the saved fit has {bytes} bytes");
        return bytes < MostBytes * Math.Max(size, 1)
            ? new(() => AnswerOf(Whole()), Rival.Own("plain terms", () => AnswerOf(Fit(Bands))))
            : throw new BenchmarkException("The saved fit is too large.");
    }

    private static Answer AnswerOf(GlmFit fit) => new([fit.Coefficients[0].Estimate], [fit.Coefficients[0].StandardError]);

    private static Dataset Policies(int rows, int postcodes)
    {
        var random = new Random(6);
        int[] makes = Levels([.. Shares(60, 1.2), .. Shares(240, 0.5).Select(share => share / 1000)]);
        int[] places = Levels([.. Shares(postcodes, 0.7)]);
        (double[] ofMakes, double[] ofPlaces) = (Effects(300, 0.15), Effects(postcodes, 0.3));
        double[] ages = Draw(() => Math.Round(18 + Gamma.Sample(random, 3, 0.1))), years = Draw(() => 0.1 + (0.9 * random.NextDouble()));
        double[] powers = Draw(() => Math.Ceiling(LogNormal.Sample(random, 4.3, 0.3)));
        double Predictor(int row) => -2.2 + (1.2 * Math.Exp((18 - ages[row]) / 6)) + (0.0002 * Math.Pow(ages[row] - 50, 2))
            + (powers[row] > 90 ? 0.3 : powers[row] > 60 ? 0.15 : 0) + ofMakes[makes[row]] + ofPlaces[places[row]];
        return Dataset.Empty.With("age", ages).With("power", powers).With("years", years)
            .With("make", makes.Select(make => $"M{make:000}")).With("postcode", places.Select(place => $"P{place:00000}"))
            .With("claims", years.Select((exposure, row) => Poisson.Sample(random, exposure * Math.Exp(Predictor(row)))));

        double[] Draw(Func<double> next) => [.. Enumerable.Range(0, rows).Select(_ => next())];
        double[] Effects(int levels, double spread) => [.. Normal.Samples(random, 0, spread).Take(levels)];
        IEnumerable<double> Shares(int count, double unevenness) => LogNormal.Samples(random, 0, unevenness).Take(count);
        int[] Levels(double[] shares)
        {
            double[] edges = [.. shares.Select((_, level) => shares.Take(level + 1).Sum())];
            return [.. Draw(() => edges[^1] * random.NextDouble()).Select(drawn => Array.BinarySearch(edges, drawn)).Select(at => at < 0 ? ~at : at)];
        }
    }
}
