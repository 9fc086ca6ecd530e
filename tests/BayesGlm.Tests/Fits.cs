namespace BayesGlm.Tests;

/// <summary>Shorthand for tests that fit models.</summary>
internal static class Fits
{
    public static Dataset Sample(string name) => Dataset.ReadCsv(Repository.SampleData(name));

    /// <summary>Asserts a <see cref="GlmException"/> whose message holds each of the words.</summary>
    public static void Refused(Action action, params string[] words)
    {
        // Should().Throw would also accept one wrapped in an AggregateException.
        string message = Record.Exception(action).Should().BeAssignableTo<GlmException>().Which.Message;
        foreach (string word in words)
        {
            message.Should().Contain(word);
        }
    }

    public static void Refused(Func<object> work, params string[] words) => Refused(() => { work(); }, words);

    public static Posterior Reloaded(Posterior draws)
    {
        using var stream = new MemoryStream();
        draws.Save(stream);
        stream.Position = 0;
        return Posterior.Load(stream);
    }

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
