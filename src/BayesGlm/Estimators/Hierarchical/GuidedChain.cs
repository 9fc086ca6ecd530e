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
        whitening = new(density.Start, density.Spreads, scales <= MostJoint ? scales : 0);
        StretchWhereLoose(density.Start);
        dynamics = new(density, whitening, cancellation) { SplitsOffNormal = true };
        sampler = new(dynamics, random) { Refiner = new(dynamics) };
        point = Start();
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

    private static bool MixesSlowly(List<double[]> draws) => Enumerable.Range(0, draws[0].Length).Any(j =>
    {
        double[] series = [.. draws.Select(draw => draw[j])];
        return Correlation.Pearson(series[Lag..], series[..^Lag]) > MostCorrelation;
    });

    /// <summary>
    /// A draw from a wide guide can land far up an exponential wall, where no step is short enough to leave it.
    /// </summary>
    private PhasePoint Start()
    {
        // A standard normal's draws lie about a half lower for each coordinate.
        const double Slack = 20, ForEach = 2;
        var centre = new PhasePoint(dynamics.Dimension);
        dynamics.Evaluate(centre);
        double floor = centre.LogDensity - Slack - (ForEach * dynamics.Dimension);
        return dynamics.Start(random, double.MaxNumber(floor, double.NegativeInfinity));
    }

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
            if (density.TryFollow(guide, dynamics.Unwhiten(new(dynamics.Dimension))))
            {
                StretchWhereLoose([.. dynamics.Unwhiten(point)]);
                point.CopyFrom(Start());
            }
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
