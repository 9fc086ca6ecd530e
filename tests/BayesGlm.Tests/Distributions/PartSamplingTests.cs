using BayesGlm.Tests.Sampling;
using BayesGlm.Tests.Tweedie;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static BayesGlm.Tests.Distributions.PartData;

namespace BayesGlm.Tests.Distributions;

public sealed class PartSamplingTests
{
    private static readonly SampleOptions Options = new() { Draws = 2_000, Chains = 2, Seed = 1 };

    [Fact]
    public void A_warm_up_survives_a_guide_at_whose_centre_the_thresholds_cross()
    {
        Dataset data = Dataset.Empty.With("y", [4, 4, 2, 1, 1, 2, 2, 2, 1, 3])
            .With("x", [2.875, 7.845, 3.685, 3.008, 3.058, 2.213, 1.415, 2.377, 2.308, 2.391]);
        Glm model = Glm.FromFormula("y ~ s(x, k = 4)", data, Family.Ordinal(Link.CLogLog)).WithPrior(Prior.Normal(0, 2));

        // Only some chains meet such a guide.
        Posterior draws = model.Sample(new() { Draws = 800, Chains = 40, Warmup = 100, Seed = 1 });

        draws.Coefficients["3|4"].Minus(draws.Coefficients["2|3"]).Draws.Should().OnlyContain(gap => gap > 0);
    }

    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void The_draws_agree_with_importance_sampling_of_the_plain_posterior(string kind)
    {
        Dataset data = Simulated(kind, 25);
        Posterior draws = ModelOf(kind, data, "y ~ x").UnderNormal(1).Sample(new() { Draws = 6_000, Seed = 1 });

        // Any proposal will do, so a t distribution takes its centre and spread from the draws.
        var random = new Random(1);
        Matrix<double> root = draws.Covariance.Cholesky().Factor;
        (double[] Point, double LogRatio) Propose(int _)
        {
            Vector<double> step = Vector<double>.Build.Random(root.RowCount, new Normal(random)) / Math.Sqrt(Gamma.Sample(random, 2, 2));
            double[] point = [.. (root * step).Zip(draws.Coefficients, (shift, each) => each.Mean + shift)];
            double target = PlainRows.LogLikelihood(kind, data, draws.Coefficients.Names, point) - (point.Sum(value => value * value) / 2);
            return (point, double.MaxNumber(target, double.NegativeInfinity) + ((4 + point.Length) / 2.0 * Math.Log(1 + (step * step / 4))));
        }

        (double[] Point, double LogRatio)[] proposed = [.. Enumerable.Range(0, 8_000).Select(Propose)];
        double highest = proposed.Max(each => each.LogRatio);
        double[] weights = [.. proposed.Select(each => Math.Exp(each.LogRatio - highest))];
        draws.Divergences.Should().Be(0);
        draws.Coefficients.Index().Should().AllSatisfy(each =>
        {
            (double mean, double deviation) = Weighted([.. proposed.Select(one => one.Point[each.Index])], weights);
            Close.Absolute(mean, each.Item.Mean, 0.12 * deviation);
            Close.Relative(deviation, each.Item.StandardDeviation, 0.1);
        });
    }

    [Fact]
    public void Ordinal_draws_agree_with_stan_polr()
    {
        Dictionary<string, double[]> expected = ReadJson<double[]>("stan-polr");
        Posterior draws = Glm.FromFormula("rating ~ temp + contact", Read("wine"), Family.Ordinal()).Sample(new() { Draws = 12_000, Seed = 1 });

        // Its prior is uniform in R² and in the probabilities at the columns' means. The columns are balanced halves.
        IReadOnlyList<double> prior = draws.Derive(draw =>
        {
            (double temp, double contact) = (draw["tempwarm"], draw["contactyes"]);
            double scale = Math.Sqrt(1 + (((temp * temp) + (contact * contact)) * 18 / 71));
            double Density(double threshold) => 1 / (1 + Math.Cosh((threshold - ((temp + contact) / 2)) / scale)) / scale;
            return draw.Take(4).Aggregate(Math.Pow(scale, -4), (product, threshold) => product * Density(threshold));
        }).Draws;
        draws.Coefficients.Should().AllSatisfy(each =>
        {
            (double mean, double deviation) = Weighted([.. each.Draws], [.. prior]);
            Close.Absolute(expected[each.Name], [mean, deviation], 0.07 * deviation);
        });
    }

    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void Groups_smooths_and_the_horseshoe_are_sampled_without_trouble(string kind)
    {
        Dataset data = Simulated(kind, 160, groupSpread: 0.5);
        Glm grouped = ModelOf(kind, data, "y ~ s(x, k = 5) + f + (1 | g)");
        GlmFit fit = grouped.WithPrior(Prior.WeaklyInformative).Fit();
        Posterior draws = grouped.WithPrior(Prior.Horseshoe(2)).Sample(new() { Draws = 400, Chains = 1, Seed = 1 });

        draws.Divergences.Should().Be(0);
        draws.Coefficients.Should().OnlyContain(each => each.EffectiveSampleSize > 50);
        draws.Coefficients.Zip(fit.Coefficients).Where(pair => pair.First.Name.Contains(':') || pair.First.Name.Contains('|'))
            .Should().AllSatisfy(pair => Close.Absolute(pair.Second.Estimate, pair.First.Mean, 1.5 * pair.First.StandardDeviation));
    }

    [Fact]
    public void A_Tweedie_posterior_is_near_its_fit_and_replicates_the_zeros()
    {
        Glm model = Glm.FromFormula("loss ~ age + zone", Claims.Policies, Family.Tweedie());
        Posterior draws = model.Sample(new() { Draws = 400, Chains = 1, Seed = 1 });

        draws.Divergences.Should().Be(0);
        draws.ToString().Should().Contain("by default (the predictor of power");
        draws.Check(Claims.Policies, y => y.Count(amount => amount == 0)).MidPValue.Should().BeInRange(0.1, 0.9);
        Close.Absolute(model.Fit().LogLikelihood!.Value - (draws.Coefficients.Count / 2.0), draws.PointwiseLogLikelihood(Claims.Policies).Sum(row => row.Mean), 0.8);
        new[] { draws, model.WithPrior(Prior.WeaklyInformative).Bootstrap(new() { Draws = 50, Seed = 1 }) }.Should().AllSatisfy(
            posterior => posterior.Coefficients.Zip(model.Fit().Coefficients).Should().AllSatisfy(
                pair => Close.Absolute(pair.Second.Estimate, pair.First.Mean, 0.6 * pair.Second.StandardError)));
    }

    [Fact]
    public void Where_the_likelihood_levels_off_a_default_prior_is_supplied_and_named()
    {
        Glm model = ModelOf("zinb", PlainRows.PoissonCounts());
        Posterior draws = model.WithPrior(Prior.Flat.For("zero:z", 0, 1)).Sample(Options);

        draws.ToString().Should().Contain("zero:z: normal(mean 0, sd 1); by default (the predictor of zero at the columns' means normal(mean 0, sd 2.5); "
            + "the predictor of size at the columns' means normal(mean 1, sd 2.5))");
        draws.Divergences.Should().Be(0);
        draws.Coefficients["zero:(Intercept)"].Mean.Should().BeInRange(-7, -3);
        model.WithPrior(Prior.Normal(0, 1).For("size:(Intercept)", Prior.Flat)).Invoking(each => each.Sample())
            .Should().Throw<GlmException>().WithMessage("*proper prior on 'size:(Intercept)'*");
    }

    [Fact]
    public void A_slope_that_only_zeros_inform_is_refused_under_a_flat_prior()
    {
        Dataset data = Simulated("zip", 100);
        int[] likeliest = [.. Enumerable.Range(0, 100).Where(i => data.Row(i).Number("y") == 0).OrderBy(i => data.Row(i).Number("x"))];
        Glm model = ModelOf("zip", data.With("w", [.. Enumerable.Range(0, 100).Select(i => i == likeliest[0] ? 1.0 : i == likeliest[1] ? -1 : 0)]), "y ~ x + w");

        // The mode is an ordinary one, so only the rows above 0 can show the fault.
        model.Invoking(each => each.Sample()).Should().Throw<GlmException>().WithMessage("*improper: only rows that are 0*'w'*");
    }

    [Fact]
    public void A_mean_that_can_fit_every_row_leaves_the_spread_its_exact_posterior()
    {
        // With a coefficient for each row under a standard normal prior, the responses have the variance 1 + σ².
        double[] y = [.. Enumerable.Range(0, 12).Select(i => 2 * Math.Sin(i))];
        Dataset data = Dataset.Empty.With("y", y).With("row", y.Select((_, i) => $"r{i}"));
        Posterior draws = ModelOf("sigma", data, "y ~ 0 + row", "~ 1").WithPrior(Prior.Normal(0, 1).For("sigma:(Intercept)", -0.5, 0.6)).Sample(new() { Seed = 1 });
        double[] logs = [.. Enumerable.Range(-500, 800).Select(node => node / 100.0)];
        double Density(double log) => Normal.PDF(-0.5, 0.6, log) * Math.Exp(y.Sum(each => Normal.PDFLn(0, double.Hypot(1, Math.Exp(log)), each)));

        MonteCarlo.HasMean(Weighted(logs, [.. logs.Select(Density)]).Mean, draws.Coefficients["sigma:(Intercept)"]);
    }

    [Fact]
    public void Such_a_spread_gets_a_default_prior()
    {
        Dataset data = Simulated("beta", 20);

        ModelOf("beta", data, "y ~ g", "~ 1").WithPrior(Prior.Normal(0, 0.3)).Sample(new() { Draws = 200, Chains = 1, Seed = 1 })
            .ToString().Should().Contain("by default (the predictor of precision");
    }

    [Fact]
    public void A_category_with_one_row_does_not_diverge()
    {
        Dataset data = Dataset.Empty.With("y", [.. Enumerable.Range(0, 60).Select(i => i == 5 ? 2.0 : 1 + (2 * (i % 2)))]);
        Posterior draws = Glm.FromFormula("y ~ 1", data, Family.Ordinal()).Sample(new() { Draws = 20_000, Seed = 1 });

        // One trajectory in 3,000 crosses where the thresholds meet. Flat thresholds are the prior 1 / (p₁ (1 − p₁) p₃ (1 − p₃)), under which p₂ is nearly Beta(2, 59).
        draws.Divergences.Should().Be(0);
        Close.Relative(2.0 / 61, draws.Predict(data, "2")[0].Mean, 0.1);
    }

    [Fact]
    public void Prior_thresholds_are_order_statistics_or_are_drawn_until_they_rise()
    {
        Glm model = ModelOf("logit", Simulated("logit"), "y ~ 1");
        Posterior weak = model.WithPrior(Prior.WeaklyInformative).SamplePrior(Options);
        Posterior unlike = model.WithPrior(Prior.WeaklyInformative.For("1|2", 0, 2.5001)).SamplePrior(Options);

        // The greatest of three standard normals has the mean 3 / (2√π).
        double greatest = 2.5 * 1.5 / Math.Sqrt(Math.PI);
        new[] { weak, unlike }.Should().AllSatisfy(draws =>
        {
            draws.Derive(draw => Math.Min(draw[1] - draw[0], draw[2] - draw[1])).Quantile(0).Should().BePositive();
            MonteCarlo.HasMean(-greatest, draws.Coefficients[0]);
            MonteCarlo.HasMean(greatest, draws.Coefficients[2]);
        });
        model.WithPrior(Prior.WeaklyInformative.For("1|2", 50, 1)).Invoking(each => each.SamplePrior())
            .Should().Throw<GlmException>().WithMessage("*hardly ever*in order*");
    }

    [Fact]
    public void The_prior_of_many_thresholds_can_be_drawn()
    {
        Dataset data = Dataset.Empty.With("y", [.. Enumerable.Range(0, 40).Select(i => (double)i)]).With("x", [.. Enumerable.Range(0, 40).Select(i => 9 + Math.Sin(i))]);
        Glm model = Glm.FromFormula("y ~ x", data, Family.Ordinal());

        new[] { model.WithPrior(Prior.WeaklyInformative), model.UnderNormal(1) }.Should().AllSatisfy(
            each => each.SamplePrior(Options).Coefficients.SkipLast(1).Select(threshold => threshold.Draws[7]).Should().BeInAscendingOrder());
    }

    private static (double Mean, double Deviation) Weighted(double[] values, double[] weights)
    {
        double Average(Func<double, double> function) => values.Zip(weights, (value, weight) => weight * function(value)).Sum() / weights.Sum();
        double mean = Average(value => value);
        return (mean, Math.Sqrt(Average(value => Math.Pow(value - mean, 2))));
    }
}
