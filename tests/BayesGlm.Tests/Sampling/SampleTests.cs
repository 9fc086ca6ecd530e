using System.Text.Json;
using BayesGlm.Estimators.Hamiltonian;
using BayesGlm.Estimators.Sampling;
using BayesGlm.Families;
using BayesGlm.Fitting;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Sampling;

/// <summary>The rules of <see cref="Glm.Sample"/>: what it refuses, what it says, and how it runs.</summary>
public class SampleTests
{
    private static readonly SampleOptions Few = new() { Draws = 200, Seed = 1 };

    private static readonly Dataset Data = Dataset.Empty
        .With("x", Enumerable.Range(0, 24).Select(i => i / 12.0))
        .With("y", Enumerable.Range(0, 24).Select(i => 1.0 + (i * 7 % 11) + (i * i % 5 * (i % 3) * 2)))
        .With("hit", Enumerable.Range(0, 24).Select(i => i * 7 % 5 < 2 ? 1.0 : 0))
        .With("kind", Enumerable.Range(0, 24).Select(i => "abc"[i * i % 7 % 3].ToString()));

    private static readonly Dictionary<string, (string Response, Family Family, bool NeedsProperPrior)> Families = new (string, Family Family, bool)[]
    {
        ("y", Family.Normal(), false), ("y", Family.Normal(Link.Log), true), ("y", Family.Normal(Link.Inverse), true), ("y", Family.Normal(Link.Sqrt), false),
        ("y", Family.Poisson(), false), ("y", Family.Poisson(Link.Identity), false), ("y", Family.QuasiPoisson(Link.Sqrt), false),
        ("y", Family.Gamma(), false), ("y", Family.Gamma(Link.Log), false), ("y", Family.Gamma(Link.Identity), true),
        ("y", Family.InverseGaussian(), false), ("y", Family.InverseGaussian(Link.Log), true), ("y", Family.Tweedie(1.5), false), ("y", Family.Quadratic(1, 0, 1), false),
        ("y", Family.NegativeBinomial(), false), ("y", Family.NegativeBinomial(Link.Sqrt), true),
        ("hit", Family.Binomial(Link.Probit), false), ("hit", Family.Binomial(Link.Log), false), ("hit", Family.QuasiBinomial(Link.CLogLog), false),
        ("hit", Family.Binomial(Link.Cauchit), true), ("hit", Family.Binomial(Link.Whittemore(0.1)), true), ("kind", Family.Multinomial(), false),
    }.ToDictionary(each => each.Family.ToString());

    private static readonly Prior Proper = Prior.Normal(0, 3).For("(Intercept)", 0, 3);

    private static readonly Dictionary<string, Dictionary<string, double[]>> FromR =
        JsonSerializer.Deserialize<Dictionary<string, Dictionary<string, double[]>>>(
            File.ReadAllText(Repository.TestFile("Sampling/Fixtures/every-family.json")))!;

    public static TheoryData<string> FamilyNames => [.. Families.Keys];

    [Theory]
    [MemberData(nameof(FamilyNames))]
    public void A_flat_coefficient_is_refused_only_where_the_likelihood_can_level_off(string name)
    {
        Glm model = Model(name);

        if (Families[name].NeedsProperPrior)
        {
            FluentActions.Invoking(() => model.Sample(Few))
                .Should().ThrowExactly<GlmException>().Which.Message.Should().Contain("covers '(Intercept)', 'x'.");
            FluentActions.Invoking(() => model.WithPrior(Prior.Normal(0, 3)).Sample(Few))
                .Should().ThrowExactly<GlmException>().Which.Message.Should().Contain("covers '(Intercept)'.");
            model = model.WithPrior(Proper);
        }

        Posterior draws = model.Sample(new() { Draws = 8000, Seed = 1 });

        Dictionary<string, double[]> expected = FromR[name];
        draws.Coefficients.Should().HaveSameCount(expected["sds"]);
        for (int j = 0; j < draws.Coefficients.Count; j++)
        {
            MonteCarlo.HasProbability(0.25, draws, draw => draw[j] < expected["lower"][j]);
            MonteCarlo.HasProbability(0.25, draws, draw => draw[j] > expected["upper"][j]);
        }

        // Where the likelihood levels off, a few far draws decide the standard deviation.
        if (!Families[name].NeedsProperPrior)
        {
            Close.Relative(expected["sds"], draws.Coefficients.Select(coefficient => coefficient.StandardDeviation), 0.1);
        }
    }

    [Fact]
    public void Saved_draws_with_a_sampled_size_predict_as_before()
    {
        Posterior draws = Glm.FromFormula("y ~ x", Data, Family.NegativeBinomial()).Sample(Few);
        using var file = new MemoryStream();
        draws.Save(file);
        file.Position = 0;

        Posterior loaded = Posterior.Load(file);

        loaded.ToString().Should().Be(draws.ToString());
        loaded.PredictAverage(Data).Draws.Should().Equal(draws.PredictAverage(Data).Draws);
    }

    [Theory]
    [MemberData(nameof(FamilyNames))]
    public void The_gradient_is_the_slope_of_the_density(string name)
    {
        Glm model = Model(name);
        var execution = Execution.Of(1, default);
        bool hasConjugate = model.Family.Definition is not (TweedieFamily or InverseGaussianFamily);
        foreach (Prior? prior in new[] { null, Proper, Prior.Jeffreys, hasConjugate ? Prior.Reference : null })
        {
            var target = SamplingTarget.Of(ModeFinder.Find(model.Likelihood, prior, execution), execution);
            var sampled = new SampledPosterior(target, execution);
            ILogDensity whole = sampled.CreateDensity(execution);
            Peak peak = new Peaks(target, sampled, execution).Find()[0];
            var (centre, root, _) = peak;

            // A made-up second peak brings in the share of the density.
            Peak second = peak with { Centre = [.. centre.Zip(root.RowSums(), (at, step) => at + step)] };
            var share = new ShareOfDensity(whole, [peak, second], 0);
            ILogDensity density = peak.Stretch == 0 ? share : new NonCentredDensity(share, peak);
            double[] position = [.. centre.Zip(root.RowSums(), (at, step) => at + (0.3 * step))], gradient = new double[centre.Length];
            density.Evaluate(position, gradient);
            foreach (double[] axis in root.ToColumnArrays())
            {
                double At(double step) => density.Evaluate([.. position.Zip(axis, (at, along) => at + (step * along))], new double[centre.Length]);
                Close.Absolute((At(1e-5) - At(-1e-5)) / 2e-5, Vectors.Dot(axis, gradient), 1e-6);
            }
        }
    }

    [Fact]
    public void Separation_is_refused_until_a_prior_covers_it()
    {
        Glm model = Glm.FromFormula("y ~ x", Dataset.ReadCsv(Repository.SampleData("separated")), Family.Binomial());

        SeparationException refusal = FluentActions.Invoking(() => model.Sample(Few)).Should().ThrowExactly<SeparationException>().Which;

        refusal.Coefficients.Should().Contain("x");
        refusal.Message.Should().Contain("improper");
        model.WithPrior(Prior.Reference).Sample(Few).Coefficients["x"].ProbabilityAbove(0).Should().BeGreaterThan(0.9);
    }

    [Fact]
    public void Survey_designs_and_degenerate_models_are_refused()
    {
        Refusal(Glm.FromFormula("I(1 + x / 3) ~ x", Data, Family.Normal())).Should().Contain("exactly");
        Refusal(Glm.FromFormula("I(1 + x / 3) ~ x", Data, Family.Normal()).WithPrior(Proper)).Should().Contain("exactly");
        Refusal(Glm.FromFormula("y ~ x", Data, Family.Poisson(), new() { Clusters = "kind" })).Should().Contain("Bootstrap");
        Refusal(Glm.FromFormula("y ~ 1", Data, Family.Poisson(), new() { Weights = Weights.Sampling("y") })).Should().Contain("Bootstrap");
        Refusal(Glm.FromFormula("I(0 * y) ~ 1", Data, Family.NegativeBinomial()).WithPrior(Prior.Jeffreys)).Should().Contain("Give a size");
        Refusal(Glm.FromFormula("y ~ 0 + I(0 * x)", Data, Family.Poisson())).Should().Contain("no coefficient");

        static string Refusal(Glm model) => Record.Exception(() => model.Sample(Few)).Should().BeAssignableTo<GlmException>().Which.Message;
    }

    [Fact]
    public void A_size_is_held_where_the_prior_would_outgrow_the_likelihood()
    {
        Posterior draws = Glm.FromFormula("y ~ x", Data, Family.NegativeBinomial()).WithPrior(Prior.Reference).Sample(Few);

        draws.OtherParameters.Should().BeEmpty();
        draws.ToString().Should().Contain("Size: held at");
    }

    [Fact]
    public void An_aliased_coefficient_has_no_draws_and_changes_no_others()
    {
        Posterior draws = Glm.FromFormula("y ~ x + I(2 * x)", Data, Family.Gamma()).Sample(Few);

        draws.Coefficients[2].Draws.Should().AllSatisfy(draw => draw.Should().Be(double.NaN));
        draws.Predict(Data)[5].Draws.Should().Equal(Glm.FromFormula("y ~ x", Data, Family.Gamma()).Sample(Few).Predict(Data)[5].Draws);
    }

    [Fact]
    public void A_seed_gives_the_same_bits_on_any_number_of_threads()
    {
        var random = new RandomStream(1, 0);
        Dataset data = Dataset.Empty.With("x", Enumerable.Range(0, 9000).Select(_ => random.Normal())).With("y", Enumerable.Range(0, 9000).Select(_ => random.Normal()));
        Glm model = Glm.FromFormula("y ~ x", data, Family.Normal());

        Posterior first = model.Sample(new() { Draws = 40, Chains = 2, Threads = 1 });

        new[] { 2, 4 }.Should().AllSatisfy(threads =>
            model.Sample(new() { Draws = 40, Chains = 2, Threads = threads, Seed = first.Seed }).State.Draws
                .Should().BeEquivalentTo(first.State.Draws, options => options.WithStrictOrdering()));
    }

    [Fact]
    public void Progress_is_reported_and_can_cancel()
    {
        using var source = new CancellationTokenSource();
        List<double> shares = [];
        Glm model = Glm.FromFormula("y ~ x", Data, Family.Poisson());

        model.Sample(new() { Draws = Few.Draws, Seed = Few.Seed, Progress = new Listener(shares.Add) });

        shares.Should().Equal(Enumerable.Range(1, 100).Select(percent => percent / 100.0));
        var cancelling = new Listener(_ => source.Cancel());
        Record.Exception(() => model.Sample(new() { Draws = Few.Draws, Seed = Few.Seed, Progress = cancelling }, source.Token))
            .Should().BeAssignableTo<OperationCanceledException>();
    }

    private static Glm Model(string name) => Glm.FromFormula($"{Families[name].Response} ~ x", Data, Families[name].Family);

    private sealed class Listener(Action<double> hear) : IProgress<double>
    {
        public void Report(double value) => hear(value);
    }
}
