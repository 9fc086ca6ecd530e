namespace BayesGlm.Families;

/// <summary>A value with its slopes along two directions, and the mixed second derivative.</summary>
internal readonly record struct HyperDual(double Value, double First, double Second, double Mixed)
{
    public static implicit operator HyperDual(double constant) => new(constant, 0, 0, 0);

    public static HyperDual operator -(HyperDual x) => new(-x.Value, -x.First, -x.Second, -x.Mixed);

    public static HyperDual operator +(HyperDual x, HyperDual y) =>
        new(x.Value + y.Value, x.First + y.First, x.Second + y.Second, x.Mixed + y.Mixed);

    public static HyperDual operator -(HyperDual x, HyperDual y) => x + -y;

    public static HyperDual Exp(HyperDual x)
    {
        double value = Math.Exp(x.Value);
        return x.Chain(value, value, value);
    }

    public static HyperDual Log(HyperDual x) => x.Chain(Math.Log(x.Value), 1 / x.Value, -1 / (x.Value * x.Value));

    /// <summary>The log of the probability that has this logit.</summary>
    public static HyperDual LogLogistic(HyperDual x)
    {
        double p = Special.Logistic(x.Value), q = Special.Logistic(-x.Value);
        return x.Chain(Math.Min(x.Value, 0) - Special.Log1p(Math.Exp(-Math.Abs(x.Value))), q, -p * q);
    }

    /// <summary>log(1 − exp(−x)), for x above 0.</summary>
    public static HyperDual LogComplement(HyperDual x)
    {
        double slope = 1 / Special.Expm1(x.Value);
        return x.Chain(-Special.Log1p(slope), slope, -slope * (1 + slope));
    }

    /// <summary>A function of this number, from its value and derivatives here.</summary>
    public HyperDual Chain(double value, double slope, double secondDerivative) => new(
        value,
        Times(First, slope),
        Times(Second, slope),
        Times(Mixed, slope) + Times(First * Second, secondDerivative));

    /// <summary>What does not move adds nothing, even where the other factor is infinite or unknown.</summary>
    private static double Times(double left, double right) => left == 0 || right == 0 ? 0 : left * right;
}
