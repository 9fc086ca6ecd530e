namespace BayesGlm;

/// <summary>The fits of one likelihood under several priors.</summary>
public sealed class PriorSensitivity
{
    internal PriorSensitivity(Prior?[] priors, Func<Prior?, GlmFit> fit)
    {
        if (priors.Length == 0)
        {
            throw new GlmException("There are no priors to compare. Give at least one; null stands for no prior.");
        }

        Labels = Array.AsReadOnly(Array.ConvertAll(priors, prior => prior?.ToString() ?? "no prior"));
        Fits = Array.AsReadOnly(Array.ConvertAll(priors, prior => fit(prior)));
        Warnings = [.. Fits.Index()
            .SelectMany(each => each.Item.Warnings, (each, warning) => (Number: Number(each.Index), Warning: warning))
            .GroupBy(each => each.Warning, each => each.Number)
            .Select(WithNumbers)];

        string WithNumbers(IGrouping<string, string> numbers) =>
            numbers.Count() == Fits.Count ? numbers.Key : $"{string.Join(", ", numbers)} {numbers.Key}";
    }

    /// <summary>The name of each prior, in the order given.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>The fit under each prior. Where that is a limit, its status says so.</summary>
    public IReadOnlyList<GlmFit> Fits { get; }

    /// <summary>
    /// The fits' warnings, each after the numbers of the priors that it concerns unless it concerns all. The summary
    /// prints them too.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The numbered priors, and a table of estimates and standard errors with a column for each.</summary>
    public override string ToString()
    {
        var table = new TextTable(["Estimate (SE)", .. Fits.Select((_, k) => Number(k))]);
        foreach ((int j, string name) in Fits[0].Coefficients.Names.Index())
        {
            table.Add([name, .. Fits.Select(fit => Cell(fit.Coefficients[j]))]);
        }

        table.Add(["Deviance", .. Fits.Select(fit => TextTable.Number(fit.Deviance))]);
        var priors = Labels.Select((label, k) => $"{Number(k)} {TextTable.Clean(label)}{Remark(Fits[k].Status)}");
        return string.Join(Environment.NewLine, [.. priors, table.ToString(), .. TextTable.Warnings(Warnings)]);
    }

    private static string Number(int position) => Invariant($"[{position}]");

    private static string Cell(Coefficient coefficient) => coefficient switch
    {
        { IsAliased: true } => coefficient.Absence,
        { StandardError: double.NaN } => TextTable.Number(coefficient.Estimate),
        _ => $"{TextTable.Number(coefficient.Estimate)} ({TextTable.Number(coefficient.StandardError, 3)})",
    };

    private static string Remark(FitStatus status) => status switch
    {
        FitStatus.Separated => ": the data are separated",
        FitStatus.OnBoundary => ": the maximum lies on the boundary",
        FitStatus.Unconverged => ": the fit did not converge, and these are not the estimates",
        _ => "",
    };
}
