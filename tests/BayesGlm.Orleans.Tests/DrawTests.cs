using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Orleans.Tests;

[Collection(nameof(SharedSilos))]
public class DrawTests(TestSilos silos)
{
    private static readonly Dataset Rows = MadeUp.Rows(120);

    private static readonly Dictionary<string, Func<Glm>> Models = new()
    {
        ["exposure"] = () => Of("claims ~ poly(x, 2) + zone", Family.Poisson(), new() { Exposure = "years", Contrasts = Contrasts.Sum }),
        ["reference"] = () => Of("ill ~ zone", Family.Binomial(Link.Probit)).WithPrior(Prior.Reference),
        ["Jeffreys"] = () => Of("ill ~ x", Family.Binomial()).WithPrior(Prior.Jeffreys),
        ["belief"] = () => Of("ill ~ zone", Family.Binomial()).WithPrior(Prior.Conjugate(Belief.Between(0.2, 0.7, 0.9), PatternWeights.Fixed(0.5))),
        ["points"] = () => Of("ill ~ x", Family.Binomial())
            .WithPrior(Prior.AtPoints(Dataset.Empty.With("x", new[] { -1.0, 1 }), row => Belief.MeanAndSize(0.5 + (0.2 * row.Number("x")), 3))),
        ["composed"] = () => Of("visits ~ x + z", Family.NegativeBinomial()).WithPrior(Prior.WeaklyInformative.For("z", Prior.StudentT(4, 0, 1))),
        ["joint"] = () => Of("cost ~ x", Family.Gamma(Link.Log)).WithPrior(Prior.Normal([0.5, 0.4], Matrix<double>.Build.DenseOfArray(new[,] { { 1, 0.3 }, { 0.3, 1 } }))),
        ["update"] = () => Glm.FromFit(Of("claims ~ x + zone", Family.Poisson()).Fit(), MadeUp.Rows(60, seed: 2)),
        ["matrix"] = () => Glm.FromMatrix(Matrix<double>.Build.DenseOfColumnArrays(Rows.Numbers("years"), Rows.Numbers("x")), Rows.Numbers("y"), Family.Normal()),
        ["categories"] = () => Of("grade ~ x", Family.Multinomial()),
        ["ordinal"] = () => Of("grade ~ x", Family.Ordinal()),
        ["zeros"] = () => Of("claims ~ x", Family.ZeroInflated(Family.Poisson())).WithPrior(Prior.WeaklyInformative),
        ["smooth"] = () => Of("y ~ s(z, k = 5)", Family.Normal()),
        ["groups"] = () => Of("y ~ x + (1 | school)", Family.Normal()).WithPrior(Prior.Flat.ForGroupSpread("school", Spread.HalfNormal(1))),
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_silos_make_the_draws_that_this_process_would(string name)
    {
        Glm model = Models[name]();
        BootstrapOptions bootstrap = new() { Draws = 30, Seed = 3 };
        SampleOptions chains = new() { Draws = 50, Chains = 5, Warmup = 30, Thinning = 2, TargetAcceptance = 0.7, Seed = 3 };

        model.Distribute(silos.Client).Bootstrap(bootstrap).Saved().Should().Be(model.Bootstrap(bootstrap).Saved());
        model.Distribute(silos.Client).Sample(chains).Saved().Should().Be(model.Sample(chains).Saved());
    }

    [Theory]
    [InlineData("clusters", "clusters")]
    [InlineData("correlated", "correlation is held")]
    [InlineData("limits", "the maximum is a limit")]
    [InlineData("boundary", "on the boundary")]
    [InlineData("singular", "has an SD of 0")]
    public void Designs_and_the_counts_behind_warnings_carry_over(string name, string sign)
    {
        Glm model = name switch
        {
            "clusters" => Of("y ~ x", Family.Normal(), new() { Clusters = "school", Weights = Weights.Sampling("years") }),
            "correlated" => Of("y ~ x", Family.Normal(), new() { Clusters = "school", WorkingCorrelation = WorkingCorrelation.Autoregressive }),
            "limits" => Of("claims ~ x + zone", Family.ZeroInflated(Family.Poisson())),
            "boundary" => Glm.FromFormula("y ~ x", Dataset.Empty.With("x", new[] { 0, 1, 1, 2, 2, 3, 3, 4 }).With("y", new[] { 0, 3, 4, 3, 3, 4, 3, 4 }), Family.Poisson(Link.Identity)),
            _ => Of("z ~ x + (1 | school)", Family.Normal()),
        };
        BootstrapOptions options = new() { Draws = 60, Seed = 1 };

        model.Distribute(silos.Client).Bootstrap(options).Saved().Should().Contain(sign).And.Be(model.Bootstrap(options).Saved());
    }

    [Fact]
    public void Effects_that_are_only_summarised_and_a_horseshoe_carry_over()
    {
        Glm model = Of("claims ~ x + z + (1 | school)", Family.Poisson());
        var prior = Prior.Horseshoe(1);
        SampleOptions options = new() { Draws = 40, Warmup = 30, KeepEffectDraws = false, Seed = 1 };

        model.Distribute(silos.Client).WithPrior(prior).Sample(options).Saved().Should().Be(model.WithPrior(prior).Sample(options).Saved());
    }

    [Fact]
    public void Every_silo_takes_part_under_the_seed_that_the_result_records()
    {
        Glm model = Models["exposure"]();
        List<double> shares = [];
        var progress = new OnReport<double>(share =>
        {
            shares.Add(share);
            TestSilos.Until(() => silos.Workshops.All(workshop => workshop.Benches.Any(bench => bench.Draws is not null)));
        });

        Posterior draws = model.Distribute(silos.Client).WithPrior(Prior.Reference).Bootstrap(new() { Draws = 200, Progress = progress });

        draws.Saved().Should().Be(model.WithPrior(Prior.Reference).Bootstrap(new() { Draws = 200, Seed = draws.Seed }).Saved());
        shares.Should().BeInAscendingOrder().And.EndWith(1);
        TestSilos.Until(() => silos.Workshops.All(workshop => workshop.Benches.Count == 0));
    }

    [Fact]
    public void Data_larger_than_a_message_go_in_pieces_but_unread_columns_stay()
    {
        const int Count = 300_000;
        var random = new Random(1);
        double[] Column() => [.. Enumerable.Range(0, Count).Select(_ => random.NextDouble())];
        Dataset rows = Dataset.Empty.With("x", Column()).With("y", Column()).With("secret", Column());
        var model = Glm.FromFormula("y ~ x", rows, Family.Normal());
        BootstrapOptions options = new() { Draws = 3, Seed = 1 };
        BootstrapOptions shared = model.Distribute(silos.Client).DrawHost!.Sharing(model.Likelihood, null, options, default);

        model.Bootstrap(shared).Saved().Should().Be(model.Bootstrap(options).Saved());
        Clients.DrawHost.Trimmed(model.Likelihood).Source.ColumnNames.Should().Equal("x", "y");
    }

    [Fact]
    public void A_prior_that_holds_a_function_is_refused_with_the_remedy()
    {
        Glm model = Of("ill ~ zone", Family.Binomial()).Distribute(silos.Client);
        Prior[] priors =
        [
            Prior.AtRows(_ => Belief.MeanAndSize(0.5, 1)),
            Prior.Conjugate(_ => Belief.MeanAndSize(0.5, 1)),
            Prior.WeightedReference(PatternWeights.FromRows(_ => 1)),
        ];

        foreach (Glm each in priors.Select(model.WithPrior))
        {
            each.Invoking(it => it.Bootstrap()).Should().Throw<GlmException>().WithMessage("*a function of yours*Prior.AtPoints*");
            each.Invoking(it => it.Sample()).Should().Throw<GlmException>().WithMessage("*a function of yours*");
        }
    }

    private static Glm Of(string formula, Family family, ModelOptions? options = null) => Glm.FromFormula(formula, Rows, family, options);
}
