namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>
/// A fold's log predictive density after a refit, from its log-likelihood in the draws. Each estimate comes with the
/// number of draws that it really rests on.
/// </summary>
internal static class Bridge
{
    /// <summary>The mean of the likelihood over the refit's draws.</summary>
    public static (double Elpd, double Support) FromRefit(double[] withoutFold)
    {
        double total = LogSpace.Sum(withoutFold);
        double squares = LogSpace.Sum(Array.ConvertAll(withoutFold, log => 2 * log));
        return (total - Math.Log(withoutFold.Length), Math.Exp((2 * total) - squares));
    }

    /// <summary>
    /// The density is also the ratio of the two posteriors' normalising constants, so both sets of draws can serve, by
    /// the optimal bridge of Meng and Wong (1996). It reaches outliers for which the refit's draws alone are too far.
    /// </summary>
    public static (double Elpd, double Support) Between(double[] withFold, double[] withoutFold)
    {
        // At the true value c, a draw's log odds of coming from the posterior with the fold are its log-likelihood
        // less c, plus those of the two sizes. As many draws should then be mistaken in each direction.
        double sizes = Math.Log((double)withFold.Length / withoutFold.Length);
        double Mistaken(double[] logs, double sign, double c) =>
            LogSpace.Sum(Array.ConvertAll(logs, log => LogLogistic(sign * (log - c + sizes))));

        double start = FromRefit(withoutFold).Elpd;
        double root = RisingRoot.Find(c => Mistaken(withFold, -1, c) - Mistaken(withoutFold, 1, c), start, step: 1);
        return double.IsFinite(root) ? (root, Math.Exp(Mistaken(withoutFold, 1, root))) : (start, 0);
    }

    private static double LogLogistic(double x) => Math.Min(x, 0) - Special.Log1p(Math.Exp(-Math.Abs(x)));
}
