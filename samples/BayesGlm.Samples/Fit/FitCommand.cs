using System.CommandLine;

namespace BayesGlm.Samples.Fit;

/// <summary>Reads a file, builds a model and prints what the chosen estimator makes of it.</summary>
internal sealed class FitCommand : Command
{
    private readonly Argument<string> file = new("file") { Description = "A CSV file, or - for standard input." };
    private readonly Argument<string> formula = new("formula") { Description = "As in R, such as \"cbind(failed, not_failed) ~ age\"." };
    private readonly CsvArguments csv = new();
    private readonly ModelArguments model = new();
    private readonly EstimatorArguments estimator = new();
    private readonly PlotArguments plot = new();

    public FitCommand()
        : base("fit", "Fit a model to any CSV file and print its summary.")
    {
        Add(file);
        Add(formula);
        foreach (var option in (Option[])[.. model.Options, .. estimator.Options, .. plot.Options, .. csv.Options])
        {
            Add(option);
        }

        Validators.Add(result =>
        {
            if (result.GetResult(file)?.Tokens is [{ Value: var path }] && (path == "" || Directory.Exists(path)))
            {
                result.AddError(path == "" ? "The name of the file is empty." : $"'{path}' is a folder. Name a CSV file.");
            }
        });
        SetAction(Run);
    }

    private int Run(ParseResult line)
    {
        string path = line.GetRequiredValue(file);
        TextWriter error = line.InvocationConfiguration.Error;
        Dataset data;
        using (new ProgressLine("Reading", error))
        {
            data = path == "-" ? Dataset.ReadCsv(Console.OpenStandardInput(), csv.Read(line)) : Dataset.ReadCsv(path, csv.Read(line));
        }

        object result;
        using (var progress = new ProgressLine("Estimating", error))
        {
            result = estimator.Estimate(line, model.Build(line, line.GetRequiredValue(formula), data), progress);
        }

        line.InvocationConfiguration.Output.WriteLine(result);
        return plot.Save(line, result, data) ? 0 : 1;
    }
}
