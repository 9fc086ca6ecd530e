using BayesGlm.Inference.Rating;

namespace BayesGlm;

public sealed partial class GlmFit
{
    /// <summary>
    /// The model as a base rate and tables of multipliers, which are 1 at the base: relativities under the log link,
    /// and odds ratios under the logit. The contrasts make no difference to them.
    /// </summary>
    /// <param name="options">The base, the values of numeric columns, and the level of the intervals.</param>
    /// <exception cref="GlmException">
    /// The link is another, the family has categories or a part for zeros, or the options do not suit the formula.
    /// </exception>
    public RelativityTables Relativities(RelativityOptions? options = null) =>
        new RelativityBuilder(this, options ?? new()).Build();
}
