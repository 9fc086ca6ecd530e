using BayesGlm.Design;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Model.Evaluating;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Groups;

public class GroupEngineTests
{
    private static readonly Execution OneThread = new(1, CancellationToken.None);

    [Theory]
    [InlineData("normal", "(x | g) + (1 | h)", true, 1)]
    [InlineData("normal", "(x + f | g/h)", false, 1)]
    [InlineData("gamma", "(x | g) + (x || h)", false, 1)]
    [InlineData("gamma", "(1 | g)", false, 5)]
    [InlineData("inverse Gaussian", "(1 | g)", true, 1)]
    [InlineData("negbin", "(x | g) + (1 | h)", true, 1)]
    [InlineData("negbin", "(0 + x | g)", false, 3)]
    [InlineData("cloglog", "(1 | g/h)", false, 1)]
    [InlineData("cloglog", "(1 | g)", false, 2)]
    public void The_gradient_is_the_slope_of_the_likelihood(string family, string terms, bool isRestricted, int nodes)
    {
        var random = new Random(5);
        Glm model = Simulated(family, terms, rows: 700, random);
        Mode plain = ModeFinder.Find(model.Likelihood.WithoutGroups, null, OneThread);
        GroupedPosterior posterior = GroupedPosing.Unweighted(model.Likelihood, plain, new() { Restricted = isRestricted, QuadraturePoints = nodes }, OneThread);
        if (!isRestricted && Hierarchy.Of(model.Likelihood.Data.Groups) is { } hierarchy)
        {
            double[] Weights(int count) => [.. Enumerable.Range(0, count).Select(_ => 0.2 + random.NextDouble())];
            posterior = posterior.Reweighted(hierarchy.Combine(Weights(700), [.. hierarchy.Factors.Select(factor => Weights(factor.LevelCount))]));
        }

        var laplace = new Laplace(posterior, OneThread);
        double[] point = [.. SpreadStarts.ByMoments(posterior, plain, OneThread).Select(value => value + (0.1 * random.NextDouble()))];
        double Moved(int j, double step) => laplace.At([.. point.Select((value, k) => k == j ? value + step : value)]).Value;

        double[] gradient = laplace.At(point).Gradient;

        foreach (int j in Enumerable.Range(0, point.Length).Where(j => !posterior.Held[j]))
        {
            Close.Absolute((Moved(j, 1e-5) - Moved(j, -1e-5)) / 2e-5, gradient[j], 1e-6 * (1 + Math.Abs(gradient[j])));
        }
    }

    [Fact]
    public void The_smooths_own_curvature_gives_the_errors_that_differences_do()
    {
        // The variable mostly tells the groups apart, so its curve and their spread compete.
        var random = new Random(2);
        int[] groups = [.. Enumerable.Range(0, 6_000).Select(row => row % 60)];
        double[] x = [.. groups.Select(group => (group / 10.0) + (0.1 * random.NextDouble()))];
        Dataset data = Dataset.Empty.With("g", groups).With("x", x)
            .With("y", x.Select((value, row) => random.NextDouble() < 0.5 + (0.2 * Math.Sin(value)) + (0.15 * Math.Sin(7 * groups[row] * groups[row])) ? 1 : 0));
        Glm model = Glm.FromFormula("y ~ s(x) + (1 | g)", data, Family.Binomial());
        Mode plain = Smoothing.InSuitableColumns(ModeFinder.WithoutGroups(model.Likelihood, null, OneThread), OneThread);
        GroupedPosterior posterior = GroupedPosing.Unweighted(model.Likelihood, plain, new(), OneThread);
        var search = new SpreadSearch(posterior, maxIterations: 100, OneThread);
        Summit summit = search.Highest(SpreadStarts.ByMoments(posterior, plain, OneThread))!;
        double[] Errors(bool trustsSmooths)
        {
            double[][] root = new ObservedInformation(search, summit, profilesCoefficients: true, _ => [], OneThread, trustsSmooths).Root;
            return [.. Enumerable.Range(posterior.Coefficients, posterior.Size - posterior.Coefficients).Select(j => Math.Sqrt(root.Sum(each => each[j] * each[j])))];
        }

        (double[] differenced, double[] trusted) = (Errors(false), Errors(true));

        Close.Relative(differenced[..^1], trusted[..^1], 1e-5);
        Close.Relative(differenced[^1], trusted[^1], 1e-2);
    }

    [Fact]
    public void A_large_fit_has_the_same_bits_on_any_number_of_threads()
    {
        Glm model = Simulated("negbin", "(x | g) + (1 | h)", rows: 20_000, new Random(1));
        double[] Figures(int threads)
        {
            GlmFit fit = model.Fit(new() { Threads = threads });
            return [.. fit.Coefficients.SelectMany(c => new[] { c.Estimate, c.StandardError }), .. fit.Groups[0].StandardDeviations];
        }

        Figures(3).Should().Equal(Figures(1));
    }

    [Fact]
    public void Gauss_and_Hermite_integrate_the_normal_moments()
    {
        Close.Relative([1, 1, 3, 15, 105], Enumerable.Range(0, 5).Select(k => GaussHermite.Rule(5).Sum(at => at.Weight * Math.Pow(at.Node, 2 * k))), 1e-12);
        Close.Relative(Math.Exp(32), GaussHermite.Rule(100).Sum(at => at.Weight * Math.Exp(8 * at.Node)), 1e-11);
    }

    private static Glm Simulated(string family, string terms, int rows, Random random)
    {
        int[] groups = [.. Enumerable.Range(0, rows).Select(_ => random.Next(30))];
        double[] amounts = [.. groups.Select(group => (1 + (group % 4)) * -Math.Log(random.NextDouble() * random.NextDouble()))];
        Dataset data = Dataset.Empty
            .With("g", groups)
            .With("h", groups.Select(_ => random.Next(4)))
            .With("f", groups.Select(_ => random.Next(2) == 0 ? "a" : "b"))
            .With("x", groups.Select(_ => random.NextDouble()))
            .With("y", amounts.Select(amount => family switch { "negbin" => Math.Floor(amount), "cloglog" => amount > 4 ? 1 : 0, _ => amount + 1 }));
        return Glm.FromFormula($"y ~ x * f + {terms}", data, family switch
        {
            "normal" => Family.Normal(),
            "gamma" => Family.Gamma(Link.Log),
            "negbin" => Family.NegativeBinomial(),
            "cloglog" => Family.Binomial(Link.CLogLog),
            _ => Family.InverseGaussian(Link.Log),
        });
    }
}
