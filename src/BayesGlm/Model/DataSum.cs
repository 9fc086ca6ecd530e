namespace BayesGlm.Model;

/// <summary>
/// Sums over a model's rows, for work outside the Newton loop. It is written for rows in memory, and a source adds it
/// up over its batches. It is plain data, so it can be sent.
/// </summary>
internal abstract record DataSum
{
    public virtual BatchContents Reads() => BatchContents.Design;

    public abstract double[] Of(Likelihood rows, Execution execution);

    /// <summary>Joins the sums of later rows to those of earlier ones, which it may change.</summary>
    public virtual double[] Merge(double[] sums, double[] later)
    {
        Vectors.AddScaled(sums, 1, later);
        return sums;
    }
}

/// <summary>What some work needs of a batch. Each includes those before it.</summary>
internal enum BatchContents
{
    /// <summary>The responses, weights, offsets and groups.</summary>
    Responses,
    Design,

    /// <summary>The columns of the data set too.</summary>
    Source,
}

/// <summary>The same for work on the engine's rows.</summary>
internal abstract record PosedSum
{
    public virtual BatchContents Reads() => BatchContents.Design;

    public abstract double[] Of(Batch rows, Likelihood data, Execution execution);
}

internal sealed record SumOfPosed(Posing Posing, PosedSum Sum) : DataSum
{
    public override BatchContents Reads() => Sum.Reads();

    public override double[] Of(Likelihood rows, Execution execution) => Sum.Of(Posing.Pose(rows), rows, execution);
}
