using BayesGlm.Families;

namespace BayesGlm.Model;

/// <summary>
/// A model and the rows that it is to explain, checked and put together. Arrays hold one value for each row in use.
/// </summary>
/// <param name="Model">The model.</param>
/// <param name="Data">The rows as the engine takes them.</param>
/// <param name="Source">The data set that they came from.</param>
/// <param name="Rows">Which of its rows they are.</param>
internal sealed record Likelihood(ModelSpecification Model, Observations Data, Dataset Source, RowSelection Rows)
{
    /// <summary>The user's weights, sampling weights being scaled to mean 1; null if there are none.</summary>
    public double[]? RowWeights { get; init; }

    /// <summary>The exposure, whose log is part of the offset.</summary>
    public double[]? Exposure { get; init; }

    public FactorVariable? Clusters { get; init; }

    public FactorVariable? Strata { get; init; }

    /// <summary>
    /// How the groups were sampled; null unless the model has both group effects and a survey design.
    /// </summary>
    public SampledStages? Stages { get; init; }

    /// <summary>The same rows and predictors, with no group effects.</summary>
    public Likelihood WithoutGroups =>
        this with { Model = Model with { Groups = [] }, Data = Data with { Groups = [] }, Stages = null };

    public Likelihood WithoutCorrelation => this with { Model = Model.WithoutCorrelation };

    /// <summary>
    /// Whether the response is <c>cbind</c> of counts, so that a row's trials are its weight over the user's.
    /// </summary>
    public bool HasTrials { get; init; }

    /// <summary>What the model's prior has to warn of. It is here so that every estimator passes it on.</summary>
    public string[] PriorWarnings { get; init; } = [];

    /// <summary>How many observations each row stands for; null if it is one each.</summary>
    public double[]? Frequencies => Model.Weights?.Kind == WeightKind.Frequency ? RowWeights : null;

    public double ObservationCount => Frequencies?.Sum() ?? Data.Rows;

    /// <summary>The totals and weights, with any precision weights that went to a dispersion instead.</summary>
    public RowTotals WeighedResponses =>
        Model is { Weights.Kind: WeightKind.Precision, Family.Distributional.DispersionPart: >= 0 }
            ? Data.Responses.Select(values => [.. values.Zip(RowWeights!, (value, weight) => value * weight)])
            : Data.Responses;

    private WeightedResponses Weighted => new(Data.Responses, RowWeights, Frequencies, HasTrials);

    private DispersionLikelihood? InDispersion => Model.Family.Definition.CompoundPower is { } power
        ? new(power, Data.Responses, Model.Weights?.Kind == WeightKind.Precision ? null : RowWeights)
        : null;

    /// <summary>Some of the rows in use, in ascending order, in the same columns and with no group effects.</summary>
    public Likelihood Take(int[] kept)
    {
        double[]? Kept(double[]? values) => values is null ? null : DesignMatrix.Gather(values, kept);
        return WithoutGroups with
        {
            Data = new(Data.Design.Take(kept), Data.Responses.Select(values => Kept(values)!), Kept(Data.Offset)),
            Rows = new(Array.ConvertAll(kept, Rows.SourceIndex), Rows.Missing, kept.Length),
            RowWeights = Kept(RowWeights),
            Exposure = Kept(Exposure),
            Clusters = (FactorVariable?)Clusters?.Take(kept),
            Strata = (FactorVariable?)Strata?.Take(kept),
        };
    }

    /// <summary>
    /// The full log-likelihood, if there is one. An estimated dispersion is by default the mean deviance, as in R.
    /// </summary>
    public double? LogLikelihood(Family family, double deviance, double? estimatedDispersion = null)
    {
        double dispersion = Model.Dispersion.IsEstimated
            ? estimatedDispersion ?? (deviance / ObservationCount)
            : Model.Dispersion.Value;
        return Model.IsDesignBased ? null
            : Model.HasLikelihood ? family.Definition.LogLikelihood(Weighted, deviance, dispersion)
            : InDispersion?.At(dispersion, deviance, Execution.Default);
    }

    /// <summary>
    /// The log-likelihood of a fit with this deviance and, if the model has one, the response dispersion that gives it.
    /// </summary>
    public (double? LogLikelihood, double? ResponseDispersion) AtBestDispersion(
        Family family, double deviance, Execution execution)
    {
        if (!Model.HasResponseDispersion)
        {
            return (LogLikelihood(family, deviance), null);
        }

        (double dispersion, double value) = InDispersion!.Maximum(deviance, execution);
        return (Model.IsDesignBased ? null : value, dispersion);
    }

    /// <summary>The log-likelihood when every mean is its response, continued to counts that are not whole.</summary>
    public double Saturated(Family family, double dispersion) => family.Definition.Saturated(Weighted, dispersion);

    /// <summary>Ways in which the data or the model may mislead, whatever the estimator.</summary>
    public string[] Warnings() =>
        [.. DataWarnings.Of(this), .. ResponseWarnings.Of(this), .. ExposureWarnings.Of(this), .. PriorWarnings];
}
