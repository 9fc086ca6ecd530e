using BayesGlm.Inference.Checks;

namespace BayesGlm.Inference.Sandwiches;

/// <summary>
/// The heteroscedasticity-consistent covariances of White (1980) and MacKinnon and White (1985), for independent rows.
/// </summary>
internal static class RobustCovariance
{
    public static FitState Of(GlmFit fit, Dataset data, SandwichKind kind)
    {
        double power = kind switch
        {
            SandwichKind.HC0 or SandwichKind.HC1 => 0,
            SandwichKind.HC2 => 0.5,
            SandwichKind.HC3 => 1,
            _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "There is no such kind of sandwich."),
        };
        if (fit.State.Model.IsDesignBased)
        {
            throw GlmException.Of(
                $"This fit has sampling weights, clusters or strata,",
                $"so its covariance is a sandwich already, and one that follows the design. Use the fit as it is.");
        }

        if (kind == SandwichKind.HC2)
        {
            fit.State.Model.RequireNoParts("HC2", "Use HC1 or HC3, which need no square root of the leverage.");
        }

        double freedom = fit.ResidualDegreesOfFreedom;
        if (freedom <= 0)
        {
            throw GlmException.Of(
                $"A sandwich covariance needs residuals, but there are no more observations than coefficients.",
                $"Give one row for each trial, or drop terms.");
        }

        var hat = new HatMatrix(fit, data, "A sandwich covariance", power);
        if (Array.FindIndex(hat.Scores[0], double.IsNaN) is >= 0 and int alone)
        {
            throw GlmException.Of(
                $"{kind} is not defined, because {hat.Rows.Likelihood.Rows.Name(alone)} has a leverage of 1:",
                $"it alone decides a coefficient. Merge its level with another, or use HC1.");
        }

        var products = new ScoreProducts(hat.Posed, hat.Scores, Execution.Default);
        double inflation = kind == SandwichKind.HC1 ? (freedom + fit.Rank) / freedom : 1;
        products.AddRows(row => inflation * hat.Rows.Copies(row));
        var sandwich = new Sandwich(products.Sandwich(hat.InverseInformation), PriorUncertainty.Of(hat));
        string[] ofPrior = PriorWeight.Warnings(fit.State, sandwich.OfPrior, hat.Rows.Likelihood, Execution.Default);
        string[] warnings = [.. SandwichWarnings.OfRows(hat), .. ofPrior];
        return sandwich.ApplyTo(fit.State, $"sandwich ({kind})", freedom, warnings);
    }
}
