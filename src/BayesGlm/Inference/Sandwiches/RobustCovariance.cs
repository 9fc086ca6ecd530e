using BayesGlm.Inference.Checks;
using BayesGlm.Model.Streaming;

namespace BayesGlm.Inference.Sandwiches;

/// <summary>
/// The heteroscedasticity-consistent covariances of White (1980) and MacKinnon and White (1985), for independent rows.
/// </summary>
internal static class RobustCovariance
{
    public const string Work = "A sandwich covariance";

    public static FitState Of(GlmFit fit, Dataset data, SandwichKind kind)
    {
        var hat = new HatMatrix(fit, data, Work, RequireSuitable(fit, kind));
        return From(RobustSums.Of(fit, [hat], Execution.Default), fit, kind, hat.Rows.Likelihood, Execution.Default);
    }

    public static FitState Of(GlmFit fit, DataSource source, SandwichKind kind, Execution execution)
    {
        double power = RequireSuitable(fit, kind);
        HatMatrix.RequireSuitable(fit, Work);
        return new KnownSource(fit.State.Model, source).Read(execution, rows =>
        {
            FittedData.Require(fit.State, rows, Work, execution);
            return From(new SumRobustly(fit.State, power).Over(rows, execution), fit, kind, rows, execution);
        });
    }

    /// <summary>Throws for whatever is wrong without any rows, and gives the power of the hat matrix.</summary>
    private static double RequireSuitable(GlmFit fit, SandwichKind kind)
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

        return fit.ResidualDegreesOfFreedom > 0 ? power : throw GlmException.Of(
            $"{Work} needs residuals, but there are no more observations than coefficients.",
            $"Give one row for each trial, or drop terms.");
    }

    private static FitState From(RobustSums sums, GlmFit fit, SandwichKind kind, Likelihood rows, Execution execution)
    {
        if (sums.Undefined is { } row)
        {
            throw GlmException.Of(
                $"{kind} is not defined, because {row} has a leverage of 1:",
                $"it alone decides a coefficient. Merge its level with another, or use HC1.");
        }

        (FitState state, double freedom) = (fit.State, fit.ResidualDegreesOfFreedom);
        double[] inverse = HatMatrix.InverseInformationOf(state, Work);
        Vectors.Scale(sums.Middle, kind == SandwichKind.HC1 ? (freedom + fit.Rank) / freedom : 1);
        var sandwich = new Sandwich(
            ScoreProducts.Sandwich(sums.Middle, inverse, state.Estimates.Point.Length, execution),
            PriorUncertainty.Of(state, inverse, sums.Information, execution));
        string[] ofPrior = PriorWeight.Warnings(state, sandwich.OfPrior, rows, execution);
        return sandwich.ApplyTo(state, $"sandwich ({kind})", freedom, [.. SandwichWarnings.OfRows(sums), .. ofPrior]);
    }
}
