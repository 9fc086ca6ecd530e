using System.Text.Json;
using BayesGlm.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Sampling;

/// <summary><see cref="Glm.Sample"/> against posteriors known in other ways.</summary>
public class SampleAccuracyTests
{
    private static readonly SampleOptions Options = new() { Draws = 12_000, Seed = 1 };

    private static readonly StanRun[] FromStan = JsonSerializer.Deserialize<StanRun[]>(
        File.ReadAllText(Repository.TestFile("Sampling/Fixtures/rstanarm.json")), JsonSerializerOptions.Web)!;

    public static TheoryData<string> StanData => [.. FromStan.Select(run => run.Data)];

    [Theory]
    [InlineData(1, 0.6317024688)]
    [InlineData(2, 0.5820583506)]
    public void Eaves_and_Changs_one_standard_error_intervals_have_their_exact_probabilities(double successes, double probability)
    {
        Dataset data = Dataset.Empty.With("s", new[] { successes }).With("f", new[] { 2 - successes });
        Glm model = Glm.FromFormula("cbind(s, f) ~ 1", data, Family.Binomial()).WithPrior(Prior.Reference);
        Coefficient mode = model.Fit().Coefficients[0];

        MonteCarlo.HasProbability(probability, model.Sample(new() { Draws = 40_000, Seed = 1 }), draw => Math.Abs(draw[0] - mode.Estimate) < mode.StandardError);
    }

    [Fact]
    public void A_conjugate_prior_gives_Poisson_rates_gamma_posteriors()
    {
        Dataset data = Dataset.Empty.With("g", new[] { "a", "b" }).With("y", new[] { 0.0, 7 }).With("t", new[] { 3.0, 2 });
        Prior prior = Prior.AtPoints(data, _ => Belief.MeanAndSize(0.5, 4));

        Posterior draws = Glm.FromFormula("y ~ g", data, Family.Poisson(), new() { Exposure = "t" }).WithPrior(prior).Sample(Options);

        MonteCarlo.Agrees(2.0 / 7, Math.Sqrt(2) / 7, draws.Derive(beta => Math.Exp(beta[0])));
        MonteCarlo.Agrees(9.0 / 6, 3.0 / 6, draws.Derive(beta => Math.Exp(beta[0] + beta[1])));
    }

    [Fact]
    public void The_reference_prior_gives_multinomial_shares_a_Dirichlet_posterior()
    {
        Dataset data = Dataset.Empty.With("a", new[] { 5.0 }).With("b", new[] { 2.0 }).With("c", new[] { 1.0 });

        Posterior draws = Glm.FromFormula("cbind(a, b, c) ~ 1", data, Family.Multinomial()).WithPrior(Prior.Reference).Sample(Options);

        var share = new Beta(2.5, 7);
        MonteCarlo.Agrees(share.Mean, share.StdDev, draws.Derive(beta => Math.Exp(beta["b:(Intercept)"]) / (1 + Math.Exp(beta[0]) + Math.Exp(beta[1]))));
    }

    [Fact]
    public void A_flat_prior_gives_a_linear_model_its_t_and_inverse_gamma_posteriors()
    {
        Glm model = Glm.FromFormula("log(weeks) ~ wbc + ag", Dataset.ReadCsv(Repository.SampleData("leukaemia")), Family.Normal());
        GlmFit fit = model.Fit();
        double df = fit.ResidualDegreesOfFreedom;

        Posterior draws = model.Sample(Options);

        fit.Coefficients.Should().AllSatisfy(c =>
            MonteCarlo.Agrees(c.Estimate, c.StandardError * Math.Sqrt(df / (df - 2)), draws.Coefficients[c.Name]));
        var dispersion = new InverseGamma(df / 2, fit.Deviance / 2);
        MonteCarlo.Agrees(dispersion.Mean, dispersion.StdDev, draws.OtherParameters["(Dispersion)"]);
    }

    [Fact]
    public void A_prior_in_units_of_data_weight_gives_the_t_posterior_of_the_fit()
    {
        Dataset data = Dataset.ReadCsv(Repository.SampleData("leukaemia"));
        Glm model = Glm.FromFormula("log(weeks) ~ wbc + I(2 * wbc) + ag", data, Family.Normal()).WithPrior(Prior.AtPoints(data.Take([0, 1, 20]), _ => Belief.MeanAndSize(5, 4)));
        GlmFit fit = model.Fit();
        double df = fit.ResidualDegreesOfFreedom;

        Posterior draws = model.Sample(Options);

        fit.Coefficients.Where(c => !c.IsAliased).Should().AllSatisfy(c =>
            MonteCarlo.Agrees(c.Estimate, c.StandardError * Math.Sqrt(df / (df - 2)), draws.Coefficients[c.Name]));
        MonteCarlo.HasMean(fit.Deviance / (df - 2), draws.OtherParameters[0]);
    }

    [Fact]
    public void Jeffreys_prior_gives_a_probability_its_beta_posterior_under_any_link()
    {
        Dataset data = Dataset.Empty.With("s", new[] { 0.0 }).With("f", new[] { 6.0 });
        var exact = new Beta(0.5, 6.5);

        new[] { Link.Logit, Link.Probit, Link.CLogLog }.Should().AllSatisfy(link => MonteCarlo.Agrees(
            exact.Mean, exact.StdDev, Glm.FromFormula("cbind(s, f) ~ 1", data, Family.Binomial(link)).WithPrior(Prior.Jeffreys).Sample(Options).Predict(data)[0]));
    }

    [Fact]
    public void A_mode_on_the_boundary_has_a_posterior_inside_it()
    {
        Dataset data = Dataset.Empty.With("g", new[] { "a", "a", "b" }).With("y", new[] { 0.0, 0, 7 });

        Posterior draws = Glm.FromFormula("y ~ g", data, Family.Poisson(Link.Identity)).Sample(Options);

        MonteCarlo.Agrees(0.5, 0.5, draws.Predict(data)[0]);
        MonteCarlo.Agrees(8, Math.Sqrt(8), draws.Predict(data)[2]);
        draws.Divergences.Should().Be(0);
    }

    [Fact]
    public void A_quasi_family_divides_the_likelihood_by_the_Pearson_dispersion()
    {
        Dataset data = Dataset.Empty.With("y", new[] { 2.0, 10, 3, 9 });
        const double Phi = 50.0 / 6 / 3;

        Posterior draws = Glm.FromFormula("y ~ 1", data, Family.QuasiPoisson()).Sample(Options);

        var exact = new Gamma(24 / Phi, 4 / Phi);
        MonteCarlo.Agrees(exact.Mean, exact.StdDev, draws.Predict(data)[0]);
        draws.ToString().Should().Contain("Dispersion: held at 2.777778 (Pearson estimate)");
    }

    [Fact]
    public void Vast_counts_keep_their_narrow_posterior()
    {
        Dataset data = Dataset.Empty.With("y", new[] { 4e15, 4e15 + 1e8 });
        Glm model = Glm.FromFormula("y ~ 1", data, Family.Poisson());

        new[] { model, model.WithPrior(Prior.Jeffreys) }.Should().AllSatisfy(each =>
            MonteCarlo.Agrees(0.5e8, Math.Sqrt(8e15) / 2, each.Sample(Options).Derive(beta => Math.Exp(beta[0]) - 4e15)));
    }

    [Fact]
    public void A_normal_prior_identifies_what_the_data_cannot()
    {
        Dataset data = Dataset.Empty.With("a", new[] { 1.0, 1 }).With("b", new[] { 1.0, 1 }).With("y", new[] { 2.0, 3 });

        Posterior draws = Glm.FromFormula("y ~ 0 + a + b", data, Family.Normal(), new() { Dispersion = Dispersion.Fixed(0.5) }).WithPrior(Prior.Normal(0, 1)).Sample(Options);

        MonteCarlo.Agrees(10 / 4.5, Math.Sqrt(1 / 4.5), draws.Derive(beta => beta["a"] + beta["b"]));
        MonteCarlo.Agrees(0, Math.Sqrt(2), draws.Derive(beta => beta["a"] - beta["b"]));
    }

    [Theory]
    [MemberData(nameof(StanData))]
    public void The_posterior_matches_rstanarm(string name)
    {
        StanRun stan = FromStan.Single(run => run.Data == name);
        Family family = stan.Link switch { "log" => Family.Poisson(), "probit" => Family.Binomial(Link.Probit), _ => Family.Binomial() };
        Glm model = Glm.FromFormula(stan.Formula, Dataset.ReadCsv(Repository.SampleData(name)), family);

        Posterior draws = (stan.SlopeSd is { } sd ? model.WithPrior(Prior.Normal(0, sd)) : model).Sample(Options);

        draws.Coefficients.Names.Should().Equal(stan.Names);
        draws.Warnings.Should().BeEmpty();
        foreach (var (j, coefficient) in draws.Coefficients.Index())
        {
            Marginal square = draws.Derive(beta => Math.Pow(beta[j] - stan.Means[j], 2));
            Close.Absolute(stan.Means[j], coefficient.Mean, 4 * double.Hypot(stan.MeanErrors[j], coefficient.MonteCarloError));
            Close.Absolute(stan.Sds[j], coefficient.StandardDeviation, 4 * double.Hypot(stan.SdErrors[j], square.MonteCarloError / (2 * stan.Sds[j])));
        }
    }

    /// <summary>Simulation-based calibration (Talts and others, 2018): a truth drawn from the prior ranks uniformly among the posterior's draws.</summary>
    [Fact]
    public void The_ranks_of_true_coefficients_are_uniform()
    {
        const int Simulations = 300, Bins = 10;
        var random = new RandomStream(1, 0);
        double[] x = [.. Enumerable.Range(0, 12).Select(i => i / 4.0 - 1)];
        Prior prior = Prior.Normal(0, 1.5).For("(Intercept)", 0, 1.5);
        int[][] counts = [new int[Bins], new int[Bins]];
        for (int simulation = 0; simulation < Simulations; simulation++)
        {
            double[] truth = [1.5 * random.Normal(), 1.5 * random.Normal()];
            double[] y = Array.ConvertAll(x, value => random.Uniform() < SpecialFunctions.Logistic(truth[0] + truth[1] * value) ? 1.0 : 0);
            Posterior draws = Glm.FromFormula("y ~ x", Dataset.Empty.With("x", x).With("y", y), Family.Binomial()).WithPrior(prior)
                .Sample(new() { Draws = Bins - 1, Chains = 1, Thinning = 7, Warmup = 100, Seed = simulation });
            foreach (var (j, value) in truth.Index())
            {
                counts[j][draws.Coefficients[j].Draws.Count(draw => draw < value)]++;
            }
        }

        const double Expected = (double)Simulations / Bins;
        counts.Should().AllSatisfy(ranks =>
            ranks.Sum(count => Math.Pow(count - Expected, 2) / Expected).Should().BeInRange(0, ChiSquared.InvCDF(Bins - 1, 0.999)));
    }

    private sealed record StanRun(
        string Data, string Formula, string Link, double? SlopeSd, string[] Names, double[] Means, double[] Sds, double[] MeanErrors, double[] SdErrors);
}
