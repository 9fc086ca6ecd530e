namespace BayesGlm.Draws.Predictive;

/// <summary>
/// The observations that a predictive check replicates: one for each row in use, or as many as its frequency.
/// </summary>
internal sealed class CheckedData
{
    public const string Work = "Predictive checks";

    /// <summary>Frequencies could ask for any number. So many take 400 MB in each replicate.</summary>
    private const double MostObservations = 5e7;

    public CheckedData(ModelSpecification model, Dataset data, int category)
    {
        // A replicate follows no design, so held-out rows need not name theirs.
        Likelihood = LikelihoodBuilder.ForRows(model with { Clusters = null, Strata = null }, data);
        (double[][] totals, double[] weights) = Likelihood.Data.Responses;
        bool arePowers = model.Family is { HasParts: true, Definition.IsForRates: true };
        double[]? copies = model.Weights?.Kind == WeightKind.Precision && !arePowers ? null : Likelihood.RowWeights;
        bool hasTrials = model.Family.Definition.HasTrials;
        Rows = Likelihood.Frequencies is { } frequencies ? Repeated(frequencies) : null;
        Precisions = ForEach(row => hasTrials ? Trials(row) : weights[row] / Copies(row));

        // Dividing a weight out again may leave a whole response a rounding error away.
        Responses = ForEach(row => hasTrials
            ? Snapped(totals[category][row] / Copies(row), 1e-7)
            : Snapped(totals[0][row] / weights[row], 1e-15));
        HasFractionalCounts = model.Family.Definition.IsForCounts && Responses.Where((response, i) =>
            !double.IsInteger(hasTrials ? response : Snapped(response * Precisions[i], 1e-7))).Any();

        double Copies(int row) => copies?[row] ?? 1;

        double Trials(int row) => Whole(weights[row] / Copies(row), row, "trials");
    }

    public Likelihood Likelihood { get; }

    /// <summary>Each observation's place among the rows in use; null if there is one for each.</summary>
    public int[]? Rows { get; }

    /// <summary>An amount or a count, a binomial's successes, or the count of a category.</summary>
    public double[] Responses { get; }

    /// <summary>The precision weights or the trials.</summary>
    public double[] Precisions { get; }

    public bool HasFractionalCounts { get; }

    private static double Snapped(double value, double tolerance) =>
        Math.Abs(value - Math.Round(value)) <= tolerance * Math.Abs(value) ? Math.Round(value) : value;

    private double[] ForEach(Func<int, double> ofRow) =>
        [.. (Rows ?? Enumerable.Range(0, Likelihood.Data.Rows)).Select(ofRow)];

    private int[] Repeated(double[] frequencies) => Likelihood.ObservationCount <= MostObservations
        ? [.. frequencies.SelectMany((times, row) => Enumerable.Repeat(row, (int)Whole(times, row, "copies")))]
        : throw GlmException.Of(
            $"{Work} replicate each observation, and the {Likelihood.Model.Weights} add up to",
            $"{Likelihood.ObservationCount}, which is over {MostObservations}. Check a part of the rows.");

    private double Whole(double value, int row, string what) => double.IsInteger(Snapped(value, 1e-7))
        ? Math.Round(value)
        : throw GlmException.Of(
            $"{Work} need a whole number of {what}, but {Likelihood.Rows.Name(row)} has {value:G7}.",
            $"Correct that row or its weight.");
}
