namespace BayesGlm.Tests;

/// <summary>Shorthand for tests that fit models.</summary>
internal static class Fits
{
    public static Dataset Sample(string name) => Dataset.ReadCsv(Repository.SampleData(name));

    public static void Refused(string reason, Func<object> action) =>
        Assert.Contains(reason, Assert.ThrowsAny<GlmException>(action).Message, StringComparison.Ordinal);

    public static double[] Estimates(this GlmFit fit) => [.. fit.Coefficients.Select(coefficient => coefficient.Estimate)];

    public static double[] StandardErrors(this GlmFit fit) => [.. fit.Coefficients.Select(coefficient => coefficient.StandardError)];

    public static void Match(GlmFit fit, double[] estimates, double[]? standardErrors = null)
    {
        Close.Relative(estimates, fit.Estimates());
        if (standardErrors is not null)
        {
            Close.Relative(standardErrors, fit.StandardErrors());
        }
    }

    public static void Match(GlmFit fit, GlmFit expected) => Match(fit, expected.Estimates(), expected.StandardErrors());
}
