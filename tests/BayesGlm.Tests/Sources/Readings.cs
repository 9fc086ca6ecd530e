using System.Text;
using System.Text.RegularExpressions;
using BayesGlm.Data;
using BayesGlm.Data.Columns;
using BayesGlm.Data.Streaming;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Sources;

/// <summary>A folder for a test's files, which goes when the test does.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory().FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(this[name])!);
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}

/// <summary>Reads sources whole, to compare them with data sets.</summary>
internal static partial class Readings
{
    // What a source adds to a message, to say where in it the matter lies.
    [GeneratedRegex(@"^In ('[^']*'|the query): |(?<=ow \d+) of ('[^']*'|the query)")]
    private static partial Regex Place { get; }

    public static SourceReading Open(this DataSource source, params string[] wanted) =>
        source.Open(new(wanted is [] ? null : wanted, []), Execution.Default);

    /// <summary>All the rows, having checked that the batches hold the same ones.</summary>
    public static Dataset Whole(this DataSource source, ColumnChoice? choice = null)
    {
        using SourceReading reading = source.Open(choice ?? ColumnChoice.All, Execution.Default);
        Dataset whole = reading.Take([.. Enumerable.Range(0, (int)reading.RowCount)], Execution.Default);
        Dataset[] batches = [.. reading.Batches().Select(batch => batch.Rows)];
        foreach (string name in whole.ColumnNames)
        {
            batches.SelectMany(batch => Cells(batch.Stored(name))).SequenceEqual(Cells(whole.Stored(name))).Should().BeTrue(name);
        }

        return whole;
    }

    public static IEnumerable<TableBatch> Batches(this SourceReading reading) =>
        reading.Partitions.Local!.SelectMany(partition => partition.Table.Batches(Execution.Default));

    /// <summary>A file that counts as long from some row on, so that it is judged without being held.</summary>
    public static DataSource AsLong(string path, CsvOptions? options = null, int from = 3) =>
        new(() => [new CsvPartition(path, Path.GetFileName(path), options ?? new()) { LongFrom = from }]);

    /// <summary>All that a model can learn from a table, or the message with which it is refused.</summary>
    public static string Portrait(Func<Dataset> read)
    {
        try
        {
            Dataset data = read();
            string[] lines =
            [
                .. data.ColumnNames.Select(data.Stored).Select(Portrait),
                .. data.Notes.Select(Plain).Distinct().Order(StringComparer.Ordinal),
                .. data.Record.RowNotes.Select(note => $"{note.IsObjection} {Plain(note.Text)}"),
                $"{data.Record.NameHint}",
            ];
            return string.Join('\n', lines);
        }
        catch (GlmException fault)
        {
            return Plain(fault.Message);
        }
    }

    public static string Plain(string? message) => Place.Replace(message ?? "", "");

    private static string Portrait(StoredColumn column) => string.Join(
        " / ",
        column.Name,
        column.Variable is FactorVariable factor ? $"{factor.IsLogical} {string.Join('|', factor.Levels)}" : "numbers",
        string.Join('|', Cells(column)),
        column.HasOwnLabels ? string.Join('|', column.ExactLabels!.Levels) + string.Join('|', column.ExactLabels.Codes) : "",
        Plain(column.Objection),
        column.IsIllegible,
        Plain(column.Caution),
        string.Join('|', column.Notes.Select(Plain)));

    private static IEnumerable<string> Cells(StoredColumn column) => Enumerable.Range(0, column.Variable.Length).Select(row =>
        column.Variable.IsMissing(row) ? "missing"
        : column.Variable is FactorVariable factor ? factor.LevelAt(row)
        : Factors.Label(column.Variable.Number(row)));
}
