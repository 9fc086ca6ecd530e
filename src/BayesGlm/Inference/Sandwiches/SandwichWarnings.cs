namespace BayesGlm.Inference.Sandwiches;

/// <summary>
/// Where a sandwich is too small. It measures how scores vary between units, and at the estimates a unit that alone
/// decides a coefficient has a score of 0 for it, whatever its responses were.
/// </summary>
internal static class SandwichWarnings
{
    /// <summary>A sandwich's variance below this share of the model's is what rounding leaves of 0.</summary>
    public const double Vanishing = 1e-12;

    /// <summary>Where the prior gives this share of the model's variance, the data's part is hardly missed.</summary>
    private const double MostlyPrior = 0.8;

    /// <summary>
    /// Of a design-based fit, given the most that its covariance's rank can be without a prior's part.
    /// </summary>
    public static IEnumerable<string> OfDesign(
        FitState fit, Likelihood likelihood, SurveyUnits survey, double mostRank, bool hasPrior, Execution execution)
    {
        if (mostRank < fit.Rank)
        {
            string limit = hasPrior
                ? "and the rest is the prior's alone: "
                    + "a test of more restrictions than that together may give far too small a p-value. "
                : "so no more restrictions than that can be tested together. ";
            yield return Invariant($"{survey} give the covariance of {fit.Rank} coefficients ")
                + Invariant($"a rank of at most {mostRank:G10}, {limit}")
                + $"The errors of terms that vary only between {survey.UnitName}s may be far too small.";
        }

        string[] terms = [.. LoneTerms.Names(likelihood, execution)];
        if (terms.Length > 0)
        {
            yield return $"A level or value of {Quoted.List(terms)} occurs in only one {survey.UnitName}, "
                + "whose own variation design-based errors cannot see. "
                + "The errors of the coefficients and predictions that rest on it are too small: do not test them.";
        }
    }

    /// <summary>Of a sandwich over independent rows that does not correct for leverage.</summary>
    public static IEnumerable<string> OfRows(RobustSums sums)
    {
        if (sums.Alone > 0)
        {
            string others = sums.Alone == 1 ? "" : Invariant($" and {sums.Alone - 1} more");
            yield return $"The leverage is 1 in {sums.FirstAlone}{others}, "
                + "where the residual is 0 whatever the response. "
                + "The sandwich's errors are too small for the coefficients and predictions that rest on such a row.";
        }
    }

    /// <summary>Of any sandwich: the errors that are 0 but for rounding, or would be without the prior.</summary>
    public static IEnumerable<string> OfErrors(FitState fit, Sandwich sandwich)
    {
        Estimates estimates = fit.Estimates;
        double[] errors = estimates.StandardErrorsUnder(estimates.Covariance);
        double[] implied = estimates.StandardErrorsUnder(estimates.ModelCovariance!);
        double[] ofData = sandwich.OfPrior is null ? errors : estimates.StandardErrorsUnder(sandwich.OfData);
        bool IsBelow(double[] values, int j, double share) =>
            estimates.IsFinite(j) && values[j] < Math.Sqrt(share) * implied[j];

        string[] names = [.. fit.Model.CoefficientNames().Where((_, j) => IsBelow(errors, j, Vanishing))];
        if (names.Length > 0)
        {
            yield return $"The standard errors of {Quoted.List(names)} are 0 but for rounding, "
                + "because no residual is left to measure them. Their tests and intervals mean nothing.";
        }

        string[] ofPriorAlone = [.. fit.Model.CoefficientNames()
            .Where((_, j) => IsBelow(ofData, j, Vanishing) && IsBelow(errors, j, MostlyPrior))
            .Except(names)];
        if (ofPriorAlone.Length > 0)
        {
            yield return $"The standard errors of {Quoted.List(ofPriorAlone)} hold only the prior's uncertainty, "
                + "because no residual is left to measure the data's. They are too small.";
        }
    }
}
