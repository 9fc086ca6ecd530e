using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Families.Densities;

/// <summary>The part of an objective that is a sum over rows, each a function of that row's predictors. Many threads share one.</summary>
internal abstract class RowTerms
{
    /// <summary>The predictors that each have a coefficient for every column of the design.</summary>
    public virtual int Predictors => 1;

    /// <summary>Further predictors with an intercept only, such as a log precision. They follow the others.</summary>
    public virtual int Extras => 0;

    public abstract int ScratchRows { get; }

    /// <summary>Writes the block's values and scores, and its curvatures if asked. A value that is not finite marks an invalid point.</summary>
    public abstract void Evaluate(RowBlock block, Derivatives curvature);
}
