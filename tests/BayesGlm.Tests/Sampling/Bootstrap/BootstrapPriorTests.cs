using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Sampling.Bootstrap;

/// <summary>Draws under an informative prior, against the posterior that mathematics gives.</summary>
public class BootstrapPriorTests
{
    private static readonly BootstrapOptions ByTrial = new() { Draws = 10_000, Seed = 1, Unit = BootstrapUnit.Trial };
    private static readonly Dataset Quine = Dataset.ReadCsv(Repository.SampleData("quine"));

    private static readonly Dictionary<string, Family> Families = new()
    {
        ["normal"] = Family.Normal(),
        ["Poisson"] = Family.QuasiPoisson(),
        ["binomial"] = Family.QuasiBinomial(),
        ["gamma"] = Family.Gamma(Link.Log),
        ["Tweedie"] = Family.Tweedie(1.5),
        ["inverse Gaussian"] = Family.InverseGaussian(Link.Log),
        ["negative binomial"] = Family.NegativeBinomial(0.5),
        ["bounded quadratic"] = Family.Quadratic(2, 1, -1, Link.Identity),
        ["shifted quadratic"] = Family.Quadratic(2, 3, 1, Link.Identity),
        ["secant"] = Family.Quadratic(1, 0, 2, Link.Identity),
    };

    public static TheoryData<string> FamilyNames => [.. Families.Keys];

    [Theory]
    [InlineData(BootstrapUnit.Trial)]
    [InlineData(BootstrapUnit.TrialWithinRow)]
    public void A_normal_prior_gives_the_spread_that_quadrature_does(BootstrapUnit unit)
    {
        static double LogBinomial(double successes, double logit) => (successes * logit) - (20 * Math.Log(1 + Math.Exp(logit)));
        double[] grid = [.. Enumerable.Range(-60, 121).Select(step => step / 20.0)];
        double Density(double slope) => grid.Sum(first => Math.Exp(LogBinomial(8, first) + LogBinomial(12, first + slope))) * Normal.PDF(0, 0.3, slope);
        double Moment(int order) => grid.Sum(slope => Math.Pow(slope, order) * Density(slope)) / grid.Sum(Density);

        Posterior posterior = TwoArms(8, 12).WithPrior(Prior.Normal(0, 0.3)).Bootstrap(new() { Draws = 10_000, Seed = 1, Unit = unit });

        posterior.Coefficients["x"].Mean.Should().BeApproximately(Moment(1), 0.015);
        posterior.Coefficients["x"].StandardDeviation.Should().BeApproximately(Math.Sqrt(Moment(2) - (Moment(1) * Moment(1))), 0.008);
        posterior.ToString().Should().Contain("The prior is redrawn for each draw.");
    }

    /// <summary>The longer data are fitted in batches. The dispersion is 9, and the residuals show just that.</summary>
    [Theory]
    [InlineData(200, false)]
    [InlineData(200, true)]
    [InlineData(2000, false)]
    [InlineData(2000, true)]
    public void A_joint_normal_prior_gives_the_covariance_of_the_linear_model(int rows, bool isClustered)
    {
        double[] x = [.. Enumerable.Range(0, rows).Select(i => (double)i / rows)];
        Dataset data = Dataset.Empty.With("x", x).With("y", x.Select((_, i) => i % 2 == 0 ? 3.0 : -3)).With("id", x);
        Matrix<double> prior = Matrix<double>.Build.DenseOfArray(new[,] { { 1, 1.6 }, { 1.6, 4 } }) * 9 / rows;
        Matrix<double> design = Matrix<double>.Build.Dense(rows, 2, (i, j) => j == 0 ? 1 : x[i]);
        Matrix<double> exact = (prior.Inverse() + (design.TransposeThisAndMultiply(design) / 9)).Inverse();

        Posterior posterior = Glm.FromFormula("y ~ x", data, Family.Normal(), new() { Clusters = isClustered ? "id" : null })
            .WithPrior(Prior.Normal([0, 0], prior)).Bootstrap(new() { Seed = 1 });

        posterior.Coefficients[0].StandardDeviation.Should().BeApproximately(Math.Sqrt(exact[0, 0]), 0.04 * Math.Sqrt(exact[0, 0]));
        double ofDifference = Math.Sqrt(exact[0, 0] + exact[1, 1] - (2 * exact[0, 1]));
        posterior.Derive(beta => beta[1] - beta[0]).StandardDeviation.Should().BeApproximately(ofDifference, 0.04 * ofDifference);
    }

    [Fact]
    public void A_beta_prior_and_trials_give_the_beta_posterior_even_where_they_conflict()
    {
        Glm model = Glm.FromFormula("cbind(y, 20 - y) ~ 1", Dataset.Empty.With("y", [2]), Family.Binomial());

        Posterior posterior = model.WithPrior(Prior.Conjugate(Belief.MeanAndSize(0.8, 50))).Bootstrap(ByTrial);

        var exact = new Beta(42, 28);
        MonteCarlo.Agrees(exact.Mean, exact.StdDev, posterior.Derive(beta => 1 / (1 + Math.Exp(-beta[0]))));
    }

    [Fact]
    public void A_Dirichlet_prior_and_trials_give_the_Dirichlet_posterior()
    {
        Glm model = Glm.FromFormula("cbind(a, b, c) ~ 1", Dataset.Empty.With("a", [3]).With("b", [9]).With("c", [8]), Family.Multinomial());

        Posterior posterior = model.WithPrior(Prior.Conjugate(Belief.MeanAndSize([0.5, 0.25, 0.25], 40))).Bootstrap(ByTrial);

        var exact = new Beta(23, 37);
        MonteCarlo.Agrees(exact.Mean, exact.StdDev, posterior.Derive(beta => 1 / (1 + Math.Exp(beta[0]) + Math.Exp(beta[1]))));
    }

    /// <summary>A prior worth 400 observations has the variance φV(m) / 400, and here outweighs the data.</summary>
    [Theory]
    [MemberData(nameof(FamilyNames))]
    public void A_conjugate_prior_varies_as_so_much_data_would(string name)
    {
        Family family = Families[name];
        Dataset data = Dataset.Empty.With("y", [0.399, 0.401, 0.399, 0.401]);
        Glm model = Glm.FromFormula("y ~ 1", data, family, new() { Dispersion = Dispersion.Fixed(0.25) });

        Posterior posterior = model.WithPrior(Prior.Conjugate(Belief.MeanAndSize(0.4, 400))).Bootstrap(new() { Seed = 1 });

        double exact = Math.Sqrt(0.25 * family.VarianceFunction.At(0.4) * 400) / 404;
        MonteCarlo.Agrees(0.4, exact, posterior.PredictAverage(data));
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(100)]
    public void A_belief_stated_by_its_spread_keeps_it_at_any_dispersion(double dispersion)
    {
        // The line through the belief's point at x = 1 is not informed by the data, which all lie at x = 0.
        Dataset data = Dataset.Empty.With("x", [0, 0, 0, 0]).With("y", [1, 2, 3, 4]), point = Dataset.Empty.With("x", [1]);
        Glm model = Glm.FromFormula("y ~ x", data, Family.QuasiPoisson(), new() { Dispersion = Dispersion.Fixed(dispersion) });

        Posterior posterior = model.WithPrior(Prior.AtPoints(point, _ => Belief.MeanAndStandardDeviation(6, 2))).Bootstrap(new() { Seed = 1 });

        MonteCarlo.Agrees(6, 2, posterior.PredictAverage(point));
    }

    [Fact]
    public void A_coefficient_that_only_the_prior_identifies_has_the_prior_as_its_posterior()
    {
        Glm model = Glm.FromFormula("days ~ age * lrn", Quine, Family.Poisson()).WithPrior(Prior.Normal(0.5, 2));

        MonteCarlo.Agrees(0.5, 2, model.Bootstrap(new() { Seed = 1 }).Coefficients["ageF3:lrnSL"]);
    }

    [Fact]
    public void Elimination_redraws_a_belief_but_not_the_reference_prior()
    {
        string Summary(Prior prior) => Glm.FromFormula("days ~ eth", Quine, Family.Poisson()).WithPrior(prior)
            .EliminateBackward(new() { Bootstrap = new() { Draws = 20, Seed = 1 } }).ToString();

        Summary(Prior.Conjugate(Belief.MeanAndSize(15, 2))).Should().Contain("The prior is redrawn");
        Summary(Prior.Reference).Should().Contain("The prior is the same in every draw");
    }

    [Fact]
    public void A_redrawn_belief_gives_the_same_bits_on_any_number_of_threads()
    {
        Glm model = Glm.FromFormula("sex ~ days", Quine, Family.Binomial()).WithPrior(Prior.AtRows(_ => Belief.MeanAndSize(0.5, 0.3)));
        double[] Draws(int count, int threads) => [.. model.Bootstrap(new() { Draws = count, Seed = 1, Threads = threads }).Coefficients[1].Draws.Take(20)];

        Draws(60, threads: 3).Should().Equal(Draws(20, threads: 1));
    }

    /// <summary>The truth is drawn from the prior. Of 400 studies the share covered has a standard error of 0.011.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Intervals_cover_a_truth_that_is_drawn_from_the_prior(bool isNormal)
    {
        static double Logit(double p) => Math.Log(p / (1 - p));
        var random = new Random(1);
        Prior prior = isNormal ? Prior.Normal(0, 0.3) : Prior.AtRows(_ => Belief.MeanAndSize(0.5, 60));
        bool Covers(int study)
        {
            double first = isNormal ? 0.5 : Beta.Sample(random, 30, 30);
            double second = isNormal ? 1 / (1 + Math.Exp(-Normal.Sample(random, 0, 0.3))) : Beta.Sample(random, 30, 30);
            return TwoArms(Binomial.Sample(random, first, 20), Binomial.Sample(random, second, 20)).WithPrior(prior)
                .Bootstrap(new() { Draws = 400, Seed = study, Unit = BootstrapUnit.Trial, Threads = 1 })
                .Coefficients["x"].Interval(0.95).Contains(Logit(second) - Logit(first));
        }

        (Enumerable.Range(0, 400).Count(Covers) / 400.0).Should().BeApproximately(0.95, 0.035);
    }

    private static Glm TwoArms(double first, double second) =>
        Glm.FromFormula("cbind(y, 20 - y) ~ x", Dataset.Empty.With("x", [0, 1]).With("y", [first, second]), Family.Binomial());
}
