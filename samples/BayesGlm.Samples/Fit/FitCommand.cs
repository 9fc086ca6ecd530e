using System.CommandLine;

namespace BayesGlm.Samples.Fit;

/// <summary>Reads a file, builds a model and prints what the chosen estimator makes of it.</summary>
internal sealed class FitCommand : Command
{
    private readonly FileArguments source = new();
    private readonly Argument<string> formula = new("formula") { Description = "As in R, such as \"cbind(failed, not_failed) ~ age\"." };
    private readonly ModelArguments model = new();
    private readonly EstimatorArguments estimator = new();
    private readonly PlotArguments plot = new();

    public FitCommand()
        : base("fit", "Fit a model to any CSV, Excel or Parquet file and print its summary.")
    {
        Add(source.File);
        Add(formula);
        foreach (var option in (Option[])[.. model.Options, .. estimator.Options, .. plot.Options, .. source.Options])
        {
            Add(option);
        }

        Validators.Add(source.Validate);
        Validators.Add(estimator.Validate);
        SetAction(Run);
    }

    private int Run(ParseResult line)
    {
        TextWriter error = line.InvocationConfiguration.Error;
        Dataset data;
        using (new ProgressLine("Reading", error))
        {
            data = source.Read(line);
        }

        object result;
        using (var progress = new ProgressLine("Estimating", error))
        {
            result = estimator.Estimate(line, model.Build(line, line.GetRequiredValue(formula), data), progress);
        }

        line.InvocationConfiguration.Output.WriteLine(Remedies.AsArguments(result.ToString()!, Remedies.OfWarnings));
        return plot.Save(line, result, data) ? 0 : 1;
    }
}
