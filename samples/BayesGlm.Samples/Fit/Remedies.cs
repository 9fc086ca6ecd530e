namespace BayesGlm.Samples.Fit;

/// <summary>Spells the remedies that the library's messages offer as the command line takes them.</summary>
internal static class Remedies
{
    /// <summary>Those that a summary's warnings offer too.</summary>
    public static readonly (string Library, string Argument)[] OfWarnings =
    [
        ("set CsvOptions.KeepTotals to true", "give --keep-totals"),
        ("Remove them with Dataset.Where or set CsvOptions.KeepTotals to false", "Give --drop-totals"),
        ("leave it out of CsvOptions.MissingValues", "give --keep-na"),
        ("Give Dataset.WithNumbers the decimal mark", "Set --decimal-mark"),
        ("Dataset.WithNumbers", "--number"),
        ("Dataset.WithDates", "--date"),
        ("Dataset.WithFactor", "--text"),
        ("ParquetOptions.Columns", "--column"),
        ("ParquetOptions.RowLimit", "--row-limit"),
        ("Read it with the package BayesGlm.Parquet", "End its name in .parquet"),
        ("Read a workbook with the package BayesGlm.Excel", "End a workbook's name in .xlsx or .xls"),
        ("CsvOptions.Encoding", "--encoding"),
        ("CsvOptions.Separator", "--separator"),
        ("CsvOptions.DecimalMark", "--decimal-mark"),
        ("CsvOptions.SkipLines", "--skip-lines"),
        ("set CsvOptions.HasHeader to false", "give --no-header"),
        ("CsvOptions.RowLimit", "--row-limit"),
        ("CsvOptions.MissingValues", "--missing"),
        ("CsvOptions.TextColumns", "--text"),
        ("IntegratePriorPrecision", "--integrate-prior-precision"),
        ("WorkingCorrelation.Independent", "--correlation independent"),
    ];

    private static readonly (string Library, string Argument)[] Spellings =
    [
        .. OfWarnings,
        ("set AllowLimitingFit", "give --allow-limiting-fit"),
        ("set AllowUnconverged", "give --allow-unconverged"),
        ("set Unit to BootstrapUnit.Trial", "give --unit trial"),
        ("to BootstrapUnit.Row", "--unit row"),
        ("Leave out Unit", "Leave out --unit"),
        ("ModelOptions.Clusters", "--clusters"),
        ("ModelOptions.Times", "--times"),
        ("WorkingCorrelation.Exchangeable", "--correlation exchangeable"),
        ("WorkingCorrelation.Autoregressive", "--correlation ar1"),
        ("CoefficientPlotOptions.Names", "--plot-of"),
        ("no single mean. Name one of", "no single mean. Give --plot-category with one of"),
        ("column in By", "column in --plot-by"),
        ("Family.Poisson() or Family.NegativeBinomial()", "--family poisson or negative-binomial"),
        ("Leave Dispersion out", "Leave --dispersion out"),
        ("Leave Category out", "Leave --plot-category out"),
        ("QuadraturePoints", "--quadrature-points"),
        ("Leave Restricted out", "Give --likelihood ml"),
        ("GroupWeights", "--group-weights"),
        ("Use Fit or Bootstrap", "Use --estimator mode or bootstrap"),
        ("Use Bootstrap", "Use --estimator bootstrap"),
        ("use Sample", "use --estimator sample"),
        ("Use Sample", "Use --estimator sample"),
        ("PoissonShrinkage.ByExpectedCount", "--poisson-shrinkage by-expected-count"),
        ("PoissonShrinkage", "--poisson-shrinkage"),
        ("PriorPrecision", "--prior-precision"),
        ("Prior.Jeffreys", "--prior jeffreys"),
        ("Prior.Normal", "--prior normal"),
    ];

    public static string AsArguments(string message) => AsArguments(message, Spellings);

    public static string AsArguments(string message, (string Library, string Argument)[] spellings) =>
        spellings.Aggregate(message, (result, spelling) => result.Replace(spelling.Library, spelling.Argument, StringComparison.Ordinal));
}
