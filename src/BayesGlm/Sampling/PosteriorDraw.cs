namespace BayesGlm;

/// <summary>One joint draw from a posterior, as <see cref="Posterior.Derive(Func{PosteriorDraw, double})"/> presents it.</summary>
public sealed class PosteriorDraw
{
    private readonly NamedList<Marginal> marginals;
    private readonly int draw;

    internal PosteriorDraw(NamedList<Marginal> marginals, int draw)
    {
        this.marginals = marginals;
        this.draw = draw;
    }

    /// <summary>The value of a coefficient, or of another parameter such as the dispersion.</summary>
    /// <param name="name">Its name.</param>
    public double this[string name] => marginals[name].Values[draw];

    /// <summary>The value of the coefficient at a position, counted from 0. Any other parameters follow the coefficients.</summary>
    /// <param name="index">The position.</param>
    public double this[int index] => marginals[index].Values[draw];
}
