using BayesGlm.Priors.Terms;

namespace BayesGlm.Priors;

/// <summary>What a prior states of some coefficients.</summary>
/// <param name="Description">How a summary names it, with whatever the data have settled.</param>
/// <param name="Terms">Its density.</param>
internal sealed record PriorPart(string Description, params PriorTerm[] Terms);

/// <summary>A prior that is stated on the coefficients themselves, and so can be given to some of them alone.</summary>
internal abstract class CoefficientPrior : Prior
{
    /// <summary>Whether it covers an intercept that is not named.</summary>
    public virtual bool CoversIntercept => false;

    /// <summary>Whether its coefficients cannot be set apart from each other.</summary>
    public virtual bool IsJoint => false;

    /// <summary>Whether it prefers no value to another.</summary>
    public virtual bool IsFlat => false;

    /// <summary>Whether it also gives every spread a proper prior, as the prior of a whole model.</summary>
    public virtual bool CoversSpreads => false;

    /// <summary>What it says of a coefficient, in words.</summary>
    public abstract string Law { get; }

    /// <summary>The words that follow those when it is the prior of a whole model.</summary>
    public virtual string Extent => CoversIntercept ? "" : " on all but an intercept";

    /// <summary>The coefficients that it covers as the prior of a whole model.</summary>
    public virtual int[] Reach(PriorContext context) => [.. Enumerable.Range(0, context.Names.Length)
        .Where(j => CoversIntercept || !context.IsIntercept(j))];

    /// <summary>The prior of some coefficients.</summary>
    /// <param name="covered">Their positions, of which there is at least one.</param>
    /// <param name="label">The name under which it was set apart; null if it is the prior of the whole model.</param>
    /// <param name="context">The model.</param>
    public abstract PriorPart On(int[] covered, string? label, PriorContext context);

    public override string ToString() => Law + Extent;

    internal override ResolvedPrior Resolve(PriorContext context) => new ComposedPrior(this).Resolve(context);
}
