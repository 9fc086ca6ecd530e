using BayesGlm.Numerics;
using BayesGlm.Tests.Inference;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Priors;

/// <summary>Holds an updated fit to the fit of both years' rows together.</summary>
public class EarlierFitTests
{
    private static readonly ModelOptions Known = new() { Dispersion = Dispersion.Fixed(0.8) };

    private static readonly Dataset Both = Simulated(), First = Year(Both, 1), Second = Year(Both, 2);

    [Theory]
    [InlineData("x * zone + z")]
    [InlineData("0 + x + zone")]
    [InlineData("date + I(date^2) + relevel(zone, 'C'):x")]
    [InlineData("ns(x, knots = 0, Boundary.knots = c(-2, 2)) + cut(z, c(-Inf, 0, 1, Inf)) + interaction(zone, z > 0)")]
    [InlineData("x + I(0.3 * x + 0.1) + zone")]
    [InlineData("x + I(0.3 * x + (year == 2) * z) + zone")]
    [InlineData("x + I(0.3 * x + (year == 1) * z) + zone")]
    [InlineData("x + I(year == 2)")]
    [InlineData("zone * I(z > 0 & zone != 'A')")]
    [InlineData("zone * I(z > 0 & (zone != 'A' | year == 2))")]
    public void A_normal_model_with_known_dispersion_is_the_fit_of_all_the_rows(string terms)
    {
        GlmFit Fit(Dataset rows) => Glm.FromFormula($"y ~ {terms}", rows, Family.Normal(), Known).Fit();
        GlmFit loaded = GlmFit.Load(SavedFiles.Stream(SavedFiles.Text(Fit(First).Save)));
        GlmFit updated = Glm.FromFit(loaded, Second).Fit(), pooled = Fit(Both);

        Match(updated, pooled);
        Close.Absolute(pooled.Predict(Both), updated.Predict(Both), 1e-8);
    }

    [Fact]
    public void The_weight_is_that_of_each_earlier_row_and_compounds()
    {
        Dataset Part(int part) => Both.Where(row => row.Index % 3 == part);
        var options = new ModelOptions { Dispersion = Known.Dispersion, Contrasts = Contrasts.Sum };
        GlmFit fit = Glm.FromFormula("y ~ x * zone", Part(0), Family.Normal(), options).Fit();
        fit = Glm.FromFit(Glm.FromFit(fit, Part(1), new() { Weight = 0.5 }).Fit(), Part(2), new() { Weight = 0.5 }).Fit();

        Dataset weighted = Both.With("w", Both.Rows.Select(row => Math.Pow(0.5, 2 - (row.Index % 3))));
        options = new() { Dispersion = Known.Dispersion, Contrasts = Contrasts.Sum, Weights = Weights.Precision("w") };
        Match(fit, Glm.FromFormula("y ~ x * zone", weighted, Family.Normal(), options).Fit());
        fit.ToString().Should().Contain("the earlier fit of 800 observations and its prior, at weight 0.5");
    }

    [Theory]
    [InlineData("poisson")]
    [InlineData("negative binomial")]
    [InlineData("binomial")]
    [InlineData("multinomial")]
    public void Other_families_come_close(string name)
    {
        (string response, Family family, string? exposure) = name switch
        {
            "poisson" => ("count", Family.Poisson(), "years"),
            "negative binomial" => ("count", Family.NegativeBinomial(), null),
            "binomial" => ("ifelse(count > 2, 'many', 'few')", Family.Binomial(), null),
            _ => ("cut(count, c(-1, 1, 3, Inf))", Family.Multinomial(), (string?)null),
        };
        GlmFit Fit(Dataset rows) => Glm.FromFormula($"{response} ~ x + zone + I(2 * x)", rows, family, new() { Exposure = exposure }).Fit();
        GlmFit earlier = Fit(First), updated = Glm.FromFit(earlier, Second).Fit(), pooled = Fit(Both);

        // The error of a quadratic approximation is of order 1/√n standard errors.
        pooled.Coefficients.Zip(updated.Coefficients).Should().AllSatisfy(pair =>
        {
            Close.Absolute(pair.First.Estimate, pair.Second.Estimate, 0.15 * pair.First.StandardError);
            Close.Relative(pair.First.StandardError, pair.Second.StandardError, 0.03);
        });
        (updated.Family.Size is null || updated.Family.Size != earlier.Family.Size).Should().BeTrue();
    }

    [Fact]
    public void The_coding_is_the_earlier_one_whatever_the_new_rows_hold()
    {
        GlmFit earlier = Glm.FromFormula("y ~ poly(x, 2) + ns(z, 3) + scale(date) + lump(make, 100) + zone", First, Family.Normal(), Known).Fit();
        Dataset later = Second.Where(row => row.Number("x") > 0 && row.Text("zone") != "A");
        later = later.With("make", later.Rows.Select(row => row.Index % 2 == 0 ? "new" : row.Text("make")));

        // Responses at the earlier predictions leave nothing to change, just if they are coded as before.
        GlmFit updated = Glm.FromFit(earlier, later.With("y", earlier.Predict(later))).Fit();
        updated.Coefficients.Names.Should().Equal(earlier.Coefficients.Names);
        Close.Absolute(earlier.Estimates(), updated.Estimates(), 1e-9);
    }

    [Fact]
    public void A_vanished_level_keeps_its_prior()
    {
        GlmFit earlier = Glm.FromFormula("y ~ 0 + zone", First, Family.Normal(), Known).Fit();
        Coefficient kept = Glm.FromFit(earlier, Second.Where(row => row.Text("zone") != "B"), new() { Weight = 0.25 }).Fit().Coefficients["zoneB"];
        Close.Relative([earlier.Coefficients["zoneB"].Estimate, 2 * earlier.Coefficients["zoneB"].StandardError], [kept.Estimate, kept.StandardError]);
    }

    [Theory]
    [InlineData("zone", "B")]
    [InlineData("0 + zone", "B")]
    [InlineData("0 + relevel(zone, 'C')", "C")]
    [InlineData("factor(code)", "B")]
    [InlineData("relevel(factor(code), '3')", "C")]
    [InlineData("cut(code, 0:3)", "B")]
    [InlineData("interaction(code, x < 99)", "B")]
    [InlineData("ifelse(x < 99, zone, 'none')", "B")]
    [InlineData("lump(zone, 5)", "B")]
    [InlineData("lump(code, 5)", "B")]
    public void A_new_level_is_weakly_drawn_to_the_first(string term, string first)
    {
        Dataset Far(Dataset rows) => rows.With("y", rows.Numbers("y").Select(y => y + 1000));
        Dataset before = Far(First.Where(row => row.Text("zone") != "A")), later = Far(Second.Where(row => row.Text("zone") == "A" && row.Index < 12));
        GlmFit earlier = Glm.FromFormula($"y ~ {term}", before, Family.Normal(), Known).Fit(), updated = Glm.FromFit(earlier, later).Fit();

        double[] own = later.Numbers("y"), reference = before.Where(row => row.Text("zone") == first).Numbers("y");
        double variance = (6.25 * MathNet.Numerics.Statistics.Statistics.Variance(own)) + (0.8 / reference.Length), share = own.Length / 0.8 / ((own.Length / 0.8) + (1 / variance));
        double expected = (share * own.Average()) + ((1 - share) * reference.Average());
        GlmFit loaded = GlmFit.Load(SavedFiles.Stream(SavedFiles.Text(updated.Save)));
        Close.Absolute([expected, expected], [loaded.Predict(later)[0], loaded.CreateScorer<Row>().Predict(new("A", 1, 0))], 1e-8);
        updated.Coefficients.Names.Take(2).Should().Equal(earlier.Coefficients.Names);
        updated.ToString().Should().Contain("new levels");
    }

    [Fact]
    public void Only_a_new_level_can_be_given_another_prior()
    {
        Glm later = Glm.FromFit(Glm.FromFormula("count ~ x * zone", First.Where(row => row.Text("zone") != "C"), Family.Poisson()).Fit(), Second);
        Close.Absolute(0.3, later.WithPrior(later.Prior!.For("zoneC", 0.3, 1e-6)).Fit().Coefficients["zoneC"].Estimate, 1e-8);
        Refused(() => later.WithPrior(later.Prior.For("x", 0, 1)).Fit(), "'x' has the earlier fit as its prior");
        Refused(() => Glm.FromFormula("count ~ z * zone", Second, Family.Poisson()).WithPrior(later.Prior).Fit(), "Glm.FromFit");
    }

    [Fact]
    public void One_new_row_will_do_with_a_fixed_dispersion()
    {
        GlmFit earlier = Glm.FromFormula("y ~ x + zone", First, Family.Normal()).Fit();
        var known = new ModelOptions { Dispersion = Dispersion.Fixed(earlier.Dispersion) };
        GlmFit updated = Glm.FromFit(earlier, Second.Where(row => row.Index == 0), new() { Dispersion = known.Dispersion }).Fit();
        Match(updated, Glm.FromFormula("y ~ x + zone", Both.Where(row => row.Index <= First.RowCount), Family.Normal(), known).Fit());
    }

    [Fact]
    public void Draws_have_the_same_prior()
    {
        // The bootstrap agrees only at the true variance: that of the noise, and of a shift by 0, 1 or 2.
        var truth = new ModelOptions { Dispersion = Dispersion.Fixed(0.81 + (2 / 3.0)) };
        Glm later = Glm.FromFit(Glm.FromFormula("y ~ x", First, Family.Normal(), truth).Fit(), Second);
        Coefficient pooled = Glm.FromFormula("y ~ x", Both, Family.Normal(), truth).Fit().Coefficients["x"];
        foreach (Posterior draws in new[] { later.Sample(new() { Draws = 1000, Seed = 1 }), later.Bootstrap(new() { Draws = 1000, Seed = 1 }) })
        {
            Close.Absolute(pooled.Estimate, draws.Coefficients["x"].Mean, 0.15 * pooled.StandardError);
            Close.Relative(pooled.StandardError, draws.Coefficients["x"].StandardDeviation, 0.12);
        }
    }

    [Fact]
    public void Draws_from_the_prior_are_the_discounted_fit()
    {
        GlmFit earlier = Glm.FromFormula("count ~ date + zone", First.Where(row => row.Text("zone") != "C"), Family.Poisson()).Fit();
        Posterior draws = Glm.FromFit(earlier, Second, new() { Weight = 0.25 }).SamplePrior(new() { Draws = 4000, Seed = 1 });
        Close.Relative([.. earlier.StandardErrors().Select(error => 2 * error), 2.5], draws.Coefficients.Select(each => each.StandardDeviation), 0.05);
    }

    [Fact]
    public void New_groups_update_the_coefficients_and_the_spread()
    {
        GlmFit Fit(Dataset rows) => Glm.FromFormula("grouped ~ x + (1 | branch)", rows, Family.Normal()).Fit();
        GlmFit earlier = Fit(First), updated = Glm.FromFit(earlier, Second).Fit(), pooled = Fit(Both);
        Interval wanted = pooled.Groups[0].StandardDeviationInterval("(Intercept)"), found = updated.Groups[0].StandardDeviationInterval("(Intercept)");

        Close.Absolute(pooled.Estimates(), updated.Estimates(), 0.15 * pooled.StandardErrors().Max());
        Close.Relative(pooled.StandardErrors(), updated.StandardErrors(), 0.05);
        Close.Relative([wanted.Lower, wanted.Upper], [found.Lower, found.Upper], 0.03);
        updated.Warnings.Should().BeEmpty();
        updated.ToString().Should().Contain("without its groups' own effects").And.Contain("SD (Intercept) | branch: earlier estimate");
    }

    [Fact]
    public void A_scorer_knows_a_new_level_of_a_computed_group()
    {
        GlmFit earlier = Glm.FromFormula("I(y + code) ~ (1 | lump(zone, 5))", First.Where(row => row.Text("zone") != "A"), Family.Normal()).Fit();
        GlmFit updated = Glm.FromFit(earlier, Second).Fit();
        Close.Relative(updated.Predict(Dataset.Empty.With("zone", ["A"]))[0], updated.CreateScorer<Row>().Predict(new("A", 1, 0)));
    }

    [Fact]
    public void Groups_that_recur_are_warned_of_while_the_prior_is_in_use()
    {
        Glm later = Glm.FromFit(Glm.FromFormula("y ~ x + (x | make)", First, Family.Normal()).Fit(), Second);
        later.Fit().Warnings.Should().ContainMatch("*levels of 'make' were in the earlier fit*29%*");
        later.Sample(new() { Draws = 200, Seed = 1 }).Warnings.Should().ContainMatch("*were in the earlier fit*");
        later.WithPrior(null).Fit().Warnings.Should().NotContainMatch("*earlier fit*");
    }

    [Theory]
    [InlineData(0.0, 7.0)]
    [InlineData(0.9, 0.8)]
    [InlineData(2.0, 30.0)]
    public void The_prior_of_a_spread_is_a_truncated_inverse_chi_square(double estimate, double freedom)
    {
        Spread spread = Spread.OfEarlierFit(estimate, 2, freedom);
        var law = new MathNet.Numerics.Distributions.InverseGamma(freedom / 2, 2 * freedom);
        double noise = 4 - (estimate * estimate);
        double Exact(double log) => law.DensityLn(Math.Exp(2 * log) + noise) + (2 * log);
        Close.Relative(Exact(0.5) - Exact(-1), spread.OfLog(0.5).Value - spread.OfLog(-1).Value);
        Close.Relative((Exact(0.5 + 1e-5) - Exact(0.5 - 1e-5)) / 2e-5, spread.OfLog(0.5).Slope, 1e-7);

        var random = new RandomStream(1, 0);
        double Above(double variance) => variance == 0 ? 1 : 1 - law.CumulativeDistribution(variance);
        Close.Absolute(Above(4 + noise) / Above(noise), Enumerable.Range(0, 10_000).Average(_ => spread.Draw(random) > 2 ? 1 : 0), 0.02);
    }

    [Fact]
    public void What_cannot_be_carried_is_refused_with_a_remedy()
    {
        GlmFit Fit(string formula, ModelOptions? options = null) => Glm.FromFormula(formula, First.Where(row => row.Text("zone") != "A"), Family.Poisson(), options)
            .Fit(new() { AllowLimitingFit = true });
        GlmFit unconverged = Glm.FromFormula("count ~ x", First, Family.Poisson()).Fit(new() { MaxIterations = 1, AllowUnconverged = true });

        Refused(() => Glm.FromFit(Fit("I(count * (zone == 'B')) ~ zone"), Second), "infinite", "Prior.WeaklyInformative");
        Refused(() => Glm.FromFit(Glm.FromFormula("y ~ x", First, Family.Normal()).WithPrior(Prior.ElasticNet(0.05, 1)).Fit(), Second), "elastic net");
        Refused(() => Glm.FromFit(Fit("count ~ s(x)", new() { Clusters = "branch" }), Second), "smooth", "sandwich", "ns(x, df)");
        Refused(() => Glm.FromFit(unconverged, Second), "did not converge");
        Refused(() => Glm.FromFit(Fit("count ~ x").WithoutCovariance(), Second), "WithoutCovariance()");
        Refused(() => Glm.FromFit(Fit("count ~ (1 | make)").WithoutGroups(), Second), "WithoutGroups()");
        Refused(() => Glm.FromFit(Fit("count ~ x + z + date", new() { Clusters = "zone" }), Second), "singular");
        Refused(() => Glm.FromFit(Fit("count ~ zone", new() { Contrasts = Contrasts.Sum }), Second), "'zone'", "sum contrasts");
        Refused(() => Glm.FromFit(Fit("count ~ factor(code, levels = 1:3)"), Second), "baseline");
        Refused(() => Glm.FromFit(Fit("count ~ x"), Second, new() { Weight = 0 }), "above 0 and at most 1");
        Refused(() => Glm.FromFit(Fit("count ~ x"), Second, new() { Weight = 1.5 }), "1.5");
        Refused(() => Glm.FromFit(Fit("count ~ x"), Second.Without("x")), "'x'");
    }

    private static Dataset Year(Dataset rows, int year) => rows.Where(row => row.Number("year") == year);

    private static Dataset Simulated()
    {
        var random = new RandomStream(17, 0);
        int[] rows = [.. Enumerable.Range(0, 2400)];
        double[] Normals() => Array.ConvertAll(rows, _ => random.Normal());
        double[] x = Normals(), z = Normals(), effects = Normals(), years = Array.ConvertAll(rows, i => 0.5 + (i % 4 / 2.0));
        double[] y = Array.ConvertAll(rows, i => 1 + (0.5 * x[i]) + (i % 3) + (0.9 * random.Normal()));
        var counts = new Random(3);
        return Dataset.Empty.With("x", x).With("z", z).With("y", y).With("years", years)
            .With("year", rows.Select(i => 1 + (i / 1200)))
            .With("date", rows.Select(i => 2020 + (i % 37 / 9.0)))
            .With("zone", rows.Select(i => "ABC"[(i + (i / 3)) % 3].ToString()))
            .With("code", rows.Select(i => 1 + ((i + (i / 3)) % 3)))
            .With("make", rows.Select(i => $"m{(int)Math.Sqrt(i % 97)}"))
            .With("branch", rows.Select(i => i / 20))
            .With("grouped", rows.Select(i => y[i] + effects[i / 20]))
            .With("count", rows.Select(i => MathNet.Numerics.Distributions.Poisson.Sample(counts, years[i] * Math.Exp(0.5 + (0.3 * x[i])))));
    }

    public sealed record Row(string Zone, int Code, double X);
}
