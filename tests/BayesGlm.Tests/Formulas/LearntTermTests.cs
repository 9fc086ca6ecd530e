using BayesGlm.Tests.Inference;
using BayesGlm.Tests.Plots;
using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Formulas.Policies;

namespace BayesGlm.Tests.Formulas;

/// <summary>Bands, lumps, splines and tests for missing values, wherever a fit is used.</summary>
public class LearntTermTests
{
    private const string Everything = "is.na(Age) + ns(ifelse(is.na(Age), 40, Age), df = 3) + cut(Power, 3) + lump(Make, 9) + lump(Zone, 5) "
        + "+ bs(round(Power, -1), degree = 2) + I(Region %in% c('r1', 'r2')) + interaction(Zone > 1, ifelse(Power > 99, 'fast', 'slow'))";

    private static readonly Policy[] Strangers =
        [Typical with { Make = "new", Zone = 999, Region = "r99" }, Typical with { Age = null }, Typical with { Make = null }, Typical with { Age = 110 }];

    [Theory]
    [InlineData(Everything)]
    [InlineData("ifelse(Make %in% c('A', 'B'), Make, 'rest') * relevel(cut(Power, c(0, 60, Inf)), 2)")]
    [InlineData("ifelse(is.na(Age), 'unknown', cut(Age, c(0, 40, Inf))) + (1 + lump(Make, 90) | Region)")]
    [InlineData("interaction(lump(Make, 10), round(Power / 100)) + (0 + ns(Power, 2) || Region)")]
    [InlineData("Power + (1 | lump(Region, 3)) + (1 | lump(Make, 10):cut(Zone, c(0, 1, 500, Inf)))")]
    public void A_loaded_fit_and_a_scorer_predict_as_the_fit_does(string terms)
    {
        GlmFit fit = Fit(terms), loaded = GlmFit.Load(SavedFiles.Stream(SavedFiles.Text(fit.Save)));
        Policy[] records = [.. Records, .. Strangers];
        double[] expected = fit.Predict(records), scored = new double[records.Length];
        Scorer<Policy> scorer = loaded.CreateScorer<Policy>();
        void Score()
        {
            for (int i = 0; i < records.Length; i++)
            {
                scored[i] = scorer.Predict(records[i]);
            }
        }

        // What the scorer allocates would show in every pass; what the runtime does now and then would not.
        Enumerable.Range(0, 4).Min(_ => SavedFiles.Allocated(Score)).Should().Be(0);
        Close.Relative(expected, scored, 1e-12);
        loaded.Predict(records).Should().Equal(expected);
        expected[..^2].Should().NotContain(double.NaN);
    }

    [Fact]
    public void A_file_of_version_2_is_kept()
    {
        GlmFit fit = Fit(Everything), kept = GlmFit.Load(SavedFiles.Fixture("fit-formula-functions", fit.Save, version: 2));
        Close.Relative(fit.Predict([.. Records, .. Strangers]), kept.Predict([.. Records, .. Strangers]), 1e-6);
    }

    [Theory]
    [InlineData("poly(Power, 2) + ifelse(Make == 'A', Power, 0) + Zone %in% Make", false)]
    [InlineData("round(Power)", true)]
    [InlineData("I(Zone %in% 1:2)", true)]
    [InlineData("ifelse(Power > 80, Make, Region)", true)]
    [InlineData("splines::bs(Power)", true)]
    public void Only_a_formula_that_version_1_cannot_read_needs_version_2(string terms, bool isNeeded)
    {
        GlmFit fit = Glm.FromFormula($"Claims ~ {terms}", Portfolio, Family.Normal()).Fit();
        SavedFiles.Text(fit.Save).Contains("formulaFunctions", StringComparison.Ordinal).Should().Be(isNeeded);
    }

    [Fact]
    public void Draws_are_saved_too()
    {
        Posterior draws = Glm.FromFormula("Claims ~ lump(Make, 10)", Portfolio, Family.Poisson()).Bootstrap(new() { Draws = 50, Seed = 1 });
        Reloaded(draws).Predict(Portfolio)[0].Draws.Should().Equal(draws.Predict(Portfolio)[0].Draws);
    }

    [Fact]
    public void Rare_and_unseen_levels_share_the_mean_of_the_lump()
    {
        GlmFit fit = Fit("lump(Make, 9)");
        fit.Coefficients.Names.Skip(1).Should().Equal("lump(Make, 9)B", "lump(Make, 9)C", "lump(Make, 9)P", "lump(Make, 9)Other");
        double mean = Records[9..18].Average(each => each.Claims);
        Close.Relative([mean, mean], fit.Predict(Typical with { Make = "Q" }, Typical with { Make = "new" }));
    }

    [Fact]
    public void A_lump_counts_the_fitted_observations()
    {
        string[] Levels(Dataset data, Weights? weights = null) =>
            [.. Glm.FromFormula("Claims ~ 0 + lump(Make, 9)", data, Family.Poisson(), new() { Weights = weights }).CoefficientNames.Select(name => name[13..])];

        Levels(Portfolio, Weights.Frequency("Count")).Should().Equal("A", "B", "C", "P", "R", "Other");
        Levels(Portfolio, Weights.Precision("Count")).Should().Equal("A", "B", "C", "P", "Other");
        Levels(Portfolio.With("Claims", Records.Select((each, i) => i == 0 ? double.NaN : each.Claims))).Should().Equal("A", "B", "C", "Other");
        Levels(Portfolio.With("Make", Records.Select(each => each.Make == "B" ? "Other" : each.Make))).Should().Equal("A", "C", "P", "Other");
    }

    [Theory]
    [InlineData("lump(Make, 3)", "new")]
    [InlineData("interaction(Make, Zone > 0)", "new")]
    [InlineData("ifelse(Power > 50, Make, 'weak')", "new")]
    [InlineData("interaction(Zone, Power > 0)", "999")]
    [InlineData("cut(Zone, c(0, 2, 500, 1000))", "(500,1e+03]")]
    public void A_level_without_a_coefficient_is_refused(string terms, string level)
    {
        GlmFit fit = Glm.FromFormula($"Claims ~ {terms}", Portfolio, Family.Normal()).Fit();
        Scorer<Policy> scorer = fit.CreateScorer<Policy>();
        Assert.Throws<UnseenLevelException>(() => fit.Predict(Strangers[0])).Level.Should().Contain(level);
        Assert.Throws<UnseenLevelException>(() => scorer.Predict(Strangers[0])).Level.Should().Contain(level);
    }

    [Fact]
    public void Equal_bands_are_those_of_the_fitted_rows()
    {
        // R: levels(cut(c(40, 120), 3))
        GlmFit fit = Fit("0 + cut(Power, 3)");
        fit.Coefficients.Names.Select(name => name[13..]).Should().Equal("(39.9,66.7]", "(66.7,93.3]", "(93.3,120]");
        Close.Relative(Records.Where(each => each.Power is >= 67 and <= 93).Average(each => each.Claims), fit.Predict(Typical)[0]);
        Refused(() => fit.Predict(Typical, Typical with { Power = 121 }), "'cut(Power, 3)'", "row 2", "121", "breaks");
        Refused(() => fit.CreateScorer<Policy>().Predict(Typical with { Power = 121 }), "'cut(Power, 3)'", "121", "breaks");
    }

    [Theory]
    [InlineData("cut(Power, c(0, 60, 90, Inf))", "Power", "Power(60,90]", "Power(90,Inf]")]
    [InlineData("lump(Make, 10)", "Make", "MakeB", "MakeC", "MakeOther")]
    [InlineData("relevel(lump(Zone, 10), 'Other')", "Zone", "Zone1", "Zone2", "Zone3")]
    public void The_effects_of_bands_and_lumps_are_changes_between_their_levels(string term, string column, params string[] names)
    {
        GlmFit fit = Glm.FromFormula($"Claims ~ {term} + Region", Portfolio, Family.Normal()).Fit();
        NamedList<Coefficient> effects = fit.MarginalEffects(Portfolio, column);
        effects.Names.Should().Equal(names);
        Close.Absolute(fit.Estimates()[1..(names.Length + 1)], effects.Select(effect => effect.Estimate), 1e-12);
    }

    [Fact]
    public void A_row_is_kept_if_its_missing_value_does_not_decide_a_term()
    {
        GlmFit fit = Glm.FromFormula("Claims ~ is.na(Age) + ifelse(is.na(Age), 0, Age)", Portfolio, Family.Normal()).Fit();
        fit.DroppedRows.Should().BeEmpty();
        Close.Relative(Records.Where(each => each.Age is null).Average(each => each.Claims), fit.Predict(Typical with { Age = null })[0]);
        Close.Relative(fit.Estimates()[2] * 288 / 300, fit.MarginalEffects(Portfolio, "Age")[0].Estimate);
        Fit("I(is.na(Make) | Age > 40)").DroppedRows.Should().HaveCount(12);
        Close.Relative(0.04, Glm.FromFormula("is.na(Age) ~ 1", Portfolio, Family.Binomial()).Fit().Predict(Typical)[0]);
    }

    [Fact]
    public void Curves_are_drawn_along_splines_bands_and_lumps()
    {
        GlmFit fit = Fit("is.na(Age) + ns(ifelse(is.na(Age), 40, Age), 3) + cut(Power, c(40, 80, 120), include.lowest = TRUE) + lump(Make, 10) + lump(Zone, 9)");
        fit.PlotCurve(Portfolio, "Age", new() { By = "Make" }).Lines().Should().HaveCount(4);
        fit.PlotCurve(Portfolio, "Power", new() { LogScale = true, By = "Zone" }).Lines()[0].Select(point => point.Y).Distinct().Should().HaveCount(2);
    }

    [Fact]
    public void A_band_without_events_is_named() => Refused(
        () => Glm.FromFormula("I(Claims * (Power > 60)) ~ cut(Power, c(0, 60, Inf))", Portfolio, Family.Poisson()).Fit(), "'(0,60]' has no events");

    [Fact]
    public void Bands_and_lumps_name_groups_as_columns_of_their_labels_do()
    {
        static Dataset Labelled(IEnumerable<Policy> records) => Dataset.FromRecords(records)
            .With("band", records.Select(each => each.Age is double age ? Math.Ceiling(age / 10) : double.NaN))
            .With("common", records.Select(each => each.Make is "A" or "B" or "C" or null ? each.Make : "Other"));
        Dataset rows = Labelled(Records), fresh = Labelled(Strangers);
        rows = rows.With("y", rows.Rows.Select(row => row.Number("Claims") + (row.Number("band") % 3) + row.Text("common")!.Length));
        Glm model = Glm.FromFormula("y ~ Power + (1 | lump(Make, 10)/cut(Age, seq(0, 120, 10)))", rows, Family.Normal());
        GlmFit fit = model.Fit(), plain = Glm.FromFormula("y ~ Power + (1 | common/band)", rows, Family.Normal()).Fit();

        fit.Groups.Names.Should().Equal("lump(Make, 10)", "cut(Age, seq(0, 120, 10)):lump(Make, 10)");
        fit.Groups[1].Levels.Should().Contain("(10,20]:Other");
        Close.Relative(plain.Predict(fresh), fit.Predict(fresh));
        Close.Relative(plain.Predict(fresh), GlmFit.Load(SavedFiles.Fixture("fit-computed-groups", fit.Save, version: 2)).Predict(fresh), 1e-6);
        Close.Relative(Glm.FromFit(plain, rows).Fit().Predict(fresh), Glm.FromFit(fit, rows).Fit().Predict(fresh), 1e-6);
        Refused(() => fit.MarginalEffects(rows, "Age"), "'Age'");
        Refused(() => fit.CreateScorer<Policy>().Predict(Typical with { Age = 121 }), "121", "breaks");
    }

    [Fact]
    public void An_interaction_may_name_groups() =>
        Fit("(1 | interaction(Region, Make))").Groups.Names.Should().Equal("Region:Make");

    [Theory]
    [InlineData("cut(Power, c(40, 80, 120))", "'cut(Power, c(40, 80, 120))'", "row 1", "'Power' is 40", "include.lowest")]
    [InlineData("cut(Power, c(0, 60, 60, Inf))", "the break 60 twice")]
    [InlineData("cut(Power, 1)", "whole number from 2")]
    [InlineData("cut(Count * 0, 2)", "no range")]
    [InlineData("cut(Power, c(0, 60, Inf), labels = 'a')", "1 labels for 2 bands")]
    [InlineData("cut(Power, Zone)", "not a list of numbers")]
    [InlineData("cut(Make, 2)", "is a factor")]
    [InlineData("lump(Make, 500)", "'lump(Make, 500)'", "commonest has 94 rows")]
    [InlineData("lump(Make, 0)", "above 0")]
    [InlineData("ns(Count, df = 3)", "'ns(Count, df = 3)' needs 4 distinct values, but there are 2")]
    [InlineData("ns(Power, knots = 130)", "knot at 130", "40 and 120")]
    [InlineData("bs(pmax(Power, 100), df = 5)", "knot at 100", "lower df")]
    [InlineData("bs(Power, df = 2)", "df must be a whole number from 3")]
    [InlineData("bs(Power, knots = c(50, 50, 50), degree = 1)", "more than 2 times")]
    [InlineData("ns(Power, Boundary.knots = 3)", "two finite numbers")]
    [InlineData("Make %in% c('A', 'B')", "write I(")]
    [InlineData("I(Make %in% c('A', 'b'))", "no level \"b\"")]
    [InlineData("(1 | cut(Power, 3, labels = FALSE))", "no labels for groups")]
    [InlineData("(1 | cut(Claims, 3))", "the response as its groups")]
    [InlineData("interaction(Make)", "two factors")]
    public void Bad_input_is_explained(string terms, params string[] words) => Refused(() => Fit(terms), words);
}
