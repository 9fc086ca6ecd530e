namespace BayesGlm.Families.Moments;

/// <summary>The standard variance functions. Every family is one of them after a change of origin and unit.</summary>
internal enum VarianceShape
{
    /// <summary>1.</summary>
    Normal,

    /// <summary>μ.</summary>
    Poisson,

    /// <summary>μ − μ².</summary>
    Binomial,

    /// <summary>μ + μ².</summary>
    Geometric,

    /// <summary>μ².</summary>
    Gamma,

    /// <summary>1 + μ².</summary>
    Secant,

    /// <summary>μ to a power above 1.</summary>
    Power,
}

/// <summary>
/// A way to carry a mean. A likelihood keeps its tails only on the scale that stretches its range to the whole line.
/// </summary>
internal enum MeanScale
{
    Plain,
    Log,
    Logit,
}

/// <summary>
/// A variance function r + sμ + tμ², or a power of μ, reduced to a standard shape: the response (y − Origin) / Unit,
/// with its weight multiplied by WeightFactor, has that shape's quasi-likelihood. One kernel a shape then serves all.
/// </summary>
internal sealed record VarianceFunction(VarianceShape Shape, double Origin, double Unit, double WeightFactor)
{
    public double R { get; private init; }

    public double S { get; private init; }

    public double T { get; private init; }

    /// <summary>The power of a Tweedie variance; NaN for any other.</summary>
    public double Power { get; private init; } = double.NaN;

    public MeanScale Scale => Shape switch
    {
        VarianceShape.Normal or VarianceShape.Secant => MeanScale.Plain,
        VarianceShape.Binomial => MeanScale.Logit,
        _ => MeanScale.Log,
    };

    /// <summary>The open range of the mean.</summary>
    public Interval MeanRange => Scale switch
    {
        MeanScale.Plain => new(double.NegativeInfinity, double.PositiveInfinity),
        MeanScale.Logit => new(Origin, OtherRoot),
        _ => Unit > 0 ? new(Origin, double.PositiveInfinity) : new(double.NegativeInfinity, Origin),
    };

    /// <summary>Whether a response may lie at a finite end of the mean's range, as a count may be 0.</summary>
    public bool AllowsEnds => Shape != VarianceShape.Gamma && !(Power > 2);

    private double OtherRoot { get; init; }

    private bool HasTwoBranches => Shape is VarianceShape.Geometric or VarianceShape.Gamma;

    public static VarianceFunction Quadratic(double r, double s, double t)
    {
        VarianceFunction? reduced = double.IsFinite(r + s + t) ? Reduce(r, s, t) : null;
        return reduced is not null
            ? reduced with { R = r, S = s, T = t }
            : throw GlmException.Of($"The variance {r} + {s}μ + {t}μ² is not a positive number for any mean.");
    }

    public static VarianceFunction OfPower(double power) => power switch
    {
        0 => Quadratic(1, 0, 0) with { Power = 0 },
        1 => Quadratic(0, 1, 0) with { Power = 1 },
        2 => Quadratic(0, 0, 1) with { Power = 2 },
        > 1 and < double.PositiveInfinity => new(VarianceShape.Power, 0, 1, 1) { Power = power },
        _ => throw GlmException.Of($"The power of a Tweedie family must be 0 or at least 1, but it is {power}."),
    };

    public double At(double mean) =>
        Shape == VarianceShape.Power ? Math.Pow(mean, Power) : R + (mean * (S + (T * mean)));

    /// <summary>The same function, on the branch nearer to this mean if it has two.</summary>
    public VarianceFunction OnBranchOf(double mean) =>
        HasTwoBranches && (mean - ((Origin + OtherRoot) / 2)) * Unit < 0 ? OtherBranch() : this;

    public double NaturalParameter(double mean)
    {
        double m = (mean - Origin) / Unit;
        return Scale != MeanScale.Plain && m < 0 ? double.NaN : WeightFactor / Unit * Shape switch
        {
            VarianceShape.Normal => m,
            VarianceShape.Poisson => Math.Log(m),
            VarianceShape.Binomial => Math.Log(Math.Abs(m) / ((OtherRoot - mean) / Unit)),
            VarianceShape.Geometric => -Special.Log1p(1 / Math.Abs(m)),
            VarianceShape.Gamma => -1 / Math.Abs(m),
            VarianceShape.Secant => Math.Atan(m),
            _ => Math.Pow(Math.Abs(m), 1 - Power) / (1 - Power),
        };
    }

    public double Cumulant(double naturalParameter)
    {
        double theta = naturalParameter * Unit / WeightFactor;
        if (HasTwoBranches && theta > 0)
        {
            return OtherBranch().Cumulant(naturalParameter);
        }

        return (Origin * naturalParameter) + (WeightFactor * Shape switch
        {
            VarianceShape.Normal => theta * theta / 2,
            VarianceShape.Poisson => Math.Exp(theta),
            VarianceShape.Binomial => Math.Max(theta, 0) + Special.Log1p(Math.Exp(-Math.Abs(theta))),
            VarianceShape.Geometric => -Math.Log(-Special.Expm1(theta)),
            VarianceShape.Gamma => -Math.Log(-theta),
            VarianceShape.Secant => Math.Abs(theta) < Math.PI / 2 ? -Math.Log(Math.Cos(theta)) : double.NaN,
            _ => Math.Pow((1 - Power) * theta, (2 - Power) / (1 - Power)) / (2 - Power),
        });
    }

    private static VarianceFunction? Reduce(double r, double s, double t)
    {
        if (t == 0 && s == 0)
        {
            return r > 0 ? new(VarianceShape.Normal, 0, 1, 1 / r) : null;
        }

        if (t == 0)
        {
            return new(VarianceShape.Poisson, 0 - (r / s), 1 / s, 1 / (s * s));
        }

        double discriminant = (s * s) - (4 * r * t), root = Math.Sqrt(Math.Abs(discriminant));
        double vertex = 0 - (s / (2 * t));
        if (Math.Abs(discriminant) <= 1e-15 * s * s)
        {
            return t > 0 ? new(VarianceShape.Gamma, vertex, 1, 1 / t) { OtherRoot = vertex } : null;
        }

        if (discriminant < 0)
        {
            return t > 0 ? new(VarianceShape.Secant, vertex, root / (2 * t), 1 / t) : null;
        }

        // This form of the roots does not cancel when t is small.
        double q = -(s + Math.CopySign(root, s)) / 2;
        double lower = Math.Min(q / t, r / q) + 0, upper = Math.Max(q / t, r / q) + 0;
        return t < 0
            ? new(VarianceShape.Binomial, lower, upper - lower, -1 / t) { OtherRoot = upper }
            : new(VarianceShape.Geometric, upper, upper - lower, 1 / t) { OtherRoot = lower };
    }

    private VarianceFunction OtherBranch() => this with { Origin = OtherRoot, OtherRoot = Origin, Unit = -Unit };
}
