using BayesGlm.Fitting;

namespace BayesGlm;

public sealed partial class Glm
{
    /// <summary>
    /// For each row of the data, the weight ω that the reference prior gives its pattern (Eaves and Chang, 1992); NaN
    /// for a row that is not in use. Rows of one pattern share their ω, so it counts once in a sum.
    /// </summary>
    /// <remarks>
    /// Under a reference or conjugate prior they follow its <see cref="PatternWeights"/>. Otherwise they are those that
    /// <see cref="Prior.Reference"/> would have.
    /// </remarks>
    /// <exception cref="GlmException">
    /// The model has a smooth or a family with parts, and so takes no reference prior.
    /// </exception>
    public double[] ReferenceWeights()
    {
        InMemory("A weight for each row");
        Likelihood.Model.RequireNoSmooths("The reference prior", "Use ns(x, df = 4).");
        Likelihood.Model.RequireNoParts("The reference prior", "It has no weights to give.");
        var modes = new ConditionalModes(Likelihood, prior: null, maxIterations: 1, Execution.Default);
        return (Prior?.Weighting ?? PatternWeights.BySize).OfSourceRows(modes.ContextOf(Family));
    }
}
