using System.Text.Json;
using MathNet.Numerics.Distributions;
using static BayesGlm.Tests.Groups.GroupData;

namespace BayesGlm.Tests.Groups;

public class GroupResultTests
{
    private static readonly Dictionary<string, double[]> R =
        JsonSerializer.Deserialize<Dictionary<string, double[]>>(File.ReadAllText(Fixture("results.json")))!;

    private static readonly GlmFit SleepFit = SleepModel.Fit();

    [Theory]
    [InlineData(true, "freedomReml")]
    [InlineData(false, "freedomMl")]
    public void Degrees_of_freedom_are_lmerTests(bool isRestricted, string name)
    {
        const string Curve = "poly(Days, 2, raw = TRUE)";
        Dataset uneven = Sleep.With("row", Enumerable.Range(1, 180)).Where(row => row.Number("row") % 7 != 0 && row.Number("row") < 165);
        GlmFit fit = Glm.FromFormula($"Reaction ~ {Curve} + (Days | Subject)", uneven, Family.Normal()).Fit(new() { Restricted = isRestricted });

        HypothesisTest joint = fit.WaldTest(Curve);
        Coefficient onDayFour = fit.Derive(b => b[0] + (4 * b[1]) + (16 * b[2]));

        Close.Relative(
            R[name],
            [.. fit.Coefficients.Select(c => c.DegreesOfFreedom), joint.Statistic, joint.DenominatorDegreesOfFreedom!.Value, onDayFour.DegreesOfFreedom],
            1e-4);
        Close.Relative(onDayFour.Interval().Upper, fit.WithoutGroups().PredictMean(Dataset.Empty.With("Days", [4]))[0].Interval().Upper, 1e-7);
    }

    [Fact]
    public void Conditional_deviations_criteria_and_residuals_are_lme4s()
    {
        GroupEffects people = SleepFit.Groups["Subject"];
        IReadOnlyList<Residual> residuals = SleepFit.Residuals(Sleep, new() { Kind = ResidualKind.Response });

        Close.Relative(R["conditionalDeviations"], people.StandardDeviations.Names.Select(name => people.Effect("308", name).StandardError), 1e-5);
        Close.Relative(R["criteria"], [SleepFit.Aic!.Value, SleepFit.Bic!.Value, SleepFit.ResidualDegreesOfFreedom]);
        Close.Absolute(R["residuals"], [residuals[0].Value, residuals[56].Value, residuals[179].Value], 1e-4);
        Close.Relative(residuals.Sum(row => row.Value * row.Value), SleepFit.Deviance);
    }

    [Fact]
    public void Intervals_of_spreads_are_near_the_profile_likelihoods()
    {
        GroupEffects people = SleepModel.Fit(new() { Restricted = false }).Groups["Subject"];
        Interval[] found =
        [
            people.StandardDeviationInterval("(Intercept)"),
            people.CorrelationInterval("(Intercept)", "Days"),
            people.StandardDeviationInterval("Days"),
            HerdModel.Fit().Groups["herd"].StandardDeviationInterval("(Intercept)"),
        ];

        foreach ((Interval interval, double[] profile) in found.Zip(R["sleepProfile"].Concat(R["herdProfile"]).Chunk(2)))
        {
            Close.Absolute(profile, [interval.Lower, interval.Upper], (profile[1] - profile[0]) / 15);
        }
    }

    [Fact]
    public void A_prediction_has_the_error_of_Hendersons_equations_even_where_two_levels_never_met()
    {
        Dataset scots = Read("ScotsSec");
        scots = scots.With("row", Enumerable.Range(1, scots.RowCount)).Where(row => row.Number("row") <= 400);
        GlmFit fit = Glm.FromFormula("attain ~ verbal + (1 | primary) + (1 | second)", scots, Family.Normal()).Fit();

        var found = fit.PredictLink(Dataset.Empty.With("verbal", [11, 2, 11]).With("primary", [1, 7, 1]).With("second", [9, 19, 19]));

        Close.Relative(R["crossedPredictions"], [.. found.Select(row => row.Estimate), .. found.Select(row => row.StandardError)], 1e-5);
    }

    [Fact]
    public void A_new_group_has_no_effect_and_all_the_variance_between_groups()
    {
        GroupEffects people = SleepFit.Groups["Subject"];
        (double first, double slope) = (people.StandardDeviations[0], 9 * people.StandardDeviations[1]);
        double between = (first * first) + (slope * slope) + (2 * first * slope * people.Correlation("Days", "(Intercept)"));
        Dataset lastDay = Dataset.Empty.With("Days", [9]);
        Dataset stranger = lastDay.With("Subject", ["new"]);

        Prediction typical = SleepFit.WithoutGroups().PredictMean(lastDay)[0], found = SleepFit.PredictMean(stranger)[0];

        Close.Relative(typical.Estimate, found.Estimate);
        Close.Relative(Math.Pow(typical.StandardError, 2) + between, Math.Pow(found.StandardError, 2));
        SleepFit.Predict(lastDay.With("Subject", [(string?)null])).Should().Equal(double.NaN);
    }

    /// <summary>Where rows hardly differ within groups, the groups' means are a normal sample, and a new one is Student's.</summary>
    [Fact]
    public void The_interval_of_a_new_group_allows_for_how_few_there_are()
    {
        double[] means = [1, 4, 2, 9];
        Dataset rows = Dataset.Empty.With("g", Enumerable.Range(0, 20).Select(row => row % 4)).With("y", Enumerable.Range(0, 20).Select(row => means[row % 4] + (0.001 * ((row / 4) - 2))));
        GlmFit fit = Glm.FromFormula("y ~ (1 | g)", rows, Family.Normal()).Fit();
        Dataset wanted = Dataset.Empty.With("g", [7, 0]);

        double upper = 4 + (StudentT.InvCDF(0, 1, 3, 0.975) * Math.Sqrt(38.0 / 3 * 1.25));
        Close.Relative([upper, upper], [fit.PredictMean(wanted)[0].Interval().Upper, fit.PredictResponse(wanted)[0].Upper], 1e-4);

        // A known group keeps lme4's residual degrees of freedom, the rows less all three parameters.
        Close.Relative(StudentT.InvCDF(0, 1, 17, 0.975) * Math.Sqrt(2.5e-6 * 1.2), fit.PredictResponse(wanted)[1].Upper - fit.Predict(wanted)[1], 1e-4);
    }

    [Fact]
    public void A_known_outer_level_counts_when_the_inner_one_is_new()
    {
        GlmFit fit = Glm.FromFormula("strength ~ (1 | batch/cask)", Read("Pastes"), Family.Normal()).Fit();
        double ofBatch = fit.Coefficients[0].Estimate + fit.Groups["batch"].Effect("B", "(Intercept)").Estimate;

        double[] found = fit.Predict(Dataset.Empty.With("batch", ["B", "B", "new"]).With("cask", ["c", "new", "c"]));

        Close.Relative([ofBatch + fit.Groups["cask:batch"].Effect("c:B", "(Intercept)").Estimate, ofBatch, fit.Coefficients[0].Estimate], found);
    }

    [Fact]
    public void A_marginal_effect_includes_each_groups_own_slope()
    {
        GlmFit fit = Glm.FromFormula("Reaction ~ Days + (Days + I(Days^2) || Subject)", Sleep, Family.Gamma(Link.Log)).Fit();
        Dataset few = Sleep.Where(row => row.Number("Subject") < 331);
        double Average(double shift) => fit.Predict(few.With("Days", few.Numbers("Days").Select(day => day + shift))).Average();

        Close.Relative((Average(1e-4) - Average(-1e-4)) / 2e-4, fit.MarginalEffects(few, "Days")[0].Estimate, 1e-7);
        Close.Relative(Average(0), fit.PredictAverage(few).Estimate);
    }

    [Fact]
    public void The_marginal_effect_of_a_factor_includes_each_groups_own()
    {
        Dataset women = Read("Contraception");
        GlmFit fit = Glm.FromFormula("use ~ urban + (urban | district)", women, Family.Binomial()).Fit();
        double Average(string urban) => fit.Predict(women.With("urban", Enumerable.Repeat(urban, women.RowCount))).Average();

        Close.Relative(Average("Y") - Average("N"), fit.MarginalEffects(women, "urban")[0].Estimate);
    }

    [Fact]
    public void Other_links_weights_and_exposures_match_R()
    {
        Dataset chicks = Read("ChickWeight");
        chicks = chicks.With("precision", chicks.Numbers("Time").Select(time => 1 / (1 + time)));
        const string Growth = "weight ~ Time + (1 | Chick)";
        Glm weighted = Glm.FromFormula(Growth, chicks, Family.Normal(), new() { Weights = Weights.Precision("precision") });
        Glm probit = Glm.FromFormula("cbind(incidence, size - incidence) ~ period + (1 | herd)", Herds, Family.Binomial(Link.Probit));
        Glm rates = Glm.FromFormula("incidence ~ period + (1 | herd)", Herds, Family.Poisson(), new() { Exposure = "size" });

        Close.Relative(R["weighted"], Figures(weighted.Fit()), 1e-5);
        Close.Relative(R["probit"], Figures(probit.Fit()), 1e-4);
        Close.Relative(R["restrictedPoisson"], Figures(rates.Fit(new() { Restricted = true })), 1e-4);
        Close.Relative(R["logNormal"], Figures(Glm.FromFormula(Growth, chicks, Family.Normal(Link.Log)).Fit()), 1e-4);
    }

    [Fact]
    public void Known_variances_give_the_meta_analysis_in_closed_form()
    {
        double[] effects = [1, 4, -2, 7, 3, 5];
        Dataset studies = Dataset.Empty.With("y", effects).With("study", Enumerable.Range(0, 6));

        GlmFit fit = Glm.FromFormula("y ~ (1 | study)", studies, Family.Normal(), new() { Dispersion = Dispersion.Fixed(4) }).Fit();

        // The sample variance is 10, of which 4 is noise.
        Close.Relative([3, Math.Sqrt(10.0 / 6), 5], [fit.Coefficients[0].Estimate, fit.Coefficients[0].StandardError, fit.Coefficients[0].DegreesOfFreedom], 1e-4);
        Close.Relative(Math.Sqrt(6), fit.Groups[0].StandardDeviations[0], 1e-5);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_tight_prior_acts_as_an_offset(bool isRestricted)
    {
        FitOptions options = new() { Restricted = isRestricted };
        GlmFit held = Glm.FromFormula("Reaction ~ offset(7 * Days) + (Days | Subject)", Sleep, Family.Normal()).Fit(options);

        GlmFit fit = SleepModel.WithPrior(Prior.Normal(0, 1e6).For("Days", 7, 1e-4)).Fit(options);

        Close.Relative([held.Coefficients[0].Estimate, 7], fit.Coefficients.Select(c => c.Estimate), 1e-5);
        Close.Relative([held.Coefficients[0].StandardError, 1e-4], fit.Coefficients.Select(c => c.StandardError), 1e-4);
        Close.Relative(held.Groups[0].StandardDeviations, fit.Groups[0].StandardDeviations, 1e-4);
    }

    [Fact]
    public void A_prior_that_the_spread_makes_up_for_gets_a_warning()
    {
        SleepModel.WithPrior(Prior.Normal(0, 2.5)).Fit().Warnings.Should().ContainSingle().Which.Should().StartWith("The prior and the data conflict");
        SleepModel.WithPrior(Prior.Normal(0, 1)).Fit().Warnings.Should().ContainSingle().Which.Should().Contain("may have grown to make up for it");
        SleepModel.WithPrior(Prior.Normal(0, 5)).Fit().Warnings.Should().BeEmpty();
        SleepModel.WithPrior(Prior.Normal(0, 300)).Fit().Warnings.Should().BeEmpty();
    }

    /// <summary>Of 40 pairs, 2 are discordant. Laplace's approximation is known to fail there.</summary>
    [Fact]
    public void A_spread_too_wide_for_the_approximation_gets_a_warning()
    {
        Dataset pairs = Dataset.Empty.With("pair", Enumerable.Range(0, 80).Select(row => row / 2)).With("y", Enumerable.Range(0, 80).Select(row => row is < 20 or 21 or 23));
        Glm model = Glm.FromFormula("y ~ (1 | pair)", pairs, Family.Binomial());

        model.Fit().Warnings.Should().ContainSingle().Which.Should().ContainAll("'pair'", "QuadraturePoints");
        model.Fit(new() { QuadraturePoints = 100 }).Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Separation_is_reported_and_its_limit_is_the_fit_without_those_rows()
    {
        const string Formula = "cbind(incidence, size - incidence) ~ factor(period) + (1 | herd)";
        Dataset separated = Herds.With("incidence", Herds.Rows.Select(row => row.Number("period") == 4 ? 0 : row.Number("incidence")));
        Glm model = Glm.FromFormula(Formula, separated, Family.Binomial());
        GlmFit without = Glm.FromFormula(Formula, Herds.Where(row => row.Number("period") < 4), Family.Binomial()).Fit();

        GlmFit limit = model.Fit(new() { AllowLimitingFit = true });

        model.Invoking(each => each.Fit()).Should().Throw<SeparationException>();
        Close.Relative([.. without.Coefficients.Select(c => c.Estimate), double.NegativeInfinity], limit.Coefficients.Select(c => c.Estimate), 1e-5);
        Close.Relative(without.LogLikelihood!.Value, limit.LogLikelihood!.Value);
        foreach (Prior prior in new[] { Prior.Jeffreys, Prior.Reference, Prior.Normal(0, 3) })
        {
            model.WithPrior(prior).Fit().Coefficients[3].Estimate.Should().BeInRange(-6, -2);
        }
    }

    [Fact]
    public void The_summary_shows_the_spreads_and_notes_a_singular_fit_calmly()
    {
        string singular = Glm.FromFormula("Yield ~ (1 | Batch)", Read("Dyestuff2"), Family.Normal()).Fit().ToString();

        SleepFit.ToString().Should().ContainAll("Subject (18 levels)", "SD Days", "5.9221", "Corr (Intercept), Days", "REML", "Satterthwaite");
        singular.Should().Contain("Note: the levels of 'Batch' differ no more than by chance").And.NotContain("Warning");
    }

    private static double[] Figures(GlmFit fit) =>
        [.. fit.Coefficients.Select(c => c.Estimate), .. fit.Groups.SelectMany(group => group.StandardDeviations), Math.Sqrt(fit.Dispersion), fit.LogLikelihood!.Value];
}
