using BayesGlm.Draws;

namespace BayesGlm;

public sealed partial class Posterior
{
    /// <summary>
    /// The draws of each row's log-likelihood, with all its constants. With frequency or sampling weights it is that of
    /// one observation. Each item is computed when it is read and is not kept, so any number of rows fits in memory. It
    /// is NaN where a row lacks a value, has no weight, or depends on an aliased coefficient. Groups count as they do
    /// in <see cref="Predict(Dataset)"/>.
    /// </summary>
    /// <param name="data">The fitted data, or any other rows with responses.</param>
    /// <exception cref="GlmException">
    /// A column is missing, a count is not whole, or the family has only a quasi-likelihood.
    /// </exception>
    public IReadOnlyList<Marginal> PointwiseLogLikelihood(Dataset data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return PointwiseLikelihood.Of(State, data);
    }
}
