using BayesGlm.Draws;
using BayesGlm.Estimators.Hamiltonian;
using MathNet.Numerics.Statistics;

namespace BayesGlm.Estimators.Hierarchical;

/// <summary>
/// A No-U-Turn chain on a guided density, along the orbits of the standard normal that it nearly is. The warm-up refits
/// the guide to the first draws, and then learns what is left: mostly the location and spread of the scales.
/// </summary>
internal sealed class GuidedChain : IMarkovChain
{
    private const int TuningLength = 350;

    /// <summary>Correlations are learnt among no more parameters of the scales than this.</summary>
    private const int MostJoint = 24;

    /// <summary>Fewer draws than this teach nothing.</summary>
    private const int ShortestWindow = 10;

    /// <summary>
    /// The shares of the tuning for settling, for the guide, and for whitening. The rest sets the step.
    /// </summary>
    private const double Settling = 0.07, Guiding = 0.1;

    private const int CheckLength = 100, MostLengthenings = 3;

    /// <summary>
    /// Trajectories are lengthened if some quantity's draws, so far apart, are more correlated than this.
    /// </summary>
    private const int Lag = 3;
    private const double MostCorrelation = 0.5;

    private static readonly double[] Windows = [0.08, 0.15, 0.3];

    private readonly GuidedDensity density;
    private readonly SparseWhitening whitening;
    private readonly Dynamics dynamics;
    private readonly NoUTurn sampler;
    private readonly StepTuner tuner;
    private readonly RandomStream random;
    private readonly PhasePoint point;
    private double stepSize = 0.25;

    public GuidedChain(
        GuidedDensity density, RandomStream random, double targetAcceptance, CancellationToken cancellation)
    {
        (this.density, this.random) = (density, random);
        int scales = density.Start.Length - density.Latents;
        whitening = new(density.Start, FirstSpreads(density), scales <= MostJoint ? scales : 0);
        StretchWhereLoose(density.Start);
        dynamics = new(density, whitening, cancellation) { SplitsOffNormal = true };
        sampler = new(dynamics, random) { Refiner = new(dynamics) };
        point = dynamics.Start(random);
        tuner = new(sampler, point, targetAcceptance);
    }

    public void WarmUp(int? iterations)
    {
        // Many scales make a shape that takes longer to learn.
        int total = iterations ?? (whitening.Joint > 0 ? TuningLength : 2 * TuningLength), left = total;
        int Take(double share)
        {
            int window = share * total < ShortestWindow ? 0 : (int)(share * total);
            left -= window;
            return window;
        }

        Whiten(Take(Settling));
        RefitGuide(Take(Guiding));
        Array.ForEach(Windows, share => Whiten(Take(share)));
        int steps = 0;
        List<double[]> watched = [];
        Tune(left, iterations is null ? Watch : () => { });

        // A trajectory that suits most coordinates can be far too short for a long ridge.
        for (int round = 0; round < MostLengthenings && iterations is null && MixesSlowly(watched); round++)
        {
            int usual = (int)Math.Round(Math.Log2((double)steps / watched.Count));
            sampler.LeastDoublings = Math.Max(sampler.LeastDoublings, usual) + 1;
            for ((steps, watched) = (0, []); watched.Count < CheckLength; Watch())
            {
                Advance();
            }
        }

        void Watch()
        {
            steps += sampler.Steps;
            watched.Add(density.Watched(dynamics.Unwhiten(point), MostJoint));
        }
    }

    public bool Advance() => sampler.Transition(point, stepSize).Diverged;

    public void Read(Span<double> parameters) => density.Report(dynamics.Unwhiten(point), parameters);

    /// <summary>
    /// The density's guesses, narrowed for the first few scales if the curvature at the start calls for it.
    /// </summary>
    private static double[] FirstSpreads(GuidedDensity density)
    {
        const double Nudge = 1e-4;
        double[] spreads = [.. density.Spreads];
        double[] atStart = new double[spreads.Length], moved = new double[spreads.Length];
        density.Evaluate(density.Start, atStart);
        foreach (int j in Enumerable.Range(0, spreads.Length).Skip(density.Latents).Take(MostJoint))
        {
            double[] position = [.. density.Start];
            position[j] += Nudge;
            density.Evaluate(position, moved);
            spreads[j] = double.MinNumber(spreads[j], Math.Sqrt(Nudge / (atStart[j] - moved[j])));
        }

        return spreads;
    }

    private static bool MixesSlowly(List<double[]> draws) => Enumerable.Range(0, draws[0].Length).Any(j =>
    {
        double[] series = [.. draws.Select(draw => draw[j])];
        return Correlation.Pearson(series[Lag..], series[..^Lag]) > MostCorrelation;
    });

    private void Tune(int iterations, Action visit) =>
        stepSize = tuner.Tune(stepSize, iterations, visit, StepTuner.OrbitStep);

    private void Whiten(int window)
    {
        if (window > 0)
        {
            var moments = new DrawMoments(whitening.Dimension, whitening.Joint);
            Tune(window, () => moments.Add(point));
            whitening.Rewhiten(moments, point.Position);
            dynamics.Evaluate(point);
        }
    }

    private void RefitGuide(int window)
    {
        if (window > 0)
        {
            var guide = new Guide(density.Pattern);
            Tune(window, () => density.AddTo(guide, dynamics.Unwhiten(point)));
            density.Follow(guide);
            StretchWhereLoose([.. dynamics.Unwhiten(point)]);
            point.CopyFrom(dynamics.Start(random));
        }
    }

    /// <summary>
    /// What a guide leaves out matters in a few directions, such as a factor's mean against the intercept.
    /// </summary>
    private void StretchWhereLoose(double[] position)
    {
        const int LeastSteps = 40, MostSteps = 150;
        double[] atMean = [.. new double[density.Latents], .. position[density.Latents..]];
        int steps = Math.Min(LeastSteps + (3 * density.Pattern.Coefficients), MostSteps);
        StretchedAxis[] stretches =
            density.Pattern.HasLooseEffects ? Lanczos.Stretches(density, atMean, density.Latents, steps, random) : [];
        whitening.Reset(density.Latents, stretches);
    }
}
