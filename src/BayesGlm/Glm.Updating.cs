using BayesGlm.Inference.Updating;

namespace BayesGlm;

public sealed partial class Glm
{
    /// <summary>
    /// The model of an earlier fit for new rows, with that fit as its prior. The formula, family, options, levels,
    /// knots and constants are carried over. A new level joins its lump, or gets a coefficient under a weak prior; a
    /// level that the new rows lack keeps its coefficient. Of group effects, only the spreads are carried.
    /// </summary>
    /// <param name="fit">The earlier fit, which may have been loaded.</param>
    /// <param name="newData">The new rows alone. Any that the fit has seen would count twice.</param>
    /// <param name="options">The weight of the earlier fit, and the dispersion.</param>
    /// <exception cref="GlmException">
    /// The fit is a limit, did not converge or has no covariance, or the rows do not suit its coding.
    /// </exception>
    public static Glm FromFit(GlmFit fit, Dataset newData, FitUpdateOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(newData);
        (Likelihood likelihood, Prior prior) = Update.Of(fit.State, newData, options ?? new());
        return new Glm(likelihood, null).WithPrior(prior);
    }
}
