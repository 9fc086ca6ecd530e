namespace BayesGlm.Estimators.Hamiltonian;

/// <summary>Finds a chain's step size, moving its point as it goes.</summary>
internal sealed class StepTuner(NoUTurn sampler, PhasePoint point, double targetAcceptance)
{
    /// <summary>Three steps of this size make just over half an orbit, where a trajectory stops.</summary>
    public const double OrbitStep = 1.15;

    /// <summary>Dual averaging, with the constants of Hoffman and Gelman (2014).</summary>
    /// <param name="step">The present step.</param>
    /// <param name="iterations">The transitions to make.</param>
    /// <param name="visit">Is called after each.</param>
    /// <param name="longest">No longer step is tried.</param>
    public double Tune(double step, int iterations, Action visit, double longest = double.PositiveInfinity)
    {
        double anchor = Math.Log(2 * step);
        double logStep = Math.Log(step), meanLogStep = logStep;
        double shortfall = 0;
        for (int t = 1; t <= iterations; t++)
        {
            shortfall += targetAcceptance - sampler.Transition(point, Math.Min(Math.Exp(logStep), longest)).Acceptance;
            logStep = anchor - (Math.Sqrt(t) / 0.05 * shortfall / (t + 10));
            meanLogStep += Math.Pow(t, -0.75) * (logStep - meanLogStep);
            visit();
        }

        return Math.Min(Math.Exp(meanLogStep), longest);
    }
}
