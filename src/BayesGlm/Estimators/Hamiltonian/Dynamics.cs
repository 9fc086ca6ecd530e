namespace BayesGlm.Estimators.Hamiltonian;

/// <summary>A linear map from coordinates in which a density is about standard normal to its own.</summary>
internal interface IWhitening
{
    /// <summary>The density's own coordinates.</summary>
    int Size { get; }

    /// <summary>The whitened ones. With fewer of them, the motion keeps to a subspace.</summary>
    int Dimension { get; }

    void Unwhiten(ReadOnlySpan<double> whitened, Span<double> position);

    /// <summary>Turns a gradient in the density's own coordinates, which is lost, into one in the whitened.</summary>
    void PullBack(Span<double> gradient, Span<double> whitened);
}

/// <summary>Hamiltonian motion in whitened coordinates.</summary>
internal sealed class Dynamics(ILogDensity density, IWhitening whitening, CancellationToken cancellation)
{
    private const int MostStartAttempts = 2000;

    private readonly double[] position = new double[whitening.Size];
    private readonly double[] gradient = new double[whitening.Size];

    public ILogDensity Density { get; } = density;

    public int Dimension { get; } = whitening.Dimension;

    /// <summary>
    /// Whether to follow the orbits of a standard normal exactly, and leave only the density's departure from it to the
    /// kicks (Shahbaba, Lan, Johnson and Neal, 2014). Steps can then be long if that departure is small. Otherwise the
    /// step is a leapfrog.
    /// </summary>
    public bool SplitsOffNormal { get; set; }

    /// <summary>The density's own coordinates of a point, valid until the next call.</summary>
    public ReadOnlySpan<double> Unwhiten(PhasePoint point)
    {
        whitening.Unwhiten(point.Position, position);
        return position;
    }

    [MethodImpl(Lanes.Hot)]
    public void Evaluate(PhasePoint point)
    {
        cancellation.ThrowIfCancellationRequested();
        point.LogDensity = Density.Evaluate(Unwhiten(point), gradient);
        whitening.PullBack(gradient, point.Gradient);
    }

    /// <summary>A draw from the normal approximation, pulled towards its centre until it is inside any walls.</summary>
    /// <param name="random">The chain's stream.</param>
    /// <param name="floor">A log density that it must also exceed.</param>
    public PhasePoint Start(RandomStream random, double floor = double.NegativeInfinity)
    {
        var point = new PhasePoint(Dimension);
        for (int attempt = 0; attempt < MostStartAttempts; attempt++)
        {
            for (int j = 0; j < point.Position.Length; j++)
            {
                point.Position[j] = Math.Pow(0.9, attempt) * random.Normal();
            }

            Evaluate(point);
            if (double.IsFinite(point.LogDensity + point.Gradient.Sum()) && point.LogDensity > floor)
            {
                return point;
            }
        }

        throw GlmException.Of(
            $"The sampler found no valid starting point near the posterior mode.",
            $"Use a link that keeps every mean in range.");
    }

    /// <summary>Moves a point by one reversible step, which is backwards in time if its size is negative.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Step(PhasePoint point, double size)
    {
        // A turn along the orbit is three shears, of which the outer two join the kicks. A drift is the middle one.
        (double drift, double pull) = SplitsOffNormal ? (Math.Sin(size), (size / 2) - Math.Tan(size / 2)) : (size, 0);
        Kick();
        Vectors.AddScaled(point.Position, drift, point.Momentum);
        Evaluate(point);
        Kick();

        void Kick()
        {
            Vectors.AddScaled(point.Momentum, size / 2, point.Gradient);
            Vectors.AddScaled(point.Momentum, pull, point.Position);
        }
    }
}
