using BayesGlm.Families;
using BayesGlm.Predicting;

namespace BayesGlm.Inference.Checks;

/// <summary>
/// How one response, or one of its categories, meets its mean in each row. Weights of every kind are included.
/// </summary>
/// <param name="Linear">η; for a category, the log of its probability.</param>
/// <param name="Means">The means.</param>
/// <param name="Deviances">The shares in the deviance.</param>
/// <param name="Pearsons">The shares in Pearson's statistic.</param>
/// <param name="Scores">The slopes of the log-likelihood in η, at unit dispersion.</param>
/// <param name="Information">Their variances.</param>
internal sealed record RowMisfits(
    double[] Linear, double[] Means, double[] Deviances, double[] Pearsons, double[] Scores, double[] Information);

/// <summary>Rows with responses, fitted or held out, set against a fit.</summary>
internal sealed class ObservedRows
{
    /// <summary>A row of a fit on the boundary may be this far outside η's range through rounding.</summary>
    private const double Rounding = 1e-9;

    private readonly bool isHeldOut;

    private ObservedRows(GlmFit fit, Likelihood likelihood, bool isHeldOut)
    {
        Fit = fit;
        this.isHeldOut = isHeldOut;
        Likelihood = likelihood;
        (DesignMatrix x, RowTotals responses, double[]? offset) = Likelihood.Data;
        var rows = PredictionRows.Of(fit.State.Estimates.Dependencies, x, offset, null, fit.State.Estimates.Basis)
            .With(Likelihood.Data.Groups, fit.State.Estimates.Groups);
        if (rows.IsUnknown?.IndexOf(true) is >= 0 and int unknown)
        {
            throw GlmException.Of(
                $"The mean of {Likelihood.Rows.Name(unknown)} would depend on an aliased coefficient,",
                $"so the fit says nothing about it.",
                $"Leave that row out.");
        }

        double[][] linear = fit.Predictor.Linear(rows);
        OfParts = fit.Family.HasParts ? new(fit, Likelihood, linear) : null;
        var parts = OfParts is null
            ? fit.Family.Definition.Split(fit.Family, responses, linear)
            : FamilyDefinition.AsCounts(responses, OfParts.Probabilities);
        Parts = parts is []
            ? [OfParts!.Whole]
            : [.. parts.Select(part => Compare(part.Family, part.Responses, part.Linear))];
    }

    public GlmFit Fit { get; }

    public Likelihood Likelihood { get; }

    /// <summary>One for each of a row's means.</summary>
    public RowMisfits[] Parts { get; }

    /// <summary>Null unless the family has parts or thresholds.</summary>
    public PartRows? OfParts { get; }

    public int Count => Likelihood.Data.Rows;

    public double Deviance => (OfParts is null ? Parts : [OfParts.Whole]).Sum(part => Vectors.Sum(part.Deviances));

    /// <summary>
    /// Any rows. They need no column of clusters or strata, but a gap in one drops its row, as in the fit.
    /// </summary>
    public static ObservedRows Any(GlmFit fit, Dataset data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return Any(fit, LikelihoodBuilder.ForRows(fit.State.Model.WithDesignIn(data), data));
    }

    /// <summary>Any rows that are encoded already, such as a batch of a source.</summary>
    public static ObservedRows Any(GlmFit fit, Likelihood rows) => new(fit, rows, isHeldOut: true);

    /// <summary>
    /// The rows of the fit, in any order; throws if these are others. The message begins with the name of the work.
    /// </summary>
    public static ObservedRows Fitted(GlmFit fit, Dataset data, string work)
    {
        ArgumentNullException.ThrowIfNull(data);
        ObservedRows rows = Own(fit, LikelihoodBuilder.ForRows(fit.State.Model, data));
        FittedData.Require(fit.State, rows.Likelihood.ObservationCount, rows.Deviance, rows.DevianceRounding, work);
        return rows;
    }

    /// <summary>Rows that are said to be among the fit's own, which <see cref="FittedData"/> checks.</summary>
    public static ObservedRows Own(GlmFit fit, Likelihood rows) => new(fit, rows, isHeldOut: false);

    /// <summary>How many identical observations a row stands for.</summary>
    public double Copies(int row) => Likelihood.Frequencies?[row] ?? 1;

    /// <summary>The part of a row's weight that leaves its variance alone: a frequency or a sampling weight.</summary>
    public double Multiplicity(int row) =>
        Likelihood.Model.Weights is { Kind: not WeightKind.Precision } ? Likelihood.RowWeights![row] : 1;

    /// <summary>The trials or the precision weight of one observation.</summary>
    public double Precision(int row) => Likelihood.Data.Responses.Weights[row] / Multiplicity(row);

    /// <summary>The response; for a binomial or a category, the proportion.</summary>
    public double Response(int row, int part) =>
        Likelihood.Data.Responses.Totals[part][row] / Likelihood.Data.Responses.Weights[row];

    /// <summary>The variance of a response, at any precision weight that its totals do not hold.</summary>
    public double Variance(int row) =>
        OfParts?.Variance(row) ?? (Fit.Dispersion * Math.Max(Fit.Family.Variance(Parts[0].Means[row]), 0));

    /// <summary>How far the fit's own deviance may be out, where the terms of its working columns cancel.</summary>
    public double DevianceRounding()
    {
        Estimates estimates = Fit.State.Estimates;
        static Entry[] Absolute(Entry[] vector) =>
            Array.ConvertAll(vector, entry => entry with { Value = Math.Abs(entry.Value) });
        Basis sizes = estimates.Basis with { Vectors = Array.ConvertAll(estimates.Basis.Vectors, Absolute) };
        double[] terms = new double[Count];
        foreach (double[] point in estimates.Point.Chunk(Math.Max(sizes.Columns, 1)))
        {
            Likelihood.Data.Design.AddAbsoluteProduct(sizes.ToUser(Array.ConvertAll(point, Math.Abs)), terms);
        }

        Vectors.Scale(terms, MathNet.Numerics.Precision.PositiveDoublePrecision);
        return Parts.Sum(part =>
            terms.Select((error, i) => error * ((2 * Math.Abs(part.Scores[i])) + (error * part.Information[i]))).Sum());
    }

    private RowMisfits Compare(Family family, RowTotals responses, double[] linear)
    {
        double scale = family.MeanFunction.IsBounded ? Vectors.Largest(Array.FindAll(linear, double.IsFinite)) : 0;
        double[][] found = PredictorPass.Collect(
            Batch.WithKnownPredictor([.. linear.Select((value, i) => Inside(family, value, scale, i))], responses),
            family.Density(),
            [],
            Execution.Default,
            block => block.Deviance,
            block => block.Pearson,
            block => block.Score(0),
            block => block.Curvature(0, 0));

        // The limit of a separated fit can rule out what another row then shows.
        for (int i = 0; i < Count; i++)
        {
            if (double.IsInfinity(linear[i]) && !(found[0][i] < Math.Sqrt(MeanFunction.InfinityStandIn)))
            {
                found[0][i] = found[1][i] = double.PositiveInfinity;
            }
        }

        double[] means = [.. linear];
        family.MeanFunction.ToMeans(means);
        return new(linear, means, found[0], found[1], found[2], found[3]);
    }

    /// <summary>η as the family's kernel can take it: finite, and strictly within its range.</summary>
    private double Inside(Family family, double linear, double scale, int row)
    {
        (double lower, double upper) = family.MeanFunction.PredictorRange;
        if (linear < lower - (Rounding * scale) || linear > upper + (Rounding * scale))
        {
            string remedy = isHeldOut
                ? "Leave that row out, or use a link that keeps the mean inside."
                : "Give the data that the model was fitted to.";
            throw GlmException.Of(
                $"The {family.Link} link puts the mean of {Likelihood.Rows.Name(row)}",
                $"outside the range of the {family.Name} family. {remedy}");
        }

        const double Gap = 1 / MeanFunction.InfinityStandIn;
        double least = Math.Max(Math.BitIncrement(lower + Gap), -MeanFunction.InfinityStandIn);
        double most = Math.Min(Math.BitDecrement(upper - Gap), MeanFunction.InfinityStandIn);
        return Math.Clamp(linear, least, most);
    }
}
