namespace BayesGlm.Families.Densities;

/// <summary>What a row's predictors say about its response. It holds no rows, and many threads share one.</summary>
internal abstract class RowDensity
{
    /// <summary>The linear predictors of a row.</summary>
    public virtual int Predictors => 1;

    public abstract int ScratchRows { get; }

    /// <summary>
    /// Writes the block's values and scores, and its curvatures if asked. A value that is not finite marks an invalid
    /// point.
    /// </summary>
    public abstract void Evaluate(RowBlock block, Derivatives wanted);

    /// <summary>Writes each row's deviance and squared Pearson residual. Rows past the last response get 0.</summary>
    public abstract void Misfit(RowBlock block);
}
