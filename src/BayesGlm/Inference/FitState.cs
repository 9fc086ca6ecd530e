using BayesGlm.Families;
using BayesGlm.Inference.Smooths;

namespace BayesGlm.Inference;

/// <summary>All that a fit knows, as plain data that holds none of the rows.</summary>
internal sealed record FitState(ModelSpecification Model, Estimates Estimates, FitStatus Status)
{
    /// <summary>How a summary names the prior; null if there is none.</summary>
    public string? Prior { get; init; }

    /// <summary>Null unless the model was fitted with group effects.</summary>
    public Integration? Integration { get; init; }

    /// <summary>The estimate of a working correlation; null if the model has none.</summary>
    public double? Correlation { get; init; }

    /// <summary>One for each smooth of the encoding.</summary>
    public SmoothEstimates[] Smooths { get; init; } = [];

    /// <summary>The rank, with each smooth at its effective degrees of freedom.</summary>
    public double EffectiveRank => Smooths is []
        ? Rank
        : Estimates.Aliased.Index().Count(each => !each.Item && !IsOfSmooth(each.Index))
            + Smooths.Sum(each => each.Freedom);

    /// <summary>How a summary names the covariance.</summary>
    public required string CovarianceName { get; init; }

    public required double Deviance { get; init; }

    public required double NullDeviance { get; init; }

    public required double Pearson { get; init; }

    public required double Dispersion { get; init; }

    /// <summary>
    /// The likelihood's own dispersion, where <see cref="ModelSpecification.HasResponseDispersion"/>. A file of version
    /// 1 lacks it.
    /// </summary>
    public double? ResponseDispersion { get; init; }

    public required double ObservationCount { get; init; }

    /// <summary>The number of coefficients that the data alone identify.</summary>
    public required int Rank { get; init; }

    public double? LogLikelihood { get; init; }

    public DroppedRows Dropped { get; init; } = DroppedRows.None;

    public int[] BoundaryRows { get; init; } = [];

    public int Iterations { get; init; }

    /// <summary>
    /// What the model and the search for its mode have to warn of. What the status shows is added on reading.
    /// </summary>
    public string[] Warnings { get; init; } = [];

    /// <summary>
    /// The coefficients' standard errors, where they are all that is left of the covariance; otherwise null.
    /// </summary>
    public double[]? StandardErrorsAlone { get; init; }

    /// <summary>Beside those, Satterthwaite's degrees of freedom if the fit had them; otherwise null.</summary>
    public double[]? FreedomsAlone { get; init; }

    /// <summary>
    /// Whether the estimates are an elastic net's. Their standard errors are then all NaN, and the rank counts those
    /// that are not 0.
    /// </summary>
    public bool IsPenalised { get; init; }

    /// <summary>Whether each coefficient has degrees of freedom of its own.</summary>
    public bool HasOwnFreedoms => Estimates.CovarianceSlopes is not null || FreedomsAlone is not null;

    /// <summary>
    /// The coefficients that the data identify, and any dispersion, size, variances and correlations.
    /// </summary>
    public double ParameterCount =>
        EffectiveRank + (Model.Dispersion.IsEstimated ? 1 : 0) + (Model.Family.EstimatesSize ? 1 : 0)
        + (Integration?.Parameters ?? 0);

    public double ResidualDegreesOfFreedom =>
        (ObservationCount * Model.Family.Predictors) - (Integration is null ? EffectiveRank : ParameterCount);

    public NamedList<Coefficient> Coefficients() =>
        Estimates.ToCoefficients(Model.CoefficientNames(), StandardErrorsAlone, FreedomsAlone);

    /// <summary>The family, knowing the estimate of each part that has an intercept and nothing more.</summary>
    public Family FittedFamily()
    {
        NamedList<Coefficient> all = Coefficients();
        double ConstantOf(Formulas.Evaluation.Operand[] offsets, int k) =>
            Model.Encoding.Layout.Predictors[k + 1].GetOffsetAndLength(all.Count) is (int column, 1)
            && Model.Encoding.IsIntercept(column) && offsets is []
                ? all[column].Estimate
                : double.NaN;
        return Model.Family.Distributional is { } family
            ? Model.Family.With(family.WithConstants([.. Model.Encoding.Compiled.PartOffsets.Select(ConstantOf)]))
            : Model.Family;
    }

    /// <summary>The distribution of a response. A refusal begins by naming the work.</summary>
    public ResponseDistribution Distribution(string work) => Model.Distribution(ResponseDispersion ?? Dispersion, work);

    public bool IsOfSmooth(int coefficient) => Model.Encoding.Smooths.Any(
        smooth => coefficient >= smooth.FirstColumn && coefficient < smooth.FirstColumn + smooth.Basis.Columns);

    public string[] AllWarnings() => [.. FitSummary.StatusWarnings(this), .. Warnings];

    /// <summary>Throws if the covariance was left out. The message begins with the work that needs it.</summary>
    public void RequireWhole(string work)
    {
        if (IsPenalised)
        {
            throw GlmException.Of(
                $"{work} needs the covariance of the coefficients, and an elastic net's have no ordinary one.",
                $"Use Predict for the means alone, or Prior.Horseshoe with Sample for their uncertainty.");
        }

        if (StandardErrorsAlone is not null)
        {
            throw GlmException.Of(
                $"{work} needs the covariance of the coefficients, which WithoutCovariance() left out of this fit.",
                $"Use the whole fit, or Predict for the means alone.");
        }
    }

    /// <summary>Throws if there is no covariance. The message begins with the name of the work that needs it.</summary>
    public void RequireCovariance(string work)
    {
        RequireWhole(work);
        if (Estimates.Covariance.Any(double.IsNaN))
        {
            string cause = Status == FitStatus.OnBoundary
                ? "its maximum lies on the boundary of the mean's range"
                : "it did not reach a maximum with a known curvature";
            throw GlmException.Of(
                $"{work} needs standard errors, and this fit has none because {cause}. Use another link or a prior.");
        }
    }
}
