using BayesGlm.Fitting;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// The rows on which draws are fitted. Every row term is linear in the row's totals, so rows with the same predictors
/// are fitted as one, whose totals are the sum of theirs.
/// </summary>
internal sealed class DrawRows
{
    /// <summary>With so few columns, the vector products outrun the bookkeeping of factors' cells.</summary>
    private const int MostDenseColumns = 16;

    /// <summary>The row to which each point of the support adds.</summary>
    private readonly int[] rowOfPoint;

    public DrawRows(Mode mode, BootstrapOptions options)
    {
        ModelSpecification model = mode.Likelihood.Model;
        Grouping? patterns = MayMerge(model) ? Repeats(mode.Likelihood.Data) : null;
        Weighting = new(mode.Likelihood, options, patterns);
        Batch = mode.Solution.Posterior.Whole;
        PriorTotals = mode.Prior?.PseudoData?.At(mode.Solution.Posterior.Dispersion);
        AreOnlyScaled = patterns is null && PriorTotals is null && Weighting.IsByRow && !model.IsCorrelated;
        rowOfPoint = Weighting.Support.Rows;
        if (patterns is not null)
        {
            // A prior's points follow the data's patterns, and stay apart.
            int dataRows = Batch.Observed.Rows;
            var rows = Grouping.By(Batch.Rows, row => row < dataRows ? patterns.Numbers[row] : row);
            Batch merged = Batch.Take(rows.Firsts(), Batch.Responses.SumBy(rows));
            Batch = merged with { Observed = Batch.Observed.SumBy(patterns) };
            PriorTotals = PriorTotals?.SumBy(rows);
            rowOfPoint = Array.ConvertAll(rowOfPoint, row => patterns.Numbers[row]);
        }

        WorkingDesign design = Batch.Design;
        if (design.Factors is not [] && design.Columns <= MostDenseColumns && !model.Family.HasParts)
        {
            Batch = Batch.WithDesign(design.AllDense());
        }
    }

    public Weighting Weighting { get; }

    /// <summary>The rows with their own weights.</summary>
    public Batch Batch { get; }

    /// <summary>What the prior, as stated, adds to each row.</summary>
    public RowTotals? PriorTotals { get; }

    /// <summary>Whether each row's term in a draw is the full fit's times one multiplier.</summary>
    public bool AreOnlyScaled { get; }

    /// <summary>
    /// Correlated rows keep their own residuals, and a density with parts is not linear in the response.
    /// </summary>
    public static bool MayMerge(ModelSpecification model) => !model.IsCorrelated && model.Family.Definition.Parts is [];

    /// <summary>Writes a draw's totals into a batch: the reweighted data's, and those with a prior's.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Reweight(double[] multipliers, RowTotals? prior, Batch drawn)
    {
        RowTotals points = Weighting.Support.Totals, data = drawn.Observed, both = drawn.Responses;
        Gather(multipliers, points.Weights, data.Weights, prior?.Weights, both.Weights);
        for (int h = 0; h < points.Totals.Length; h++)
        {
            Gather(multipliers, points.Totals[h], data.Totals[h], prior?.Totals[h], both.Totals[h]);
        }
    }

    /// <summary>The rows by their predictors and offset, if that at least halves their number.</summary>
    private static Grouping? Repeats(Observations data)
    {
        var patterns = Patterns.Of(data.Design);
        Grouping? repeats = patterns.Count > data.Rows / 2
            ? null
            : Grouping.By(data.Rows, row => (patterns[row], data.Offset?[row] ?? 0));
        return repeats?.Count <= data.Rows / 2 ? repeats : null;
    }

    [MethodImpl(Lanes.Kernel)]
    private void Gather(
        double[] multipliers, double[] ofPoints, Span<double> ofData, double[]? ofPrior, Span<double> ofBoth)
    {
        ofData.Clear();
        Support.AddAt(rowOfPoint, multipliers, ofPoints, ofData);
        if (ofPrior is not null)
        {
            ofPrior.CopyTo(ofBoth);
            Vectors.AddScaled(ofBoth[..ofData.Length], 1, ofData);
        }
    }
}
