using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Predicting;
using MathNet.Numerics;

namespace BayesGlm.Inference.Building;

/// <summary>Draws all that a fit keeps from the maximum of a model with group effects.</summary>
internal static class GroupedFitBuilder
{
    public static FitState Build(GroupedMode mode, Execution execution)
    {
        (Likelihood likelihood, _, GroupedPosterior posterior, _) = mode;
        Mode plain = mode.Settled;
        SurveyDesign? design = likelihood.Stages is null ? null : StageSandwich.DesignOf(likelihood);
        Estimates estimates = FitBuilder.EstimatesOf(plain, mode.Covariance) with
        {
            Groups = likelihood.Model.Groups is [] ? null : mode.Groups,
            CovarianceSlopes = mode.CovarianceSlopes,
            DegreesOfFreedom = design?.DegreesOfFreedom ?? double.PositiveInfinity,
        };
        Batch rows = AtEffects(mode);
        Evaluation misfit =
            new LogPosterior(rows, mode.Family).Objective(execution).At(mode.Coefficients, wantsMisfit: true);
        FitStatus status = mode.IsMaximum ? plain.Solution.Status : FitStatus.Unconverged;
        var fit = new FitState(likelihood.Model with { Family = mode.Family }, estimates, status)
        {
            Prior = plain.Prior?.Description,
            Integration = new(posterior.IsRestricted, posterior.Nodes, posterior.Penalties.Start - posterior.FixedSize),
            CovarianceName = CovarianceName(mode, design),
            Deviance = misfit.Deviance,
            NullDeviance = FitBuilder.NullDeviance(likelihood, mode.Family, execution),
            Pearson = misfit.Pearson,
            Dispersion = mode.Dispersion,
            ObservationCount = likelihood.ObservationCount,
            Rank = plain.DataRank,
            LogLikelihood = LogLikelihood(mode, misfit.Deviance),
            DroppedRows = likelihood.Rows.Missing,
            Iterations = mode.Summit.Iterations,
            Warnings = [.. likelihood.Warnings(), .. GroupWarnings.Of(mode, design, execution)],
        };
        return SmoothedFitBuilder.WithSmooths(fit, mode, mode.Covariance, rows, execution);
    }

    /// <summary>The rows, with the effects' modes in their offsets.</summary>
    private static Batch AtEffects(GroupedMode mode)
    {
        (Observations data, Batch fitted) = (mode.Likelihood.Data, mode.Unweighted.Rows);
        double[]? offset =
            data.Groups is [] ? fitted.Offset : new GroupRows(data.Groups, mode.Groups).AddTo(fitted.Offset);
        LinearPredictor[] predictors = fitted.Predictors[..mode.Family.Definition.LinearPredictors];
        return new Batch(predictors, data.Responses).WithOffset(offset);
    }

    /// <summary>
    /// Under REML the integral is over the user's coefficients, as in lme4, and a prior is part of it.
    /// </summary>
    private static double? LogLikelihood(GroupedMode mode, double deviance)
    {
        GroupedPosterior posterior = mode.Unweighted;
        double? value = mode.Likelihood.LogLikelihood(mode.Family, deviance, mode.Dispersion) + mode.Adjustment;
        if (!posterior.IsRestricted || posterior.Penalties.Count > 0)
        {
            return value;
        }

        // The change of columns is triangular.
        double volume = posterior.Rows.Design.Basis.Vectors
            .Where((_, j) => !posterior.IsHeld(j))
            .Sum(vector => Constants.LogSqrt2Pi + Math.Log(Math.Abs(vector.MaxBy(entry => entry.Index).Value)));
        return posterior.Population.Prior.IsEmpty ? value + volume : null;
    }

    private static string CovarianceName(GroupedMode mode, SurveyDesign? design) =>
        design is not null ? Invariant($"design-based, from {design}, on {design.DegreesOfFreedom} degrees of freedom")
        : mode.CovarianceSlopes is not null ? "at the estimated variances, with Satterthwaite's degrees of freedom"
        : mode.Unweighted is { IsRestricted: true, HasParts: true } ? "observed information, under REML"
        : mode.Unweighted.IsRestricted ? "at the estimated variances"
        : "observed information in all the parameters";
}
