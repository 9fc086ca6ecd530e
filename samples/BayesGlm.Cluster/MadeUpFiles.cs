namespace BayesGlm.Cluster;

/// <summary>Made-up claims in a new folder of CSV files, which is removed afterwards.</summary>
internal sealed class MadeUpFiles : IDisposable
{
    public const int Files = 8;

    /// <param name="rows">The rows of all the files together.</param>
    /// <param name="numbers">How many numeric predictors there are, beside a zone with ten levels.</param>
    public MadeUpFiles(int rows, int numbers)
    {
        string[] names = [.. Enumerable.Range(1, numbers).Select(j => $"x{j}")];
        Formula = $"claimed ~ zone + {string.Join(" + ", names)}";
        Parallel.For(0, Files, file =>
        {
            var random = new Random(file);
            using var writer = new StreamWriter(Path.Combine(Folder, $"claims-{file}.csv"));
            writer.WriteLine($"{string.Join(',', names)},zone,claimed");
            for (int row = file; row < rows; row += Files)
            {
                int zone = random.Next(10);
                double logit = (0.1 * zone) - 1;
                for (int j = 1; j <= numbers; j++)
                {
                    double x = random.Next(-20_000, 20_000) / 1e4;
                    logit += x / (1 + j);
                    writer.Write($"{x},");
                }

                writer.WriteLine($"{(char)('A' + zone)},{(random.NextDouble() < 1 / (1 + Math.Exp(-logit)) ? 1 : 0)}");
            }
        });
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("bayesglm-cluster-").FullName;

    public string Formula { get; }

    public DataSource Source => DataSource.FromCsv(Path.Combine(Folder, "claims-*.csv"));

    public GlmFit Fit(DataSource source) => Glm.FromSource(Formula, source, Family.Binomial()).Fit();

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
