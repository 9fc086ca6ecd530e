using System.Text.Json;
using BayesGlm.Tests.Groups;
using FluentAssertions.Execution;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Sampling.Hierarchical;

public class HierarchicalPosteriorTests
{
    private static readonly Dictionary<string, Figure[]> References = JsonSerializer
        .Deserialize<Dictionary<string, Figure[]>>(File.ReadAllText(GroupData.Fixture("reference-posteriors.json")), JsonSerializerOptions.Web)!;

    private static Glm Schools
    {
        get
        {
            Dataset data = GroupData.Read("schools");
            data = data.With("w", data.Rows.Select(row => Math.Pow(row.Number("se"), -2)).ToArray());
            return Glm.FromFormula("y ~ 1 + (1 | school)", data, Family.Normal(), new() { Weights = Weights.Precision("w"), Dispersion = Dispersion.Fixed(1) });
        }
    }

    [Theory]
    [InlineData("posterior-schools")]
    [InlineData("posterior-gaussian")]
    [InlineData("posterior-binomial")]
    public void A_posterior_has_the_values_that_quadrature_gives(string name)
    {
        Glm model = name switch
        {
            "posterior-schools" => Schools.WithPrior(Prior.Flat.For("(Intercept)", 0, 10).ForGroupSpread("school", Spread.HalfNormal(10))),
            "posterior-gaussian" => Glm.FromFormula("Yield ~ 1 + (1 | Batch)", GroupData.Read("Dyestuff"), Family.Normal()).WithPrior(
                Prior.Flat.For("(Intercept)", 1500, 100).ForGroupSpread("Batch", Spread.HalfNormal(50)).ForResidualSpread(Spread.HalfNormal(100))),
            _ => Glm.FromFormula("cbind(incidence, size - incidence) ~ period + (1 | herd)", GroupData.Herds, Family.Binomial()).WithPrior(
                Prior.Normal(0, 2.5).For("(Intercept)", 0, 5).ForGroupSpread("herd", Spread.Exponential(1))),
        };

        Posterior draws = model.Sample(new() { Draws = 20_000, Seed = 1 });

        draws.Warnings.Should().BeEmpty();
        foreach (Figure figure in References[name])
        {
            using var scope = new AssertionScope($"{figure.Quantity} of {figure.Name}");
            Marginal of = figure.Name.Split('(', '[', ']') switch
            {
                ["sd", ..] => draws.Groups[0].StandardDeviations[0],
                ["r", .., var level, _] => draws.Groups[0].Effect(level, "(Intercept)"),
                ["sigma"] => draws.Derive(draw => Math.Sqrt(draw["(Dispersion)"])),
                _ => draws.Coefficients[figure.Name],
            };
            double found = figure.Quantity switch { "mean" => of.Mean, "sd" => of.StandardDeviation, "q05" => of.Quantile(0.05), _ => of.Quantile(0.95) };
            Close.Absolute(figure.Value, found, figure.Tol);
        }
    }

    [Fact]
    public void Eight_schools_never_diverge()
    {
        Prior?[] priors = [null, Prior.Flat.ForGroupSpread("school", Spread.HalfNormal(10)), Prior.Flat.ForGroupSpread("school", Spread.HalfCauchy(5))];

        var runs = priors.SelectMany(prior => Enumerable.Range(1, 4).Select(seed => Schools.WithPrior(prior).Sample(new() { Seed = seed })));

        runs.Should().OnlyContain(draws => draws.Divergences == 0 && draws.Groups[0].StandardDeviations[0].EffectiveSampleSize > 400);
    }

    [Theory]
    [InlineData("normal", "(1 | g)", 3, 400)]
    [InlineData("poisson", "(x | g)", 6, 150)]
    [InlineData("binomial", "(1 | h/g) + (1 | k)", 12, 80)]
    public void Groups_with_much_data_mix_well_and_never_diverge(string family, string terms, int groups, int rowsEach)
    {
        Dataset data = new Simulated(1, groups, rowsEach).With(family);

        Posterior draws = Glm.FromFormula("y ~ x + " + terms, data, Simulated.FamilyOf(family)).Sample(new() { Seed = 1 });

        draws.Warnings.Should().BeEmpty();
    }

    /// <summary>The guide leaves out how the factor's mean moves against the intercept, which the data pin down.</summary>
    [Fact]
    public void A_large_crossed_factor_mixes_well_and_gives_the_errors_of_the_fit()
    {
        Dataset data = new Simulated(1, groups: 60, rowsEach: 30, crossed: 50).With("normal", spread: 4);
        Glm model = Glm.FromFormula("y ~ x + (x | g) + (1 | k)", data, Family.Normal());

        Posterior draws = model.Sample(new() { Draws = 1_000, Warmup = 300, Seed = 1 });

        Coefficient intercept = model.Fit().Coefficients[0];
        draws.Coefficients[0].EffectiveSampleSize.Should().BeGreaterThan(500);
        Close.Absolute(intercept.Estimate, draws.Coefficients[0].Mean, 0.2 * intercept.StandardError);
        Close.Relative(intercept.StandardError, draws.Coefficients[0].StandardDeviation, 0.15);
    }

    /// <summary>The marginal of the responses is normal with the covariance XX′ + σ²I, which a grid integrates.</summary>
    [Theory]
    [InlineData(10, 20, false)]
    [InlineData(15, 60, false)]
    [InlineData(15, 60, true)]
    public void More_columns_than_rows_give_the_exact_posterior(int rows, int columns, bool isStudent)
    {
        var random = new Random(1);
        var x = Matrix<double>.Build.Dense(rows, columns, (_, _) => random.NextDouble() - 0.5);
        var y = Vector<double>.Build.Dense(rows, _ => 6 * (random.NextDouble() - 0.5));
        var grid = Enumerable.Range(0, 800).Select(k => (k + 0.5) / 100).Select(sigma =>
        {
            var covariance = (x.TransposeAndMultiply(x) + (sigma * sigma * Matrix<double>.Build.DenseIdentity(rows))).Cholesky();
            Vector<double> pull = covariance.Solve(y - (0.1 * x.RowSums()));
            double mean = 0.1 + (x.Column(3) * pull), variance = 1 - (x.Column(3) * covariance.Solve(x.Column(3)));
            double weight = Math.Exp(-(covariance.DeterminantLn + (pull * (y - (0.1 * x.RowSums()))) + (sigma * sigma)) / 2);
            return (Sigma: sigma, Mean: mean, Square: (mean * mean) + variance, Weight: weight);
        }).ToArray();
        double total = grid.Sum(node => node.Weight), expected = grid.Sum(node => node.Weight * node.Mean) / total;
        Prior prior = isStudent ? Prior.StudentT(1e9, 0.1, 1) : Prior.Normal(0.1, 1);

        Posterior draws = Glm.FromMatrix(x, [.. y], Family.Normal()).WithPrior(prior.ForResidualSpread(Spread.HalfNormal(1))).Sample(new() { Seed = 1 });

        draws.Divergences.Should().Be(0);
        MonteCarlo.Agrees(expected, Math.Sqrt((grid.Sum(node => node.Weight * node.Square) / total) - (expected * expected)), draws.Coefficients[3]);
        MonteCarlo.HasMean(grid.Sum(node => node.Weight * node.Sigma) / total, draws.Derive(draw => Math.Sqrt(draw["(Dispersion)"])));
    }

    /// <summary>With a normal likelihood of known variance the approximation is exact, and its own method integrates over τ.</summary>
    [Fact]
    public void A_random_scale_agrees_with_the_normal_approximation_where_that_is_exact()
    {
        Glm model = Glm.FromFormula("y ~ x + w + m", new Simulated(1, 5, 6).With("normal"), Family.Normal(), new() { Dispersion = Dispersion.Fixed(2) });
        ScalePrior scales = ScalePrior.OneScale().WithMean(0.1);
        NormalApproximationFit exact = NormalApproximation.FromFit(model.Fit()).Fit(scales);

        Posterior draws = model.WithPrior(Prior.FromScales(scales)).Sample(new() { Seed = 1 });

        foreach ((ExactMarginal expected, Marginal found) in exact.Coefficients.Append(exact.Tau!).Zip(draws.Coefficients.Append(draws.OtherParameters["(tau)"])))
        {
            MonteCarlo.Agrees(expected.Mean, expected.StandardDeviation, found);
        }
    }

    /// <summary>Given its scale λ, which has the density 1/(1 + λ)², a coefficient is normal, so its prior is one integral.</summary>
    [Fact]
    public void A_scale_for_each_coefficient_meets_the_exact_likelihood_of_an_empty_cell()
    {
        var nodes = (from k in Enumerable.Range(0, 400)
                     from z in Enumerable.Range(-150, 301).Select(j => j / 25.0)
                     let xi = (k + 0.5) / 400
                     let beta = z * (1 - xi) / xi
                     select (Xi: xi, Beta: beta, Weight: Math.Exp((-z * z / 2) - (3 * Math.Exp(beta))))).ToArray();
        double Mean(Func<(double Xi, double Beta, double Weight), double> of) => nodes.Sum(node => node.Weight * of(node)) / nodes.Sum(node => node.Weight);
        Glm model = Glm.FromFormula("y ~ 1", Dataset.Empty.With("y", [0, 0, 0]), Family.Poisson());

        Posterior draws = model.WithPrior(Prior.FromScales(ScalePrior.ScalePerCoefficient())).Sample(new() { Draws = 20_000, Seed = 1 });

        MonteCarlo.HasMean(Mean(node => node.Xi), draws.OtherParameters["(xi of (Intercept))"]);
        MonteCarlo.HasMean(Mean(node => 1 / (1 + Math.Exp(-node.Beta))), draws.Derive(draw => 1 / (1 + Math.Exp(-draw[0]))));
    }

    [Theory]
    [InlineData("multinomial")]
    [InlineData("quasi")]
    [InlineData("negbin")]
    public void A_horseshoe_that_is_all_slab_is_a_normal_prior_in_any_family(string name)
    {
        Dataset data = new Simulated(1, 10, 10).With("negbin");
        Glm model = name == "multinomial" ? Glm.FromFormula("m ~ x + w", data, Family.Multinomial())
            : Glm.FromFormula("y ~ x + w", data, name == "quasi" ? Family.QuasiPoisson() : Family.NegativeBinomial());

        Posterior slab = model.WithPrior(Prior.Horseshoe(1e12, 0.1, 1e6)).Sample(new() { Seed = 1 });

        Posterior normal = model.WithPrior(Prior.Normal(0, 0.1)).Sample(new() { Seed = 2 });
        foreach ((Marginal expected, Marginal found) in normal.Coefficients.Zip(slab.Coefficients))
        {
            Close.Absolute(expected.Mean, found.Mean, 4 * double.Hypot(expected.MonteCarloError, found.MonteCarloError));
            Close.Relative(expected.StandardDeviation, found.StandardDeviation, 0.1);
        }

        slab.OtherParameters.Names.SkipLast(2).Should().Equal(normal.OtherParameters.Names);
    }

    [Fact]
    public void A_frequency_weight_stands_for_so_many_rows()
    {
        Dataset twice = new Simulated(1, 6, 5).With("normal").With("n", Enumerable.Repeat(2, 30).ToArray());
        Dataset rows = new[] { "y", "x" }.Aggregate(
            Dataset.Empty.With("g", [.. twice.Rows.Concat(twice.Rows).Select(row => row.Text("g"))]),
            (data, name) => data.With(name, twice.Rows.Concat(twice.Rows).Select(row => row.Number(name)).ToArray()));

        Posterior weighted = Glm.FromFormula("y ~ x + (1 | g)", twice, Family.Normal(), new() { Weights = Weights.Frequency("n") }).Sample(new() { Seed = 1 });

        Posterior repeated = Glm.FromFormula("y ~ x + (1 | g)", rows, Family.Normal()).Sample(new() { Seed = 2 });
        foreach ((Marginal expected, Marginal found) in repeated.Marginals.Zip(weighted.Marginals))
        {
            Close.Absolute(expected.Mean, found.Mean, 4 * double.Hypot(expected.MonteCarloError, found.MonteCarloError));
        }
    }

    [Fact]
    public void Summaries_of_the_effects_are_those_of_their_draws_and_survive_saving()
    {
        Posterior whole = GroupData.SleepModel.Sample(new() { Draws = 400, Seed = 1, Threads = 1 });

        Posterior lean = GroupData.SleepModel.Sample(new() { Draws = 400, Seed = 1, Threads = 3, KeepEffectDraws = false });

        using var file = new MemoryStream();
        lean.Save(file);
        Posterior loaded = Posterior.Load(new MemoryStream(file.ToArray()));
        loaded.ToString().Should().Be(whole.ToString());
        Marginal expected = whole.Groups[0].Effect("309", "Days");
        foreach (Coefficient summary in new[] { whole, lean, loaded }.Select(each => each.Groups[0].EffectSummary("309", "Days")))
        {
            Close.Relative([expected.Mean, expected.StandardDeviation], [summary.Estimate, summary.StandardError], 1e-10);
        }

        Dataset stranger = Dataset.Empty.With("Days", [3]).With("Subject", ["new"]);
        loaded.Predict(stranger)[0].Draws.Should().Equal(whole.Predict(stranger)[0].Draws);
        Action[] needDraws =
        [
            () => lean.Groups[0].Effect("309", "Days"), () => _ = lean.Predict(GroupData.Sleep)[0],
            () => lean.Check(GroupData.Sleep, y => y[0]), () => GroupData.SleepModel.LeaveOneOut(lean),
        ];
        needDraws.Should().AllSatisfy(work => work.Should().Throw<GlmException>().WithMessage("*only their summaries*"));
    }

    [Fact]
    public void Long_work_reports_progress_and_can_be_cancelled()
    {
        using var source = new CancellationTokenSource();
        var progress = new Recorder(share => source.CancelAfter(share > 0.1 ? 0 : Timeout.Infinite));

        GroupData.SleepModel.Invoking(model => model.Sample(new() { Draws = 400_000, Progress = progress, KeepEffectDraws = false }, source.Token))
            .Should().Throw<OperationCanceledException>();
    }

    [Fact]
    public void A_posterior_that_can_be_improper_is_refused_and_the_default_is_named()
    {
        Refusal(Schools.WithPrior(Prior.Flat.ForGroupSpread("school", Spread.Flat))).Should().Match("*proper prior*'school'*");
        Refusal(Glm.FromFormula("I(x > 0) ~ x + (1 | g)", new Simulated(1, 5, 5).Predictors, Family.Binomial())).Should().Contain("improper");
        Refusal(Glm.FromFormula("y ~ x + (1 | g)", new Simulated(1, 5, 5).With("negbin"), Family.NegativeBinomial()).WithPrior(Prior.Reference)).Should().Contain("Give the size");
        Dataset repeats = Dataset.Empty.With("y", [1, 1, 2, 2, 5, 5]).With("g", ["a", "a", "b", "b", "c", "c"]);
        Refusal(Glm.FromFormula("y ~ 1 + (1 | g)", repeats, Family.Normal())).Should().Contain("exactly");

        GroupData.HerdModel.Sample(new() { Draws = 8 }).ToString().Should().Contain("group SDs: half-t(df 3, scale 2.5)");

        static string Refusal(Glm model) => model.Invoking(each => each.Sample()).Should().Throw<GlmException>().Which.Message;
    }

    private sealed record Figure(string Quantity, string Name, double Value, double Tol);

    private sealed class Recorder(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
