using System.Globalization;
using System.IO.Compression;
using ParquetSharp;

namespace BayesGlm.Tests.Manual;

/// <summary>The files that the manual's snippets read.</summary>
internal static class SceneFiles
{
    private static readonly Dictionary<string, Action<string>> Writers = new()
    {
        ["claims.csv"] = path =>
            File.WriteAllText(path, "claims;years;postcode\n1;0,5;0150\n0;1,25;0270\n2;-99;0150\n"),
        ["claims/*.csv"] = path => File.WriteAllText(Matching(path), Policies()),
        ["claims/**/*.csv.gz"] = path => WriteZipped(Matching(path)),
        ["claims/*.parquet"] = path => WriteParquet(Matching(path)),
        ["claims.json"] = path => Scene.Policies.Fit.Save(path),
        ["claims.parquet"] = WriteParquet,
        ["frequency.json"] = path => Scene.Quotes.Fit.Save(path),
        ["frequency-draws.json"] = path => Scene.Quotes.Draws.Save(path),
        ["sales.xlsx"] = path =>
            File.Copy(Repository.TestFile("Data/Fixtures/sources/book.xlsx"), path, overwrite: true),
        ["scratch"] = path => Directory.CreateDirectory(path),
        ["visits.csv"] = path => File.WriteAllLines(path, Enumerable.Range(0, 24)
            .Select(i =>
                string.Create(CultureInfo.InvariantCulture, $"2020-03-{i + 1:D2},1/2/{1950 + i * 7 % 24},{i % 3 % 2}"))
            .Prepend("visit,born,ill")),
    };

    /// <summary>The full path for a name in a snippet. Any but the sample data lie in the scratch folder.</summary>
    public static string Prepare(string name, string scratch)
    {
        string path =
            Path.Combine(name.StartsWith("samples/", StringComparison.Ordinal) ? Repository.Root : scratch, name);
        Writers.GetValueOrDefault(name)?.Invoke(path);
        return path;
    }

    /// <summary>A path that the pattern matches, in a folder that exists.</summary>
    private static string Matching(string pattern)
    {
        string path = pattern.Replace('*', '1');
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    private static string Policies()
    {
        string[] columns = ["claims", "years", "zone", "age", "power", "make", "postcode"];
        Dataset rows = columns.Aggregate(Scene.Everything, (data, column) => data.WithFactor(column));
        IEnumerable<string> lines = rows.Rows.Select(row => string.Join(',', columns.Select(row.Text)));
        return string.Join('\n', lines.Prepend(string.Join(',', columns)));
    }

    private static void WriteZipped(string path)
    {
        using var text = new StreamWriter(new GZipStream(File.Create(path), CompressionLevel.Fastest));
        text.Write(Policies());
    }

    private static void WriteParquet(string path)
    {
        using var file = new ParquetFileWriter(path, [new Column<double>("claims"), new Column<string>("zone")]);
        using RowGroupWriter group = file.AppendRowGroup();
        using (LogicalColumnWriter<double> claims = group.NextColumn().LogicalWriter<double>())
        {
            claims.WriteBatch(Scene.Everything.Numbers("claims"));
        }

        using (LogicalColumnWriter<string?> zones = group.NextColumn().LogicalWriter<string?>())
        {
            zones.WriteBatch(Scene.Everything.Texts("zone"));
        }

        file.Close();
    }
}
