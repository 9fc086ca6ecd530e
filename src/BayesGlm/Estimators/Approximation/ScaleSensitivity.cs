namespace BayesGlm;

/// <summary>The posteriors of one <see cref="NormalApproximation"/> under several priors.</summary>
public sealed class ScaleSensitivity
{
    private readonly IReadOnlyList<string> names;

    internal ScaleSensitivity(IReadOnlyList<string> names, NormalApproximationFit[] fits)
    {
        this.names = names;
        Fits = Array.AsReadOnly(fits);
        Warnings = [.. fits.SelectMany(fit => fit.Warnings).Distinct()];
    }

    /// <summary>The posterior under each prior, in the order given.</summary>
    public IReadOnlyList<NormalApproximationFit> Fits { get; }

    /// <summary>Ways in which this result may mislead, in plain words. The summary prints them too.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>A table of posterior means and log marginal likelihoods, with a column for each prior.</summary>
    public override string ToString()
    {
        var table = new TextTable(["Posterior mean", .. Fits.Select(fit => fit.Prior.ShrinkageText)]);
        foreach (string name in names)
        {
            table.Add([name, .. Fits.Select(fit => TextTable.Number(fit.Coefficients[name].Mean))]);
        }

        table.Add(["Log marginal likelihood", .. Fits.Select(fit => TextTable.Number(fit.LogMarginalLikelihood))]);
        return string.Join(Environment.NewLine, [table.ToString(), .. TextTable.Warnings(Warnings)]);
    }
}
