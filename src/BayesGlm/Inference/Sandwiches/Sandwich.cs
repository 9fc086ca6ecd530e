namespace BayesGlm.Inference.Sandwiches;

/// <summary>A sandwich covariance of the working coefficients, in its two parts.</summary>
/// <param name="OfData">What the variation of the data's scores gives.</param>
/// <param name="OfPrior">What an informative prior adds; null if there is none.</param>
internal sealed record Sandwich(double[] OfData, double[]? OfPrior)
{
    /// <summary>The fit with this covariance in place of its own, these warnings and those of its errors.</summary>
    public FitState ApplyTo(FitState fit, string name, double freedom, IEnumerable<string> warnings)
    {
        double[] covariance = OfData;
        if (OfPrior is not null)
        {
            covariance = [.. OfData];
            Vectors.AddScaled(covariance, 1, OfPrior);
            name += ", with the prior's uncertainty";
        }

        FitState result = fit with
        {
            Estimates = fit.Estimates.WithSandwich(covariance, freedom),
            CovarianceName = Invariant($"{name}, on {freedom:G10} degrees of freedom"),
        };
        string[] added = [.. warnings, .. SandwichWarnings.OfErrors(result, this)];
        return result with { Warnings = [.. fit.Warnings.Union(added)] };
    }
}
