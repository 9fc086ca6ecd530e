using BayesGlm.Draws;

namespace BayesGlm.Estimators.Hamiltonian;

/// <summary>
/// A chain on a density with several modes, after Pompe, Holmes and Łatuszyński (2020). Each mode has its share of the
/// density and a Hamiltonian chain tuned to it. Between transitions the mode is drawn afresh, given the position in
/// standard coordinates, so the modes get their exact weights however deep the valleys between them are.
/// </summary>
internal sealed class JumpingChain : IMarkovChain
{
    /// <summary>The transitions with jumps that end a warm-up, so that the chain forgets its first mode.</summary>
    private const int SettlingLength = 100;

    private readonly HamiltonianChain[] chains;
    private readonly double[] logVolumes;
    private readonly RandomStream random;
    private int current;

    private JumpingChain(HamiltonianChain[] chains, double[] logVolumes, RandomStream random)
    {
        (this.chains, this.logVolumes, this.random) = (chains, logVolumes, random);
        current = (int)(random.Uniform() * chains.Length);
    }

    /// <summary>A chain for a density with these peaks; a plain Hamiltonian one if there is just one.</summary>
    public static IMarkovChain Over(
        ILogDensity density, Peak[] peaks, RandomStream random, double targetAcceptance, CancellationToken cancellation)
    {
        HamiltonianChain[] chains = [.. peaks.Select((peak, k) =>
        {
            ILogDensity share = peaks.Length == 1 ? density : new ShareOfDensity(density, peaks, k);
            ILogDensity target = peak.Stretch == 0 ? share : new NonCentredDensity(share, peak);
            return new HamiltonianChain(target, peak, random, targetAcceptance, cancellation);
        })];
        return chains is [HamiltonianChain only]
            ? only
            : new JumpingChain(chains, Array.ConvertAll(peaks, peak => peak.LogVolume), random);
    }

    public void WarmUp(int? iterations)
    {
        int settling = Math.Min(SettlingLength, (iterations ?? int.MaxValue) / 4);
        Array.ForEach(chains, chain => chain.WarmUp(iterations - settling));
        for (int i = 0; i < settling; i++)
        {
            Advance();
        }
    }

    public bool Advance()
    {
        bool diverged = chains[current].Advance();

        // The largest of the log weights, each less the log of an exponential, is a draw in proportion to the weights.
        HamiltonianChain from = chains[current];
        double largest = double.NegativeInfinity;
        for (int k = 0; k < chains.Length; k++)
        {
            double key = chains[k].MoveBeside(from) + logVolumes[k] - Math.Log(random.Exponential());
            (current, largest) = key > largest ? (k, key) : (current, largest);
        }

        return diverged;
    }

    public void Read(Span<double> parameters) => chains[current].Read(parameters);
}
