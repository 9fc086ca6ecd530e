namespace BayesGlm.Tests.Families;

/// <summary>Five-point numerical derivatives, for functions whose natural scale is about 1.</summary>
internal static class Differences
{
    private const double Step = 1e-3;

    public static double Slope(Func<double, double> f, double x) => ((8 * (f(x + Step) - f(x - Step))) - f(x + (2 * Step)) + f(x - (2 * Step))) / (12 * Step);

    public static double SecondDerivative(Func<double, double> f, double x) =>
        ((16 * (f(x + Step) + f(x - Step))) - f(x + (2 * Step)) - f(x - (2 * Step)) - (30 * f(x))) / (12 * Step * Step);
}
