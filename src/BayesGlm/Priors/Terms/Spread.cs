namespace BayesGlm;

/// <summary>A prior for a standard deviation: that of a group effect, or the residual one.</summary>
public sealed class Spread
{
    private readonly Shape shape;
    private readonly double freedom;

    private Spread(Shape shape, double scale, double freedom = 0) =>
        (this.shape, Scale, this.freedom) = (shape, scale, freedom);

    private enum Shape
    {
        Flat,
        Exponential,
        HalfNormal,
        HalfStudent,
        Earlier,
    }

    /// <summary>The same density at every standard deviation. It is improper, and changes no fit.</summary>
    public static Spread Flat { get; } = new(Shape.Flat, 1);

    /// <summary>
    /// The default for 1/√size, which is the coefficient of variation of the rates behind the counts. It has most of
    /// its density at the Poisson limit.
    /// </summary>
    internal static Spread OfSize { get; } = Exponential(1);

    internal double Scale { get; }

    /// <summary>For a spread from an earlier fit, the share of the scale's square that was noise.</summary>
    private double Noise { get; init; }

    internal bool IsProper => shape != Shape.Flat;

    /// <summary>The size of a normal variable with mean 0.</summary>
    /// <param name="scale">That variable's standard deviation.</param>
    public static Spread HalfNormal(double scale) => new(Shape.HalfNormal, Positive(scale, "scale"));

    /// <summary>The exponential distribution.</summary>
    /// <param name="rate">One over its mean.</param>
    public static Spread Exponential(double rate) => new(Shape.Exponential, 1 / Positive(rate, "rate"));

    /// <summary>The size of a Cauchy variable centred on 0.</summary>
    /// <param name="scale">The median of that size.</param>
    public static Spread HalfCauchy(double scale) => HalfStudentT(1, scale);

    /// <summary>The size of a Student's t variable centred on 0.</summary>
    /// <param name="degreesOfFreedom">The fewer they are, the longer the tail.</param>
    /// <param name="scale">The factor on the standard variable.</param>
    public static Spread HalfStudentT(double degreesOfFreedom, double scale) =>
        new(Shape.HalfStudent, Positive(scale, "scale"), Positive(degreesOfFreedom, "degrees of freedom"));

    /// <summary>The prior as a summary names it.</summary>
    public override string ToString() => shape switch
    {
        Shape.Flat => "flat",
        Shape.Exponential => Invariant($"exponential(rate {1 / Scale:G6})"),
        Shape.HalfNormal => Invariant($"half-normal(scale {Scale:G6})"),
        Shape.Earlier => Invariant($"earlier estimate {Scale * Math.Sqrt(1 - Noise):G4} on {freedom:G4} df"),
        _ when freedom == 1 => Invariant($"half-Cauchy(scale {Scale:G6})"),
        _ => Invariant($"half-t(df {freedom:G6}, scale {Scale:G6})"),
    };

    /// <summary>The prior where the user gives none and one is needed.</summary>
    internal static Spread Default(double unit) => new(Shape.HalfStudent, 2.5 * unit, freedom: 3);

    /// <summary>
    /// What so many normal values, each an effect plus noise, say of the effects' spread under the prior of Box and
    /// Tiao (1973): their total variance has a scaled inverse χ² distribution, cut off at that of the noise.
    /// </summary>
    internal static Spread OfEarlierFit(double estimate, double total, double freedom) =>
        new(Shape.Earlier, Math.Max(total, estimate), freedom)
        {
            Noise = Math.Max(1 - Math.Pow(estimate / total, 2), 0),
        };

    internal Spread Times(double factor) => new(shape, factor * Scale, freedom) { Noise = Noise };

    /// <summary>The log density of the spread itself, but for a constant.</summary>
    internal double LogDensity(double spread) => Falloff(spread / Scale).Value;

    /// <summary>The log density of the log spread, but for a constant, with its slope and minus its second.</summary>
    internal (double Value, double Slope, double Curvature) OfLog(double log)
    {
        (double value, double slope, double curvature) = Falloff(Math.Exp(log) / Scale);
        return (value + log, slope + 1, curvature);
    }

    internal double Draw(RandomStream random) => Scale * shape switch
    {
        Shape.Exponential => random.Exponential(),
        Shape.HalfNormal => Math.Abs(random.Normal()),
        Shape.Earlier => DrawAboveNoise(random),
        _ => Math.Abs(random.Student(freedom)),
    };

    private static double Positive(double value, string name) => value is >= 1e-150 and <= 1e150
        ? value
        : throw GlmException.Of($"The {name} of a spread's prior must be a finite number above 0, but it is {value}.");

    /// <summary>The log density at a multiple of the scale, with its derivatives in the log of that.</summary>
    private (double Value, double Slope, double Curvature) Falloff(double ratio)
    {
        double square = ratio * ratio, share = square / (freedom + square), power = freedom + 1;
        return shape switch
        {
            Shape.Flat => default,
            Shape.Earlier => FalloffOfEarlier(square),
            Shape.Exponential => (-ratio, -ratio, ratio),
            Shape.HalfNormal => (-square / 2, -square, 2 * square),
            _ => (-power / 2 * Special.Log1p(square / freedom), -power * share, 2 * power * share * (1 - share)),
        };
    }

    private (double Value, double Slope, double Curvature) FalloffOfEarlier(double square)
    {
        double variance = square + Noise, share = square / variance, power = freedom + 2;
        double value = (Math.Log(square) - (power * Math.Log(variance)) + freedom - (freedom / variance)) / 2;
        double curvature = 2 * share * ((power * (1 - share)) - (freedom * (1 - (2 * share)) / variance));
        return (value, 1 - (power * share) + (freedom * share / variance), Math.Max(curvature, 0));
    }

    /// <summary>The noise is at most 1, so at least half of the draws are kept.</summary>
    private double DrawAboveNoise(RandomStream random)
    {
        while (true)
        {
            if (freedom / (2 * random.Gamma(freedom / 2)) - Noise is > 0 and double square)
            {
                return Math.Sqrt(square);
            }
        }
    }
}
