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
        IRows rows = posterior.Rows
            .Select(new FirstPredictors(mode.Family.Definition.LinearPredictors))
            .Select(new AtEffects(mode.Groups with { Crossings = [] }), likelihood);
        Evaluation misfit =
            new LogPosterior(rows, mode.Family).Objective(execution).At(mode.Coefficients, wantsMisfit: true);
        FitStatus status = mode.IsMaximum ? plain.Solution.Status : FitStatus.Unconverged;
        var fit = new FitState(likelihood.Model with { Family = mode.Family }, estimates, status)
        {
            Prior = plain.Prior?.Description,
            Integration = new(posterior.IsRestricted, posterior.Nodes, posterior.Penalties.Start - posterior.FixedSize),
            CovarianceName = CovarianceName(mode, design),
            Deviance = misfit.Deviance,
            NullDeviance = NullModel.Deviance(likelihood, mode.Family, execution),
            Pearson = misfit.Pearson,
            Dispersion = mode.Dispersion,
            ObservationCount = likelihood.ObservationCount,
            Rank = plain.DataRank,
            LogLikelihood = LogLikelihood(mode, misfit.Deviance),
            Dropped = likelihood.Dropped,
            Iterations = mode.Summit.Iterations,
            Warnings = [.. likelihood.Warnings(), .. GroupWarnings.Of(mode, design, execution)],
        };
        return SmoothedFitBuilder.WithSmooths(fit, mode, mode.Covariance, rows, execution);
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
        double volume = posterior.Rows.Shape.Design.Basis.Vectors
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

    /// <summary>The data's own responses, with the effects' modes in the offsets.</summary>
    private sealed record AtEffects(GroupEstimates Effects) : DataChange
    {
        public override Batch Apply(Batch rows, Likelihood data)
        {
            GroupFactor[] groups = data.Data.Groups;
            double[]? offset = groups is [] ? rows.Offset : new GroupRows(groups, Effects).AddTo(rows.Offset);
            return new Batch(rows.Predictors, data.Data.Responses).WithOffset(offset);
        }
    }
}
