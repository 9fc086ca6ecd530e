namespace BayesGlm.Inference.Checks;

/// <summary>
/// Score tests against a random mean, with leverage making up for the fitted coefficients (Dean 1992). Unlike a
/// chi-square test of Pearson's statistic, they hold their level when counts are small.
/// </summary>
internal static class Overdispersion
{
    private const string Work = "The test for overdispersion";

    /// <summary>A statistic beyond the first is clear evidence; one below the second is none at the 5% level.</summary>
    private const double Clear = 3, Significant = 1.645;

    public static OverdispersionTest Test(GlmFit fit, Dataset data)
    {
        Family family = fit.Family;
        string? objection = family switch
        {
            { HasParts: true } => $"the parts of this {family.Name} model have their own say in the variance. "
                + "Compare Poisson with negative binomial counts, or read the quantile residuals",
            { EstimatesSize: true } => "an estimated size absorbs it. Test the Poisson fit",
            { Definition.IsForCounts: false } =>
                $"the {family.Name} family has no variance of its own to exceed. Read the fit's Dispersion",
            _ when fit.State.Model.IsDesignBased =>
                "it cannot honour sampling weights, clusters or strata. "
                + "Design-based standard errors allow for overdispersion already",
            _ when fit.ResidualDegreesOfFreedom <= 0 => "there are no more observations than coefficients. Drop terms",
            _ => null,
        };
        if (objection is not null)
        {
            throw GlmException.Of($"{Work} does not apply: {objection}.");
        }

        var hat = new HatMatrix(fit, data, Work);
        double score = 0, variance = 0;
        (int Row, double Score) largest = (0, 0);
        for (int i = 0; i < hat.Rows.Count; i++)
        {
            (double own, double spread) = family.Definition.HasTrials ? OfShares(hat, i) : OfCount(hat, i);
            score += hat.Rows.Copies(i) * own;
            variance += hat.Rows.Copies(i) * spread;
            largest = own > largest.Score ? (i, own) : largest;
        }

        if (!(variance > 0))
        {
            throw GlmException.Of(
                $"{Work} needs rows with more than one trial,",
                $"since a single trial cannot vary more than its probability says.",
                $"Group the rows, or give Clusters.");
        }

        double statistic = score / Math.Sqrt(variance);
        double withoutLargest = (score - largest.Score) / Math.Sqrt(variance);
        List<string> warnings = [.. fit.Warnings];
        if (statistic > Clear && withoutLargest < Significant)
        {
            string row = hat.Rows.Likelihood.Rows.Name(largest.Row);
            warnings.Add($"The evidence of overdispersion comes from {row} alone. "
                + "Check that row before changing the family.");
        }

        if (statistic < -Clear)
        {
            warnings.Add("The counts vary clearly less than the family implies, "
                + "which this one-sided test does not count against it. "
                + "The family's standard errors are too large; a quasi-family estimates the dispersion.");
        }

        return new(fit.PearsonStatistic / fit.ResidualDegreesOfFreedom, statistic, [.. warnings]);
    }

    /// <summary>The score for more variance in proportion to μ², and its variance. For Poisson, 1 / size = 0.</summary>
    private static (double Score, double Variance) OfCount(HatMatrix hat, int row)
    {
        double precision = hat.Rows.Precision(row);
        double mean = precision * hat.Rows.Parts[0].Means[row];
        double miss = (precision * hat.Rows.Response(row, 0)) - mean;
        double alpha = hat.Rows.Fit.Family.VarianceFunction.T / precision;
        double excess = 1 + (alpha * mean);
        double expected = mean * excess * (1 - ((1 + alpha) * hat.Leverage(row)));
        double square = (miss * miss) - ((1 + (2 * alpha * mean)) * miss) - expected;
        return (square / (excess * excess), 2 * (1 + alpha) * mean * mean / (excess * excess));
    }

    /// <summary>
    /// The score against a beta-binomial or a Dirichlet-multinomial, Σ y(y − 1) / p − n(n − 1), and its variance.
    /// </summary>
    private static (double Score, double Variance) OfShares(HatMatrix hat, int row)
    {
        ObservedRows rows = hat.Rows;
        double trials = rows.Precision(row), first = rows.Parts[0].Means[row];
        if (trials <= 1 + 1e-9)
        {
            return (0, 0);
        }

        // Categories that separation has ruled out do not count.
        double[] probabilities = rows.Parts.Length > 1
            ? Array.ConvertAll(rows.Parts, part => part.Means[row])
            : [first, 1 - first];
        int[] possible = [.. Enumerable.Range(0, probabilities.Length).Where(h => probabilities[h] > 0)];
        double pearson = rows.Parts.Sum(part => part.Pearsons[row]) / rows.Copies(row);
        double score = trials * (pearson + 1 - possible.Sum(h => rows.Response(row, h) / probabilities[h]));
        return (score + ((trials - 1) * hat.Leverage(row)), 2 * trials * (trials - 1) * (possible.Length - 1));
    }
}
