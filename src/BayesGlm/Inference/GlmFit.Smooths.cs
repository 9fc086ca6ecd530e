namespace BayesGlm;

public sealed partial class GlmFit
{
    /// <summary>Each smooth of the formula. One by a factor is there once for each level.</summary>
    public NamedList<SmoothEffect> Smooths => field ??= new(
        [.. State.Model.Encoding.Smooths.Select(smooth => smooth.Name)],
        [.. State.Model.Encoding.Smooths.Zip(
            State.Smooths, (smooth, own) => new SmoothEffect(smooth, own, State.Estimates, State.RequireCovariance))],
        "smooth");

    /// <summary>
    /// How many parameters the coefficients are worth: each smooth's effective degrees of freedom, and 1 for each other
    /// coefficient. Without smooths it is <see cref="Rank"/>. Group effects do not count.
    /// </summary>
    public double EffectiveDegreesOfFreedom => State.EffectiveRank;
}
