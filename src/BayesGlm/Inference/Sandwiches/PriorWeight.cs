using BayesGlm.Fitting;
using BayesGlm.Fitting.Search;

namespace BayesGlm.Inference.Sandwiches;

/// <summary>
/// A sandwich or a bootstrap frees the errors from the family's variance, but that variance still weighs the data
/// against a prior. Overdispersed data then count for too much.
/// </summary>
internal static class PriorWeight
{
    /// <summary>
    /// Data are clearly overdispersed if they have this multiple of the model's variance, at this level of
    /// significance.
    /// </summary>
    private const double LeastRatio = 1.5, Significance = 0.001;

    /// <summary>It matters if the right dispersion would raise the prior's share in a coefficient this much.</summary>
    private const double MaterialShare = 0.05;

    /// <summary>The warning for a mode, if it needs one.</summary>
    public static string[] Warnings(Mode mode, Execution execution)
    {
        (Likelihood likelihood, Solution solution) = (mode.Likelihood, mode.Solution);
        if (!IsOverdispersed(mode, execution) || PriorUncertainty.Of(mode, execution) is not { } ofPrior)
        {
            return [];
        }

        double[] covariance = solution.Information!.Inverse();
        Vectors.Scale(covariance, mode.Dispersion);
        bool[] aliased = mode.Identification.Aliased;
        var estimates = new Estimates(solution.Posterior.Basis, solution.Point, covariance, aliased);
        ModelSpecification model = likelihood.Model with { Family = mode.Family };
        return Warnings(estimates, ofPrior, likelihood with { Model = model }, execution);
    }

    /// <summary>The warning for a fit and its rows, given the part of its covariance that is the prior's.</summary>
    public static string[] Warnings(FitState fit, double[]? ofPrior, Likelihood likelihood, Execution execution)
    {
        return ofPrior is not null && IsOverdispersed(likelihood, fit.Pearson, fit.ResidualDegreesOfFreedom, execution)
            ? Warnings(fit.Estimates, ofPrior, likelihood with { Model = fit.Model }, execution)
            : [];
    }

    private static string[] Warnings(Estimates estimates, double[] ofPrior, Likelihood likelihood, Execution execution)
    {
        // A prior that conflicts with the data raises Pearson's statistic too, so the data are fitted alone.
        if (WithoutPrior(likelihood, execution) is not { } plain || !IsOverdispersed(plain, execution))
        {
            return [];
        }

        double ratio = plain.Solution.Pearson / plain.ResidualDegreesOfFreedom / likelihood.Model.Dispersion.Value;
        double[] parts = estimates.StandardErrorsUnder(ofPrior);
        double[] wholes = estimates.StandardErrorsUnder(estimates.ModelCovariance ?? estimates.Covariance);
        bool matters = Enumerable.Range(0, parts.Length)
            .Where(estimates.IsFinite)
            .Select(j => Math.Pow(parts[j] / wholes[j], 2))
            .Any(share => (ratio * share / ((ratio * share) + 1 - share)) - share > MaterialShare);
        if (!matters)
        {
            return [];
        }

        return
        [
            Invariant($"The data have {ratio:G3} times the variance that the model gives them, ")
                + "so they count for too much against the prior: "
                + "the estimates are shrunk too little, and their intervals can be wider than the prior's. "
                + likelihood.Model.Family.Definition.OverdispersionRemedy,
        ];
    }

    private static Mode? WithoutPrior(Likelihood likelihood, Execution execution)
    {
        try
        {
            return ModeFinder.Find(likelihood.WithoutCorrelation, null, execution);
        }
        catch (ConvergenceException)
        {
            return null;
        }
    }

    private static bool IsOverdispersed(Mode mode, Execution execution) =>
        IsOverdispersed(mode.Likelihood, mode.Solution.Pearson, mode.ResidualDegreesOfFreedom, execution);

    private static bool IsOverdispersed(Likelihood likelihood, double pearson, double freedom, Execution execution)
    {
        Dispersion dispersion = likelihood.Model.Dispersion;
        if (dispersion.IsEstimated || freedom <= 0 || likelihood.Model.Family.Definition.IsOrdered)
        {
            return false;
        }

        double statistic = pearson / dispersion.Value;
        return statistic > LeastRatio * freedom
            && Tails.ChiSquareUpper(statistic, freedom) < Significance
            && !AreSingleTrials(likelihood, execution);
    }

    /// <summary>A single trial cannot vary more than its probability says.</summary>
    private static bool AreSingleTrials(Likelihood likelihood, Execution execution) =>
        likelihood.Model.Family.Definition.HasTrials && likelihood.Sum(new SeveralTrials(), execution) is [0];

    /// <summary>The number of rows whose observations have more than one trial.</summary>
    private sealed record SeveralTrials : DataSum
    {
        public override BatchContents Reads() => BatchContents.Responses;

        public override double[] Of(Likelihood rows, Execution execution)
        {
            double[]? copies = rows.Model.Weights?.Kind == WeightKind.Precision ? null : rows.RowWeights;
            return [rows.Data.Responses.Weights.Index().Count(row => row.Item > (copies?[row.Index] ?? 1))];
        }
    }
}
