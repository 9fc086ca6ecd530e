using System.Globalization;

namespace BayesGlm.Orleans.Tests;

/// <summary>Seeded rows with a response for every family.</summary>
internal static class MadeUp
{
    public static Dataset Rows(int count, int seed = 1)
    {
        var random = new Random(seed);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, count).Select(row => Math.Round(value(row), 4))];
        double Poisson(double mean)
        {
            int events = 0;
            for (double time = -Math.Log(random.NextDouble()); time < mean; time -= Math.Log(random.NextDouble()))
            {
                events++;
            }

            return events;
        }

        double[] x = Each(_ => Normal()), z = Each(_ => random.NextDouble()), zone = Each(_ => random.Next(3)), school = Each(row => row % 20);
        double[] eta = Each(row => (0.5 * x[row]) + (0.5 * Math.Sin(6 * z[row])) + (0.2 * zone[row]) + (0.4 * Math.Sin(school[row])));
        double Exponential() => -Math.Log(1 - random.NextDouble());
        return Dataset.Empty.With("x", x).With("z", z)
            .With("zone", zone.Select(each => "zone" + (char)('A' + each)))
            .With("school", school.Select(each => "s" + each.ToString(CultureInfo.InvariantCulture)))
            .With("years", Each(_ => 0.5 + random.NextDouble()))
            .With("y", Each(row => eta[row] + Normal()))
            .With("ill", Each(row => random.NextDouble() < 1 / (1 + Math.Exp(-eta[row])) ? 1 : 0))
            .With("claims", Each(row => Poisson(Math.Exp(eta[row]))))
            .With("visits", Each(row => Poisson(Math.Exp(eta[row]) * (Exponential() + Exponential()))))
            .With("some", Each(row => random.NextDouble() < 0.3 ? 0 : Poisson(2 * Math.Exp(eta[row]))))
            .With("cost", Each(row => 0.01 + (Math.Exp(eta[row]) * (Exponential() + Exponential()))))
            .With("loss", Each(row => Enumerable.Range(0, (int)Poisson(Math.Exp(eta[row]))).Sum(_ => Exponential() + Exponential())))
            .With("share", Each(row => Math.Clamp(1 / (1 + Math.Exp(-eta[row] - (0.5 * Normal()))), 0.001, 0.999)))
            .With("grade", Each(row => eta[row] + Normal()).Select(each => each < 0 ? "a" : each < 1 ? "b" : "c"));
    }

    /// <summary>Writes the rows to so many files in a folder, and gives their pattern.</summary>
    public static string WriteParts(Dataset rows, string folder, int files)
    {
        string?[][] columns = [.. rows.ColumnNames.Select(rows.Texts)];
        for (int file = 0; file < files; file++)
        {
            int first = file * rows.RowCount / files, end = (file + 1) * rows.RowCount / files;
            var lines = Enumerable.Range(first, end - first).Select(row => string.Join(',', columns.Select(column => column[row])));
            File.WriteAllLines(Path.Combine(folder, $"part-{file:00}.csv"), lines.Prepend(string.Join(',', rows.ColumnNames)));
        }

        return Path.Combine(folder, "*.csv");
    }

    /// <summary>All that a posterior holds, to the last bit.</summary>
    public static string Saved(this Posterior draws)
    {
        using var stream = new MemoryStream();
        draws.Save(stream);
        return draws + System.Text.Encoding.UTF8.GetString(stream.ToArray());
    }

    public static string Saved(this GlmFit fit)
    {
        using var stream = new MemoryStream();
        fit.Save(stream);
        return fit + System.Text.Encoding.UTF8.GetString(stream.ToArray());
    }
}

/// <summary>Acts on each report at once, on the thread that makes it.</summary>
internal sealed class OnReport<T>(Action<T> act) : IProgress<T>
{
    public void Report(T value) => act(value);
}
