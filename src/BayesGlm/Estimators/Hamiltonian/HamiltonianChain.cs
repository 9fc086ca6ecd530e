using BayesGlm.Draws;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Hamiltonian;

/// <summary>
/// A self-tuning No-U-Turn chain. A short trial finds out whether the normal approximation that it starts from is
/// close. If so, it takes long steps along that normal's orbits and needs no tuning. If not, it takes leapfrog steps,
/// and learns their size and the covariance.
/// </summary>
internal sealed class HamiltonianChain : IMarkovChain
{
    private const int TrialLength = 60;
    private const int TuningLength = 800;
    private const int ShortestWindow = 20;
    private const int CheckLength = 200;
    private const int MostHalvings = 4;

    /// <summary>
    /// Seven steps of this size make just over half an orbit. Errors add up over the coordinates, so many of them can
    /// need it although each is nearly normal.
    /// </summary>
    private const double ShortOrbitStep = 3 * StepTuner.OrbitStep / 7;

    /// <summary>
    /// In fewer dimensions a tuned leapfrog needs no more than seven steps, and it also learns the covariance.
    /// </summary>
    private const int ManyDimensions = 16;

    /// <summary>
    /// The shares of the tuning after which the covariance is measured again. The rest settles the step size.
    /// </summary>
    private static readonly double[] Windows = [0.1, 0.2, 0.45];

    private readonly DenseWhitening whitening;
    private readonly Dynamics dynamics;
    private readonly StepTuner tuner;
    private readonly NoUTurn sampler;
    private readonly PhasePoint point;
    private readonly double targetAcceptance;
    private double stepSize;

    public HamiltonianChain(
        ILogDensity density, Peak peak, RandomStream random, double targetAcceptance, CancellationToken cancellation)
    {
        this.targetAcceptance = targetAcceptance;
        whitening = new(peak.Centre, peak.Root);
        dynamics = new(density, whitening, cancellation);
        sampler = new(dynamics, random) { Refiner = density.HasNecks ? new(dynamics) : null };
        point = dynamics.Start(random);
        tuner = new(sampler, point, targetAcceptance);
    }

    public void WarmUp(int? iterations)
    {
        int trial = Math.Min(TrialLength, (iterations ?? int.MaxValue) / 4);
        double[] orbitSteps =
            dynamics.Dimension < ManyDimensions ? [StepTuner.OrbitStep] : [StepTuner.OrbitStep, ShortOrbitStep];
        foreach (double step in orbitSteps)
        {
            dynamics.SplitsOffNormal = true;
            stepSize = step;
            iterations -= trial;
            if (IsCloseToNormal(trial))
            {
                for (int i = 0; i < iterations; i++)
                {
                    Advance();
                }

                return;
            }
        }

        TuneLeapfrog(iterations);
    }

    public bool Advance() => sampler.Transition(point, stepSize).Diverged;

    public void Read(Span<double> parameters) => dynamics.Density.Report(dynamics.Unwhiten(point), parameters);

    /// <summary>
    /// Takes the whitened position of a chain in another mode, and returns the log density there in whitened
    /// coordinates.
    /// </summary>
    public double MoveBeside(HamiltonianChain other)
    {
        if (other != this)
        {
            other.point.Position.CopyTo(point.Position, 0);
            dynamics.Evaluate(point);
        }

        return point.LogDensity + whitening.LogVolume;
    }

    private void TuneLeapfrog(int? iterations)
    {
        dynamics.SplitsOffNormal = false;
        stepSize = 0.5 / Math.Pow(dynamics.Dimension, 0.25);
        int tuning = iterations ?? TuningLength, left = tuning;
        foreach (int window in Windows.Select(share => (int)(share * tuning)).Where(window => window >= ShortestWindow))
        {
            Matrix<double> positions = Matrix<double>.Build.DenseOfRowArrays(TuneStepSize(window));
            Vector<double> means = positions.ColumnSums() / window;
            whitening.Rewhiten(means, ShrunkCovariance(positions, means), point.Position);
            dynamics.Evaluate(point);
            left -= window;
        }

        TuneStepSize(left);

        // A step that suits the bulk can be too long for a steep edge, which the mean acceptance hardly shows.
        bool Diverges() => Enumerable.Range(0, CheckLength).Any(_ => Advance());
        for (int halvings = 0; iterations is null && halvings < MostHalvings && Diverges(); halvings++)
        {
            stepSize /= 2;
        }
    }

    /// <summary>
    /// The covariance of some positions, one a row. It is drawn towards the identity, and its correlations more so, by
    /// as much as the positions are too few to be trusted over the present whitening.
    /// </summary>
    private static Matrix<double> ShrunkCovariance(Matrix<double> draws, Vector<double> means)
    {
        double n = draws.RowCount;
        draws.MapIndexedInplace((_, j, value) => value - means[j]);
        Matrix<double> scatter = draws.TransposeThisAndMultiply(draws);
        double Shrunk(int i, int j, double sum) => i == j ? (sum + 1) / n : sum / (n + (10 * draws.ColumnCount));
        return scatter.MapIndexed(Shrunk, Zeros.Include);
    }

    private bool IsCloseToNormal(int trialLength)
    {
        double allowance = (1 - targetAcceptance) * trialLength;
        for (int i = 0; i < trialLength && allowance > 0; i++)
        {
            (double acceptance, bool diverged) = sampler.Transition(point, stepSize);
            allowance = diverged ? 0 : allowance - (1 - acceptance);
        }

        return allowance > 0;
    }

    /// <summary>Returns the positions visited.</summary>
    private List<double[]> TuneStepSize(int iterations)
    {
        List<double[]> positions = [];
        stepSize = tuner.Tune(stepSize, iterations, () => positions.Add([.. point.Position]));
        return positions;
    }
}
