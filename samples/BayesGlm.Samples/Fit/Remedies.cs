namespace BayesGlm.Samples.Fit;

/// <summary>Spells the remedies that the library's messages offer as the command line takes them.</summary>
internal static class Remedies
{
    private static readonly (string Library, string Argument)[] Spellings =
    [
        ("CsvOptions.Separator", "--separator"),
        ("CsvOptions.DecimalMark", "--decimal-mark"),
        ("CsvOptions.SkipLines", "--skip-lines"),
        ("set CsvOptions.HasHeader to false", "give --no-header"),
        ("CsvOptions.RowLimit", "--row-limit"),
        ("CsvOptions.MissingValues", "--missing"),
        ("CsvOptions.TextColumns", "--text"),
        ("set AllowLimitingFit", "give --allow-limiting-fit"),
        ("set AllowUnconverged", "give --allow-unconverged"),
        ("set Unit to BootstrapUnit.Trial", "give --unit trial"),
        ("to BootstrapUnit.Row", "--unit row"),
        ("Leave out Unit", "Leave out --unit"),
        ("ModelOptions.Clusters", "--clusters"),
        ("CoefficientPlotOptions.Names", "--plot-of"),
        ("no single mean. Name one of", "no single mean. Give --plot-category with one of"),
        ("column in By", "column in --plot-by"),
        ("Use Bootstrap", "Use --estimator bootstrap"),
        ("use Sample", "use --estimator sample"),
        ("Use Sample", "Use --estimator sample"),
        ("PoissonShrinkage.ByExpectedCount", "--poisson-shrinkage by-expected-count"),
        ("PoissonShrinkage", "--poisson-shrinkage"),
        ("PriorPrecision", "--prior-precision"),
        ("Prior.Jeffreys", "--prior jeffreys"),
        ("Prior.Normal", "--prior normal"),
    ];

    public static string AsArguments(string message) =>
        Spellings.Aggregate(message, (result, spelling) => result.Replace(spelling.Library, spelling.Argument, StringComparison.Ordinal));
}
