namespace BayesGlm;

/// <summary>A confidence or credible interval.</summary>
/// <param name="Lower">The lower limit.</param>
/// <param name="Upper">The upper limit.</param>
public readonly record struct Interval(double Lower, double Upper) : IFormattable
{
    /// <summary>Whether a value lies between the limits, which are included.</summary>
    /// <param name="value">The value to test.</param>
    public bool Contains(double value) => Lower <= value && value <= Upper;

    /// <summary>The limits, to six digits.</summary>
    public override string ToString() => ToString(null, null);

    /// <summary>
    /// The limits in a numeric format, so that <c>$"{interval:F2}"</c> works. Without a format they have six digits.
    /// </summary>
    /// <param name="format">The format of each limit.</param>
    /// <param name="formatProvider">
    /// Not used: a decimal comma could not be told from the one between the limits.
    /// </param>
    public string ToString(string? format, IFormatProvider? formatProvider)
    {
        string Text(double limit) => limit.ToString(format ?? "G6", CultureInfo.InvariantCulture);
        return $"[{Text(Lower)}, {Text(Upper)}]";
    }

    /// <summary>The probability that a central interval of this level leaves in each tail.</summary>
    internal static double TailOf(double level) => level is > 0 and < 1
        ? (1 - level) / 2
        : throw GlmException.Of($"The level of an interval must lie between 0 and 1, such as 0.95, but it is {level}.");
}
