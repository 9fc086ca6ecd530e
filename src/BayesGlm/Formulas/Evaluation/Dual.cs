namespace BayesGlm.Formulas.Evaluation;

/// <summary>
/// A value and its slope as a column starts to move one way: a dual number. Both are limits from that side, so they are
/// defined at a kink or a jump too, where the other side gives others.
/// </summary>
internal readonly record struct Dual(double Value, double Slope)
{
    /// <summary>A number that is 0 just if the value stays 0.</summary>
    public double Truth => Value == 0 ? Slope : Value;

    /// <summary>The very next number that it reaches.</summary>
    public double Ahead => Slope > 0 ? Math.BitIncrement(Value) : Slope < 0 ? Math.BitDecrement(Value) : Value;

    public static implicit operator Dual(double constant) => new(constant, 0);

    public static Dual operator -(Dual x) => new(-x.Value, -x.Slope);

    public static Dual operator +(Dual x, Dual y) => new(x.Value + y.Value, x.Slope + y.Slope);

    public static Dual operator -(Dual x, Dual y) => new(x.Value - y.Value, x.Slope - y.Slope);

    public static Dual operator *(Dual x, Dual y) => new(x.Value * y.Value, x.Times(y.Value) + y.Times(x.Value));

    public static Dual operator /(Dual x, Dual y)
    {
        double quotient = x.Value / y.Value;
        return new(quotient, x.Times(1 / y.Value) - y.Times(quotient / y.Value));
    }

    public static Dual Pow(Dual x, Dual y)
    {
        double power = Math.Pow(x.Value, y.Value);
        double inBase = y.Value == 0 ? 0 : y.Value * Math.Pow(x.Value, y.Value - 1);
        double inExponent = power == 0 ? 0 : power * Math.Log(x.Value);
        return new(power, x.Times(inBase) + y.Times(inExponent));
    }

    public static Dual Log(Dual x) => x.Chain(Math.Log(x.Value), 1 / x.Value);

    public static Dual Abs(Dual x) => x.Truth < 0 ? -x : x;

    public static Dual Floor(Dual x) => double.IsInteger(x.Value) && x.Slope < 0 ? x.Value - 1 : Math.Floor(x.Value);

    public static Dual Max(Dual x, Dual y) => (x - y).Truth < 0 ? y : x;

    /// <summary>A function of this number, from its value and its derivative here.</summary>
    public Dual Chain(double value, double derivative) => new(value, Times(derivative));

    /// <summary>
    /// What does not move adds nothing to a slope, even where the derivative is infinite, as that of sqrt is at 0.
    /// </summary>
    private double Times(double derivative) => Slope == 0 ? 0 : Slope * derivative;
}
