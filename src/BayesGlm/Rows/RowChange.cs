namespace BayesGlm.Rows;

/// <summary>A change to every batch of some rows. It is plain data, so that it can be made where they lie.</summary>
internal abstract record RowChange
{
    public abstract Batch Apply(Batch rows);
}

/// <summary>Adds a predictor that is the same in all the rows, such as a log dispersion.</summary>
internal sealed record WithScalar(string Name, ParameterScale Scale) : RowChange
{
    public override Batch Apply(Batch rows) => rows.WithScalar(Name, Scale);
}

/// <summary>Keeps the first so many predictors.</summary>
internal sealed record FirstPredictors(int Count) : RowChange
{
    public override Batch Apply(Batch rows) => rows with { Predictors = rows.Predictors[..Count] };
}
