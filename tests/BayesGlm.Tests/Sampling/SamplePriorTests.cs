using BayesGlm.Tests.Groups;
using BayesGlm.Tests.Sampling.Hierarchical;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Sampling;

public class SamplePriorTests
{
    private static readonly SampleOptions Many = new() { Draws = 20_000, Seed = 1 };

    private static readonly Dataset Data = new Simulated(1, 4, 6).With("poisson");

    [Fact]
    public void Each_coefficient_follows_its_own_prior()
    {
        var covariance = Matrix<double>.Build.DenseOfArray(new[,] { { 4, -3.0 }, { -3, 9 } });
        Prior prior = Prior.StudentT(2, 1, 3).For("(Intercept)", -2, 0.5).For("m", Prior.Normal([5, 6], covariance));

        Posterior draws = Glm.FromFormula("y ~ x + m", Data, Family.Poisson()).WithPrior(prior).SamplePrior(Many);

        MonteCarlo.Agrees(-2, 0.5, draws.Coefficients[0]);
        MonteCarlo.HasProbability(StudentT.CDF(1, 3, 2, -4), draws, draw => draw["x"] < -4);
        MonteCarlo.Agrees(11, Math.Sqrt(7), draws.Derive(draw => draw[2] + draw[3]));
        draws.ToString().Should().StartWith("Draws from the prior").And.Contain("independent draws");
    }

    [Fact]
    public void The_weak_prior_concerns_the_predictor_at_the_means_and_the_spread_of_the_response()
    {
        double[] y = [.. GroupData.Sleep.Rows.Select(row => row.Number("Reaction"))];
        double deviation = MathNet.Numerics.Statistics.Statistics.StandardDeviation(y);

        Posterior draws = Glm.FromFormula("Reaction ~ Days", GroupData.Sleep, Family.Normal()).WithPrior(Prior.WeaklyInformative).SamplePrior(Many);

        MonteCarlo.Agrees(y.Average(), 2.5 * deviation, draws.PredictAverage(GroupData.Sleep));
        MonteCarlo.Agrees(deviation, deviation, draws.Derive(draw => Math.Sqrt(draw["(Dispersion)"])));
    }

    /// <summary>Among all 3 × 3 correlation matrices, one correlation has the variance 1/4.</summary>
    [Fact]
    public void Spreads_follow_their_priors_and_correlations_are_uniform()
    {
        Prior prior = Prior.WeaklyInformative.ForGroupSpread("g", Spread.HalfNormal(2)).ForGroupSpread("g", "w", Spread.HalfCauchy(3));

        Posterior draws = Glm.FromFormula("y ~ x + (x + w | g)", Data, Family.NegativeBinomial()).WithPrior(prior).SamplePrior(Many);

        GroupPosterior g = draws.Groups["g"];
        MonteCarlo.Agrees(0, 2, g.Effect("L000002", "x"));
        MonteCarlo.HasProbability(0.5, draws, draw => draw["SD w | g"] < 3);
        MonteCarlo.HasProbability(Math.Exp(-0.5), draws, draw => draw["(Size)"] < 4);
        MonteCarlo.Agrees(0, 0.5, g.Correlation("(Intercept)", "x"));
        MonteCarlo.Agrees(0, 0.5, g.Correlation("x", "w"));
    }

    /// <summary>Weights near 0 leave a posterior that is the prior, by another route.</summary>
    [Theory]
    [InlineData("horseshoe")]
    [InlineData("xi")]
    [InlineData("groups")]
    public void The_prior_is_the_posterior_of_data_that_say_nothing(string name)
    {
        var gamma = Matrix<double>.Build.Dense(3, 3, (i, j) => i == j ? 1 : i > j ? 2 : 0);
        (string groups, Prior prior) = name switch
        {
            "horseshoe" => ("", Prior.Horseshoe(0.5, 2, 6).For("(Intercept)", 0, 1)),
            "xi" => ("", Prior.FromScales(ScalePrior.ScalePerCoefficient().WithMean(1).WithCholeskyFactor(gamma))),
            _ => (" + (x + w | g)", Prior.WeaklyInformative),
        };
        Glm model = Glm.FromFormula("y ~ x + w" + groups, Data, Family.Normal(), new() { Dispersion = Dispersion.Fixed(1e16) }).WithPrior(prior);

        (Posterior before, Posterior after) = (model.SamplePrior(Many), model.Sample(new() { Draws = 4_000, Seed = 1 }));

        after.Marginals.Names.Should().Equal(before.Marginals.Names);
        foreach ((Marginal marginal, double share) in before.Marginals.SelectMany(each => new[] { (each, 0.2), (each, 0.8) }))
        {
            double quantile = marginal.Quantile(share);
            Marginal below = after.Derive(draw => draw[marginal.Name] < quantile ? 1 : 0);
            Close.Absolute(share, below.Mean, 4 * double.Hypot(below.MonteCarloError, 0.4 / Math.Sqrt(before.DrawCount)));
        }
    }

    [Fact]
    public void Beliefs_at_points_give_their_conjugate_distributions_there()
    {
        Dataset points = Dataset.Empty.With("x", [-1, 2]).With("mean", [2, 8]);
        Prior prior = Prior.AtPoints(points, point => Belief.MeanAndSize(point.Number("mean"), 3));

        IReadOnlyList<Marginal> means = Glm.FromFormula("y ~ x", Data, Family.Poisson()).WithPrior(prior).SamplePrior(Many).Predict(points);

        MonteCarlo.Agrees(2, Math.Sqrt(2 / 3.0), means[0]);
        MonteCarlo.Agrees(8, Math.Sqrt(8 / 3.0), means[1]);
    }

    [Fact]
    public void Draws_of_a_prior_stay_so_when_saved_and_are_no_posterior_to_cross_validate()
    {
        Glm model = Glm.FromFormula("y ~ x", Data, Family.Poisson()).WithPrior(Prior.WeaklyInformative);
        using var file = new MemoryStream();
        model.SamplePrior(new() { Draws = 400 }).Save(file);

        Posterior loaded = Posterior.Load(new MemoryStream(file.ToArray()));

        loaded.State.IsPrior.Should().BeTrue();
        model.Invoking(each => each.LeaveOneOut(loaded)).Should().Throw<GlmException>();
    }

    [Fact]
    public void An_improper_prior_is_refused_with_what_it_lacks()
    {
        Prior covered = Prior.Normal(0, 1).For("(Intercept)", 0, 1);

        Refusal("y ~ x", Family.Poisson(), null).Should().Contain("'(Intercept)', 'x'");
        Refusal("y ~ x", Family.Poisson(), Prior.Normal(0, 1)).Should().Contain(".For(\"(Intercept)\"");
        Refusal("y ~ x", Family.Poisson(), Prior.Jeffreys).Should().Contain("no draws");
        Refusal("y ~ x", Family.Normal(), covered).Should().Contain("ForResidualSpread");
        Refusal("y ~ x + (1 | g)", Family.Poisson(), covered.ForGroupSpread("g", Spread.Flat)).Should().Contain("'g'");
        Refusal("y ~ x", Family.Poisson(), Prior.AtPoints(Dataset.Empty.With("x", [0]), _ => Belief.MeanAndSize(1, 1))).Should().Contain("enough points");

        static string Refusal(string formula, Family family, Prior? prior) =>
            Glm.FromFormula(formula, Data, family).WithPrior(prior).Invoking(model => model.SamplePrior()).Should().Throw<GlmException>().Which.Message;
    }
}
