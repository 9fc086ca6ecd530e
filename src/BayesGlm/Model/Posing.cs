namespace BayesGlm.Model;

/// <summary>How a batch of a model's data becomes the engine's rows. It is plain data, so it can be sent.</summary>
internal abstract record Posing
{
    /// <summary>Which of the user's columns it reads; null if it may be any.</summary>
    public virtual bool[]? ColumnsRead() => null;

    public abstract Batch Pose(Likelihood data);
}

/// <summary>The data in some working columns.</summary>
internal sealed record InBasis(Basis Basis) : Posing
{
    public override bool[] ColumnsRead() => Array.ConvertAll(Basis.Reach(), reach => reach > 0);

    public override Batch Pose(Likelihood data) => data.RowsIn(Basis);
}

internal sealed record Changed(Posing Inner, RowChange Change) : Posing
{
    public override bool[]? ColumnsRead() => Inner.ColumnsRead();

    public override Batch Pose(Likelihood data) => Change.Apply(Inner.Pose(data));
}

internal sealed record ChangedByData(Posing Inner, DataChange Change) : Posing
{
    public override Batch Pose(Likelihood data) => Change.Apply(Inner.Pose(data), data);
}

/// <summary>A <see cref="RowChange"/> that reads the data from which the rows were made.</summary>
internal abstract record DataChange
{
    public abstract Batch Apply(Batch rows, Likelihood data);
}

/// <summary>Puts the rows in other working columns of the whole design.</summary>
internal sealed record InColumns(Basis Basis) : DataChange
{
    public override Batch Apply(Batch rows, Likelihood data) => rows.In(data.DesignIn(Basis), data);
}
