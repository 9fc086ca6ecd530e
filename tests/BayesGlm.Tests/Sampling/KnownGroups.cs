using BayesGlm.Draws;

namespace BayesGlm.Tests.Sampling;

/// <summary>
/// A posterior of y ~ 1 + (x | g) whose draws are all alike, so that the law of a response is known: the intercept is 10, the
/// dispersion 1, and the loadings are (2, 0; 1, 1).
/// </summary>
internal static class KnownGroups
{
    /// <summary>At x = 1.</summary>
    public const double MeanOfA = 10 + 5 - 2, VarianceOfNew = (3 * 3) + 1;

    public static Posterior Draws { get; } = Make();

    private static Posterior Make()
    {
        Dataset rows = Dataset.Empty.With("y", Enumerable.Range(0, 12).Select(i => i * i % 7)).With("x", Enumerable.Range(0, 12))
            .With("g", Enumerable.Range(0, 12).Select(i => "abc".Substring(i % 3, 1)));
        static double[][] Constant(params double[] values) => [.. values.Select(value => Enumerable.Repeat(value, 4_000).ToArray())];
        return new(new PosteriorState
        {
            Heading = [],
            Names = ["(Intercept)", "(Dispersion)"],
            OtherParameters = 1,
            Draws = Constant(10, 1),
            Groups = [new(Constant(2, 0, 1, 1), Constant(5, -2, 0, 0, 0, 0))],
            Model = Glm.FromFormula("y ~ 1 + (x | g)", rows, Family.Normal()).Likelihood.Model,
            Seed = 1,
        });
    }
}
