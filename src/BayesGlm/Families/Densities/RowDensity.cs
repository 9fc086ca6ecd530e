namespace BayesGlm.Families.Densities;

/// <summary>What a row's predictors say about its response. It holds no rows, and many threads share one.</summary>
internal abstract class RowDensity
{
    /// <summary>The linear predictors of a row.</summary>
    public virtual int Predictors => 1;

    public abstract int ScratchRows { get; }

    /// <summary>Whether it is a quadratic in the first predictor, so that Laplace's method is exact.</summary>
    public virtual bool IsQuadratic => false;

    /// <summary>
    /// Whether it follows from one mean and a variance function, so that the score over the root of Fisher's curvature
    /// is Pearson's residual.
    /// </summary>
    public virtual bool HasOneMeanAndVariance => false;

    /// <summary>
    /// Writes the block's values and scores, and its curvatures if asked. A value that is not finite marks an invalid
    /// point.
    /// </summary>
    public abstract void Evaluate(RowBlock block, Derivatives wanted);

    /// <summary>Writes each row's deviance and squared Pearson residual. Rows past the last response get 0.</summary>
    public abstract void Misfit(RowBlock block);

    /// <summary>
    /// Writes as score k the slope in predictor k of the observed curvature in the first. The other terms are lost.
    /// That is also the slope in the first of the mixed curvature, so by default one central difference gives them
    /// all, to about ten digits.
    /// </summary>
    /// <param name="block">The rows, with their predictors.</param>
    /// <param name="isDimensionless">Whether the first predictor's scale is 1. Otherwise it is its own size.</param>
    [MethodImpl(Lanes.Hot)]
    public virtual void CurvatureSlopes(RowBlock block, bool isDimensionless)
    {
        const double Step = 2e-5;
        int length = block.Padded, all = Predictors * length;
        Span<double> predictor = block.Predictor(0);
        Span<double> below = Predictors <= 16 ? stackalloc double[all] : new double[all];
        Span<double> centre = stackalloc double[length], steps = stackalloc double[length];
        predictor.CopyTo(centre);
        for (int i = 0; i < length; i++)
        {
            steps[i] = isDimensionless || centre[i] == 0 ? Step : Step * Math.Abs(centre[i]);
        }

        TensorPrimitives.Subtract(centre, steps, predictor);
        Evaluate(block, Derivatives.Observed);
        for (int k = 0; k < Predictors; k++)
        {
            block.Curvature(k, 0).CopyTo(below[(k * length)..]);
        }

        TensorPrimitives.Add(centre, steps, predictor);
        Evaluate(block, Derivatives.Observed);
        centre.CopyTo(predictor);
        Vectors.Scale(steps, 2);
        for (int k = 0; k < Predictors; k++)
        {
            TensorPrimitives.Subtract(block.Curvature(k, 0), below.Slice(k * length, length), block.Score(k));
            TensorPrimitives.Divide(block.Score(k), steps, block.Score(k));
        }
    }
}
