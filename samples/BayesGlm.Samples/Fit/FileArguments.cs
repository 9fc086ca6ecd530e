using System.CommandLine;
using System.CommandLine.Parsing;

namespace BayesGlm.Samples.Fit;

/// <summary>The file, and the reader that its extension calls for.</summary>
internal sealed class FileArguments
{
    private readonly CsvArguments csv = new();
    private readonly Option<string?> sheet = new("--sheet") { Description = "The sheet of a workbook. By default it is the first.", HelpName = "name" };
    private readonly Option<string[]> columns = new("--column") { Description = "A column to read from a Parquet file, if not all. May be repeated.", HelpName = "column" };
    private readonly Option<string[]> numbers = new("--number") { Description = "A column of text to read as numbers, without their unit. May be repeated.", HelpName = "column" };
    private readonly Option<string[]> dates = new("--date") { Description = "A column's format of dates, such as day=d/M/yyyy. May be repeated.", HelpName = "column=format" };

    private enum Kind { Csv, Excel, Parquet }

    public Argument<string> File { get; } = new("file") { Description = "A CSV, Excel or Parquet file, or - for CSV on standard input." };

    public Option[] Options => [.. csv.Options, sheet, columns, numbers, dates];

    /// <summary>An option that the file's reader cannot honour must not be passed over in silence.</summary>
    public void Validate(CommandResult command)
    {
        string path = command.GetResult(File)?.Tokens is [var only] ? only.Value : "-";
        if (path == "" || Directory.Exists(path))
        {
            command.AddError(path == "" ? "The name of the file is empty." : $"'{path}' is a folder. Name a file.");
        }

        Option[] foreign = KindOf(path) switch
        {
            Kind.Parquet => [sheet, .. csv.Options.Where(option => option.Name is not ("--row-limit" or "--text" or "--decimal-mark"))],
            Kind.Excel => [columns],
            _ => [sheet, columns],
        };
        if (Array.Find(foreign, option => command.GetResult(option) is { Implicit: false }) is { } given)
        {
            command.AddError($"{given.Name} does not apply to this kind of file. Leave it out.");
        }

        if (command.GetResult(dates)?.Tokens.FirstOrDefault(token => !token.Value.Contains('=')) is { } bare)
        {
            command.AddError($"'{bare.Value}' has no format. Write it as in --date day=d/M/yyyy.");
        }
    }

    public Dataset Read(ParseResult line)
    {
        string path = line.GetRequiredValue(File);
        CsvOptions options = csv.Read(line);
        Dataset data = KindOf(path) switch
        {
            Kind.Parquet => ReadParquet(path, line.GetValue(columns), options),
            Kind.Excel => ExcelData.Read(path, line.GetValue(sheet), options),
            _ => path == "-" ? Dataset.ReadCsv(Console.OpenStandardInput(), options) : Dataset.ReadCsv(path, options),
        };
        data = (line.GetValue(numbers) ?? []).Aggregate(data, (all, column) => all.WithNumbers(column, options.DecimalMark));
        return (line.GetValue(dates) ?? []).Select(pair => pair.Split('=', 2)).Aggregate(data, (all, pair) => all.WithDates(pair[0], pair[1]));
    }

    private static Kind KindOf(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".PARQUET" or ".PQ" => Kind.Parquet,
        ".XLSX" or ".XLSM" or ".XLS" => Kind.Excel,
        _ => Kind.Csv,
    };

    private static Dataset ReadParquet(string path, string[]? chosen, CsvOptions options)
    {
        Dataset data = ParquetData.Read(path, new() { Columns = chosen is [] ? null : chosen, RowLimit = options.RowLimit });
        return options.TextColumns.Aggregate(data, (all, column) => all.WithFactor(column));
    }
}
