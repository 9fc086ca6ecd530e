namespace BayesGlm.Text;

/// <summary>
/// Widens a float to the number that it prints as, so that 0.1f is 0.1 here as in a file, and not 0.10000000149.
/// </summary>
internal static class ShortestDecimal
{
    // Every power of ten that a double holds exactly.
    private static readonly double[] Powers =
        [.. Enumerable.Range(0, 23).Select(power => double.Parse($"1e{power}", CultureInfo.InvariantCulture))];

    public static double Of(float value)
    {
        if (!float.IsFinite(value) || (float.IsInteger(value) && Math.Abs(value) <= 1 << 24))
        {
            return value;
        }

        // A power of two has a nearer neighbour below it than above, which rounding does not allow for.
        if (Math.Abs(value) is > 1e-12f and < 1e5f && !float.IsPow2(Math.Abs(value)))
        {
            int firstDecimals = 4 - (int)Math.Floor((float.ILogB(value) + 1) * 0.30103);
            for (int decimals = Math.Max(0, firstDecimals); decimals < Powers.Length; decimals++)
            {
                double rounded = Math.Round(value * Powers[decimals]) / Powers[decimals];
                if ((float)rounded == value)
                {
                    return rounded;
                }
            }
        }

        Span<char> text = stackalloc char[24];
        value.TryFormat(text, out int length, provider: CultureInfo.InvariantCulture);
        return double.Parse(text[..length], CultureInfo.InvariantCulture);
    }
}
