namespace BayesGlm.Numerics;

/// <summary>The steps that a reader can count in: 1, 2 or 5 times a power of ten.</summary>
internal static class RoundSteps
{
    public static double AtLeast(double step)
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10(step)));
        return decade * (step <= decade ? 1 : step <= 2 * decade ? 2 : step <= 5 * decade ? 5 : 10);
    }
}
