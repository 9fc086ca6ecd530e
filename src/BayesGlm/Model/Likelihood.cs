namespace BayesGlm.Model;

/// <summary>
/// A model and the rows that it is to explain, checked and put together. Arrays hold one value for each row in use.
/// Where the rows are <see cref="Streamed"/> they throw, so that no work can take a part of the rows for all.
/// </summary>
/// <param name="Model">The model.</param>
/// <param name="Data">The rows as the engine takes them.</param>
/// <param name="Source">The data set that they came from.</param>
/// <param name="Rows">Which of its rows they are.</param>
internal sealed record Likelihood(ModelSpecification Model, Observations Data, Dataset Source, RowSelection Rows)
{
    public Observations Data { get => InMemory(field); init; } = Data;

    public Dataset Source { get => InMemory(field); init; } = Source;

    public RowSelection Rows { get => InMemory(field); init; } = Rows;

    /// <summary>The user's weights, sampling weights being scaled to mean 1; null if there are none.</summary>
    public double[]? RowWeights { get => InMemory(field); init; }

    /// <summary>The exposure, whose log is part of the offset.</summary>
    public double[]? Exposure { get => InMemory(field); init; }

    public FactorVariable? Clusters { get => InMemory(field); init; }

    public FactorVariable? Strata { get => InMemory(field); init; }

    /// <summary>
    /// How the groups were sampled; null unless the model has both group effects and a survey design.
    /// </summary>
    public SampledStages? Stages { get; init; }

    /// <summary>Null if the rows are in memory.</summary>
    public IStreamedData? Streamed { get; init; }

    /// <summary>How streamed rows get this model's columns of Z; null if they were encoded with those.</summary>
    public Regrouping? Regrouping { get; init; }

    /// <summary>Where these rows are a batch of a source, the number in use before them.</summary>
    public long FirstRow { get; init; }

    /// <summary>There, the place in the source of the first row of <see cref="Source"/>.</summary>
    public long FirstSourceRow { get; init; }

    /// <inheritdoc cref="IRows.Sample"/>
    public Likelihood Sample => Streamed is null
        ? this
        : (Model.Groups is [] ? Streamed.Sample.WithoutGroups : Regrouped(Streamed.Sample)) with
        {
            Model = Model,
            PriorWarnings = PriorWarnings,
        };

    /// <summary>The same rows and predictors, with no group effects.</summary>
    public Likelihood WithoutGroups => Streamed is null
        ? this with { Model = Model with { Groups = [] }, Data = Data with { Groups = [] }, Stages = null }
        : this with { Model = Model with { Groups = [] } };

    public Likelihood WithoutCorrelation => this with { Model = Model.WithoutCorrelation };

    /// <summary>
    /// Whether the response is <c>cbind</c> of counts, so that a row's trials are its weight over the user's.
    /// </summary>
    public bool HasTrials { get; init; }

    /// <summary>What the model's prior has to warn of. It is here so that every estimator passes it on.</summary>
    public string[] PriorWarnings { get; init; } = [];

    /// <summary>How many observations each row stands for; null if it is one each.</summary>
    public double[]? Frequencies => Model.Weights?.Kind == WeightKind.Frequency ? RowWeights : null;

    /// <summary>The number of rows in use.</summary>
    public long RowCount => Streamed?.Count ?? Data.Rows;

    public double ObservationCount => Streamed?.ObservationCount ?? Frequencies?.Sum() ?? Data.Rows;

    public DroppedRows Dropped => Streamed?.Dropped ?? new(Rows.Missing);

    /// <summary>The totals and weights, with any precision weights that went to a dispersion instead.</summary>
    public RowTotals WeighedResponses =>
        Model is { Weights.Kind: WeightKind.Precision, Family.Distributional.DispersionPart: >= 0 }
            ? Data.Responses.Select(values => [.. values.Zip(RowWeights!, (value, weight) => value * weight)])
            : Data.Responses;

    /// <summary>The refusal of work that a source cannot serve.</summary>
    public static GlmException NeedsMemory(string work, string remedy = "") => new(
        $"{work} needs all the rows in memory, and a DataSource gives them a batch at a time. {remedy}"
        + $"{(remedy is "" ? "Read" : " Or read")} them, or a sample of them, into a Dataset for Glm.FromFormula.");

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

    /// <summary>Ways in which the data or the model may mislead, whatever the estimator.</summary>
    public string[] Warnings() => Streamed is null
        ? [.. DataWarnings.Of(this), .. ResponseWarnings.Of(this), .. ExposureWarnings.Of(this), .. PriorWarnings]
        : [.. Sample.Warnings().Append(Dropped.Warning).OfType<string>()];

    private Likelihood Regrouped(Likelihood rows) => Regrouping?.Apply(rows) ?? rows;

    private T InMemory<T>(T value) => Streamed is null ? value : throw NeedsMemory("This");
}
