using BayesGlm.Numerics;

namespace BayesGlm.Tests.Sampling.Bootstrap;

/// <summary>Draws against the ordinary fit of the same rows under the same weights, and the same redrawn prior.</summary>
public class DrawAccuracyTests
{
    private const int Seed = 7;

    private static readonly Dataset Quine = Dataset.ReadCsv(Repository.SampleData("quine"));
    private static readonly Dataset Vaso = Dataset.ReadCsv(Repository.SampleData("vaso"));
    private static readonly Dataset Long = Simulate(6000);

    private static readonly Dictionary<string, (string Formula, Dataset Data, Family Family, double? PriorScale, int Draws)> Models = new()
    {
        ["quine"] = ("days ~ eth * sex + age + lrn", Quine, Family.Poisson(), null, 500),
        ["vaso"] = ("y ~ log(volume) + log(rate)", Vaso, Family.Binomial(), null, 1500),
        ["probit"] = ("y ~ log(volume) + log(rate)", Vaso, Family.Binomial(Link.Probit), null, 200),
        ["cloglog"] = ("y ~ log(volume) + log(rate)", Vaso, Family.Binomial(Link.CLogLog), null, 200),
        ["cauchit"] = ("eth ~ days + age", Quine, Family.Binomial(Link.Cauchit), null, 50),
        ["log-binomial"] = ("I(eth == 'A') ~ I(1 / (days + 5)) + sex", Quine, Family.Binomial(Link.Log), null, 50),
        ["identity Poisson"] = ("days ~ eth + age", Quine, Family.Poisson(Link.Identity), null, 50),
        ["normal"] = ("volume ~ rate + y", Vaso, Family.Normal(), null, 50),
        ["normal, log"] = ("volume ~ rate + y", Vaso, Family.Normal(Link.Log), null, 50),
        ["gamma"] = ("volume ~ rate + y", Vaso, Family.Gamma(), null, 200),
        ["inverse Gaussian"] = ("volume ~ rate", Vaso, Family.InverseGaussian(), null, 100),
        ["Tweedie"] = ("days ~ eth + age", Quine, Family.Tweedie(1.5), null, 100),
        ["negative binomial"] = ("days ~ eth + age", Quine, Family.NegativeBinomial(1.3), null, 100),
        ["multinomial"] = ("age ~ eth + log1p(days)", Quine, Family.Multinomial(), null, 100),
        ["aliased"] = ("days ~ age * lrn", Quine, Family.QuasiPoisson(), null, 50),
        ["normal prior"] = ("y ~ log(volume) + log(rate)", Vaso, Family.Binomial(), 2.5, 200),
        ["long"] = ("y ~ a + b + c", Long, Family.Binomial(), null, 200),
        ["long, one coefficient"] = ("count ~ 0 + a", Long, Family.Poisson(), null, 200),
        ["long, factor and offset"] = ("count ~ a + group + offset(b)", Long, Family.Poisson(), 0.1, 40),
        ["long, multinomial"] = ("group ~ a + b", Long, Family.Multinomial(), null, 20),
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_draw_is_within_a_ten_thousandth_of_a_standard_error_of_its_maximiser(string name)
    {
        (string formula, Dataset data, Family family, double? scale, int draws) = Models[name];
        Glm model = Glm.FromFormula(formula, data, family).WithPrior(Centred(scale));
        GlmFit full = model.Fit();
        Posterior posterior = model.Bootstrap(new() { Draws = draws, Seed = Seed });
        for (int draw = 0; draw < draws; draw++)
        {
            var random = new RandomStream(Seed, draw);
            Dataset weighted = data.With("w", Multipliers(data.RowCount, random));
            Prior? prior = scale is { } sd ? full.Coefficients.Skip(1).Aggregate(Centred(sd)!, (all, c) => all.For(c.Name, sd * random.Normal(), sd)) : null;
            GlmFit plain = Glm.FromFormula(formula, weighted, family, new() { Weights = Weights.Precision("w") })
                .WithPrior(prior).Fit(new() { AllowLimitingFit = true });
            IsNear(plain, posterior, draw, full);
        }
    }

    [Fact]
    public void The_rows_of_a_cluster_share_its_multiplier()
    {
        const int Clusters = 30;
        Dataset data = Long.With("cluster", Long.Rows.Select(row => (double)(row.Index % Clusters))).With("d", Long.Numbers("c"));
        Glm model = Glm.FromFormula("y ~ a + b", data, Family.Binomial(), new() { Clusters = "cluster", Weights = Weights.Sampling("d") });
        GlmFit full = model.Fit();
        Posterior posterior = model.Bootstrap(new() { Draws = 20, Seed = Seed });
        for (int draw = 0; draw < posterior.DrawCount; draw++)
        {
            double[] shared = Multipliers(Clusters, new(Seed, draw));
            Dataset weighted = data.With("w", data.Rows.Select(row => row.Number("d") * shared[row.Index % Clusters]));
            IsNear(Glm.FromFormula("y ~ a + b", weighted, Family.Binomial(), new() { Weights = Weights.Precision("w") }).Fit(), posterior, draw, full);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_prior_that_states_no_knowledge_is_not_redrawn(bool isJeffreys)
    {
        // In a saturated logistic model both priors add half a success and half a failure to each pattern.
        Dataset few = Vaso.Where(row => row.Index < 24);
        Glm model = Glm.FromFormula("y ~ 0 + I(volume > 1)", few, Family.Binomial()).WithPrior(isJeffreys ? Prior.Jeffreys : Prior.Reference);
        Posterior posterior = model.Bootstrap(new() { Draws = 200, Seed = Seed });
        for (int draw = 0; draw < posterior.DrawCount; draw++)
        {
            double[] weights = Multipliers(few.RowCount, new(Seed, draw));
            double Total(double y) => few.Rows.Where(row => row.Number("volume") > 1 && row.Number("y") == y).Sum(row => weights[row.Index]) + 0.5;
            Close.Absolute(Math.Log(Total(1) / Total(0)), posterior.Coefficients[1].Draws[draw], 1e-4 * model.Fit().Coefficients[1].StandardError);
        }
    }

    [Theory]
    [InlineData("quine")]
    [InlineData("vaso")]
    [InlineData("cauchit")]
    [InlineData("long")]
    [InlineData("long, factor and offset")]
    public void A_draw_depends_only_on_the_seed_and_its_number(string name)
    {
        (string formula, Dataset data, Family family, double? scale, _) = Models[name];
        double[] FirstFive(int draws, int threads, int seed = Seed) => [.. Glm.FromFormula(formula, data, family).WithPrior(Centred(scale))
            .Bootstrap(new() { Draws = draws, Seed = seed, Threads = threads }).Coefficients.SelectMany(c => c.Draws.Take(5))];
        FirstFive(50, 3).Should().Equal(FirstFive(5, 1));
        FirstFive(7, 7).Should().Equal(FirstFive(5, 1));
        FirstFive(5, 1, Seed + 1).Should().NotEqual(FirstFive(5, 1));
    }

    private static Prior? Centred(double? scale) => scale is { } sd ? Prior.Normal(0, sd) : null;

    private static void IsNear(GlmFit plain, Posterior posterior, int draw, GlmFit full)
    {
        foreach (var (j, c) in full.Coefficients.Index())
        {
            Close.Absolute(plain.Coefficients[j].Estimate, posterior.Coefficients[j].Draws[draw], 1e-4 * c.StandardError);
        }
    }

    /// <summary>Independent exponentials, scaled to a mean of 1.</summary>
    private static double[] Multipliers(int rows, RandomStream random)
    {
        double[] variates = new double[rows];
        if (rows > Estimators.Bootstrap.NumberedVariates.MostListed)
        {
            RandomStream.FillExponential(random.NextKey(), first: 0, variates, new(0, 0));
        }
        else
        {
            random.FillExponential(variates);
        }

        double mean = variates.Average();
        return Array.ConvertAll(variates, variate => variate / mean);
    }

    private static Dataset Simulate(int rows)
    {
        var random = new RandomStream(1, 0);
        double[] Column(Func<int, double> value) => [.. Enumerable.Range(0, rows).Select(value)];
        double[] a = Column(_ => random.Normal()), b = Column(_ => random.Normal() / 2), c = Column(_ => Math.Exp(random.Normal()));
        return Dataset.Empty.With("a", a).With("b", b).With("c", c)
            .With("y", Column(i => random.Uniform() < 1 / (1 + Math.Exp(1 - a[i] + b[i])) ? 1 : 0))
            .With("count", Column(i => Math.Floor(random.Exponential() * Math.Exp(a[i] / 2))))
            .With("group", Column(_ => Math.Floor(5 * random.Uniform()))).WithFactor("group");
    }
}
