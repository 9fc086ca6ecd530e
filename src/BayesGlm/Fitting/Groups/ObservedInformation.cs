using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// The Hessian at a summit, by differences of the exact gradient along directions that are about a standard error long.
/// It gives the covariance, and shows whether the summit is a maximum, and a single one.
/// </summary>
internal sealed class ObservedInformation
{
    /// <summary>The step, as a share of a direction.</summary>
    private const double Step = 1e-3;

    /// <summary>
    /// A curvature along the directions that is this far from 0 needs no more than one-sided differences.
    /// </summary>
    private const double Clear = 0.05;

    /// <summary>Below this the likelihood is level: a standard error is thirty times the natural scale.</summary>
    private const double Level = 1e-3;

    /// <summary>One that is within this of 0 is only the error of the differences, and counts as far less.</summary>
    private const double Noise = 1e-5;

    private readonly Func<double[], Evaluation> evaluate;
    private readonly Evaluation centre;
    private readonly Func<Evaluation, double[]> probe;

    /// <summary>The parameters that are moved, and the factor of their stand-in curvature.</summary>
    private readonly int[] moved;

    private readonly Cholesky standIn;

    /// <summary>The factor of the coefficients' curvature, where that is exact and they are profiled out.</summary>
    private readonly IFactor? exact;

    /// <summary>The observed curvature among the smooths' σ, if they need no differences; otherwise null.</summary>
    private readonly ICurvature? ofSmooths;

    /// <summary>How many of the moved parameters come before those.</summary>
    private readonly int differenced;

    /// <param name="search">The search that found the summit.</param>
    /// <param name="summit">The summit.</param>
    /// <param name="profilesCoefficients">
    /// Whether the stand-in is exact for the coefficients, and they need not move.
    /// </param>
    /// <param name="probe">
    /// Any quantities whose slopes are wanted too. It is called right after each evaluation.
    /// </param>
    /// <param name="execution">Threads and cancellation.</param>
    /// <param name="trustsSmooths">
    /// Whether the smooths' own curvature, which is nearly exact, spares an evaluation for each σ. The probe then has
    /// no slopes in them.
    /// </param>
    public ObservedInformation(
        SpreadSearch search,
        Summit summit,
        bool profilesCoefficients,
        Func<Evaluation, double[]> probe,
        Execution execution,
        bool trustsSmooths = false)
    {
        GroupedPosterior posterior = search.Laplace.Posterior;
        centre = search.At(summit, Derivatives.Fisher);
        (this.probe, ProbedAtCentre) = (probe, probe(centre));
        Derivatives wanted = profilesCoefficients ? Derivatives.Fisher : Derivatives.Gradient;
        evaluate = point => search.Objective.At(point, wanted);
        int first = profilesCoefficients ? posterior.Coefficients : 0;
        moved = [.. Enumerable.Range(first, posterior.Size - first).Where(j => !summit.Held[j])];
        bool[] allButProfiled = [.. summit.Held.Select((isHeld, j) => isHeld || j >= first)];
        exact = first == 0 ? null : centre.Factor(allButProfiled, execution);
        differenced = moved.Count(j => !trustsSmooths || j < posterior.Penalties.Start);
        if (differenced < moved.Length)
        {
            ofSmooths = search.Objective.At(centre.Point, Derivatives.Observed).Curvature;
        }

        standIn = StandIn(posterior, execution);
        if (!TryMeasure(isCentral: posterior.IsSmall) && !posterior.IsSmall)
        {
            TryMeasure(isCentral: true);
        }
    }

    /// <summary>Whether the differences could be taken. If not, nothing else means anything.</summary>
    public bool IsKnown { get; private set; }

    /// <summary>Directions in all the parameters whose outer products add up to the covariance.</summary>
    public double[][] Root { get; private set; } = [];

    public double[] ProbedAtCentre { get; }

    /// <summary>The slopes of the probed quantities along each direction of the root.</summary>
    public double[][] ProbeSlopes { get; private set; } = [];

    /// <summary>The directions in which the likelihood is level.</summary>
    public double[][] LevelDirections { get; private set; } = [];

    /// <summary>A direction in which the likelihood curves upwards; null if there is none.</summary>
    public double[]? Saddle { get; private set; }

    /// <summary>Twice the gain that a Newton step promises.</summary>
    public double Decrement => Root.Sum(direction => Math.Pow(Vectors.Dot(direction, centre.Gradient), 2));

    public double[] NewtonStep() => Vectors.Combine(
        Root, Root.Select(direction => Vectors.Dot(direction, centre.Gradient)), centre.Point.Length);

    /// <summary>What is added keeps a direction within the natural scale, however little the data say of it.</summary>
    private Cholesky StandIn(GroupedPosterior posterior, Execution execution)
    {
        double[] units = posterior.Units;
        double Scale(int j) => (j < posterior.MeanCoefficients ? 30 : 1) * (units[j] + Math.Abs(centre.Point[j]));
        double Least(int j) => 1 / (Scale(j) * Scale(j));
        double Diagonal(int j) => Math.Abs(centre.Curvature[j, j]) + Least(j);

        // A direction that is not differenced must move only the smooths.
        double Element(int a, int b, double share) => a == b ? Diagonal(moved[a])
            : (a < differenced) == (b < differenced) ? share * centre.Curvature[moved[a], moved[b]]
            : 0;
        IEnumerable<int> all = Enumerable.Range(0, moved.Length);
        double[] Matrix(double share) => [.. from a in all from b in all select Element(a, b, share)];
        var factor = new Cholesky(moved.Length, execution);
        _ = factor.TryFactor(Matrix(share: 1)) || factor.TryFactor(Matrix(share: 0));
        return factor;
    }

    /// <summary>Returns whether every curvature is clearly positive.</summary>
    private bool TryMeasure(bool isCentral)
    {
        double[][] directions = [.. Enumerable.Range(0, moved.Length).Select(Direction)];
        (double[] Gradient, double[] Probe)[] slopes =
            Array.ConvertAll(directions[..(isCentral ? ^0 : differenced)], each => SlopesAlong(each, isCentral));
        double[][] ofProbe = Array.ConvertAll(slopes, slope => slope.Probe);
        double[][] throughCoefficients = Array.ConvertAll(slopes, slope => ThroughCoefficients(slope.Gradient));
        double Measured(int a, int along) => -Vectors.Dot(directions[a], slopes[along].Gradient);
        double Curvature(int a, int b) => b >= slopes.Length ? AmongSmooths(directions[a], directions[b])
            : a >= slopes.Length ? Measured(a, along: b)
            : ((Measured(a, b) + Measured(b, a)) / 2) - Vectors.Dot(throughCoefficients[a], throughCoefficients[b]);
        var whitened = Matrix<double>.Build.Dense(moved.Length, moved.Length, (a, b) => b <= a ? Curvature(a, b) : 0);
        IsKnown = whitened.ForAll(double.IsFinite);
        if (!IsKnown)
        {
            return false;
        }

        var spectrum = Spectrum.Of(whitened);
        static double Length(double curvature) => 1 / Math.Sqrt(curvature > Noise ? curvature : Noise / 100);
        double[][] factors = spectrum.Scaled(Length).ToColumnArrays();
        Root = Array.ConvertAll(factors, each => Vectors.Combine(directions, each, centre.Point.Length));
        ProbeSlopes = Array.ConvertAll(factors, each => Vectors.Combine(ofProbe, each, ProbedAtCentre.Length));
        LevelDirections = [.. Root.Where((_, k) => spectrum.Values[k] <= Level)];
        Saddle = spectrum.Values is [< -Noise, ..]
            ? Vectors.Combine(directions, spectrum.Vectors.Column(0), centre.Point.Length)
            : null;
        return spectrum.Values is [] or [> Clear, ..];
    }

    private double[] Direction(int index)
    {
        double[] own = new double[moved.Length], direction = new double[centre.Point.Length];
        own[index] = 1;
        standIn.SolveUpper(own);
        for (int k = 0; k < moved.Length; k++)
        {
            direction[moved[k]] = own[k];
        }

        return direction;
    }

    private double AmongSmooths(double[] one, double[] other) =>
        moved[differenced..].Sum(i => moved[differenced..].Sum(j => one[i] * ofSmooths![i, j] * other[j]));

    private double[] ThroughCoefficients(double[] slope)
    {
        double[] whitened = exact is null ? [] : [.. slope];
        exact?.SolveLower(whitened);
        return whitened;
    }

    private (double[] Gradient, double[] Probe) SlopesAlong(double[] direction, bool isCentral)
    {
        (double[] Gradient, double[] Probe) ahead = At(Step);
        (double[] Gradient, double[] Probe) behind = isCentral ? At(-Step) : (centre.Gradient, ProbedAtCentre);
        return (Slope(ahead.Gradient, behind.Gradient), Slope(ahead.Probe, behind.Probe));

        double[] Slope(double[] to, double[] from) =>
            [.. to.Zip(from, (a, b) => (a - b) / (isCentral ? 2 * Step : Step))];

        (double[] Gradient, double[] Probe) At(double length)
        {
            double[] point = [.. centre.Point];
            Vectors.AddScaled(point, length, direction);
            Evaluation at = evaluate(point);
            return at.IsValid ? (at.Gradient, probe(at)) : (Array.ConvertAll(point, _ => double.NaN), ProbedAtCentre);
        }
    }
}
