using BayesGlm.Formulas;

namespace BayesGlm.Inference.Checks;

/// <summary>The experience of rows that are in memory, or of one batch of a source.</summary>
internal sealed class HeldExperience : Experience
{
    /// <summary>Rates that differ by less are one rate, divided by different exposures.</summary>
    public const double Rounding = 1e-12;

    private readonly DesignEncoding encoding;
    private readonly Dataset source;
    private readonly RowSelection selection;
    private readonly double[] exposures, expected;
    private readonly double[][] amounts;

    public HeldExperience(ObservedRows rows)
        : base(rows.Likelihood)
    {
        Likelihood likelihood = rows.Likelihood;
        (encoding, source, selection) = (likelihood.Model.Encoding, likelihood.Source, likelihood.Rows);
        (double[][] totals, double[] weights) = likelihood.WeighedResponses;
        (exposures, expected) = (new double[rows.Count], new double[rows.Count]);
        double[] variances = new double[rows.Count], ones = [.. Enumerable.Repeat(1.0, rows.Count)];
        double[]? ofRows = !HasExposure ? null : likelihood.Exposure ?? [.. likelihood.Data.Offset!.Select(Math.Exp)];
        double[]? sampling = likelihood.Model.Weights?.Kind == WeightKind.Sampling ? likelihood.RowWeights : null;
        for (int i = 0; i < rows.Count; i++)
        {
            (double weight, double mean) = (weights[i], rows.Parts[0].Means[i]);
            exposures[i] = weight * (ofRows?[i] ?? 1);
            expected[i] = weight * mean;
            double precision = weight / likelihood.Data.Responses.Weights[i];
            variances[i] = weight * (sampling?[i] ?? precision) * rows.Variance(i);
        }

        amounts = [ones, likelihood.Frequencies ?? ones, exposures, totals[0], expected, variances];
    }

    public Pools ByRate => field ??= Keyed([.. expected.Zip(exposures, (mean, amount) => mean / amount)], Rounding);

    protected override double? ChanceAbove => ByRate.ChanceAbove(HasTrials);

    /// <summary>A column of some rows' data, or a factor that their formula makes, in the rows in use.</summary>
    public static Variable ColumnOf(string name, DesignEncoding encoding, Dataset source, RowSelection selection)
    {
        bool isCall = !source.Contains(name)
            && Array.Exists(encoding.Compiled.Predictors, variable => variable.IsFactor && variable.Name == name);
        Variable column = isCall ? encoding.FactorOf(name, source, selection.Unused(source.RowCount))
            : source.Stored(name) is { HasOwnLabels: false, Variable: NumericVariable plain } ? plain
            : source.Labels(name);
        return selection.Take(column);
    }

    public override (string[]? Levels, Pools Pools) ByColumn(string name)
    {
        Variable column = ColumnOf(name, encoding, source, selection);
        return column is FactorVariable factor
            ? (factor.Levels, Keyed(Array.ConvertAll(factor.Codes, code => code < 0 ? double.NaN : code), 0))
            : (null, Keyed(((NumericVariable)column).Values, tolerance: 0));
    }

    protected override Pools ForBins(int bins) => ByRate;

    private Pools Keyed(double[] keys, double tolerance) => new(keys, keys, amounts, tolerance);
}
