namespace BayesGlm.Tests.Groups;

public class GroupPosteriorTests
{
    private const int Count = 600;
    private const string Intercept = "(Intercept)";

    private static readonly Lazy<Posterior> Sleep = new(() => GroupData.SleepModel.Bootstrap(new() { Draws = Count, Seed = 1 }));

    private static Posterior Draws => Sleep.Value;

    private static GroupPosterior Subjects => Draws.Groups["Subject"];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_effect_has_its_conditional_normal_distribution_whatever_the_groups_weight(bool isWeighted)
    {
        Dataset data = GroupData.Sleep.With("v", GroupData.Sleep.Rows.Select((_, i) => i < 10 ? 6 : 1));
        var options = new ModelOptions { GroupWeights = isWeighted ? new Dictionary<string, string> { ["Subject"] = "v" } : null };
        double own = data.Rows.Take(10).Average(row => row.Number("Reaction"));

        Posterior draws = Glm.FromFormula("Reaction ~ 1 + (1 | Subject)", data, Family.Normal(), options).Bootstrap(new() { Draws = Count, Seed = 1 });

        Marginal mean = draws.Derive(draw => Shrinkage(draw) * (own - draw[Intercept]));
        Marginal deviation = draws.Derive(draw => Math.Sqrt(Shrinkage(draw) * draw["(Dispersion)"] / 10));
        ShouldBeStandard(draws.Groups["Subject"].Effect("308", Intercept).Minus(mean).DividedBy(deviation));

        static double Shrinkage(NamedList<double> draw) => 1 / (1 + (draw["(Dispersion)"] / 10 / Math.Pow(draw["SD (Intercept) | Subject"], 2)));
    }

    [Fact]
    public void A_known_level_adds_its_effects_to_a_prediction()
    {
        Dataset row = Rows(("309", 4));

        Marginal added = Draws.Predict(row)[0].Minus(Draws.WithoutGroups().Predict(row)[0]);

        Close.Absolute(Subjects.Effect("309", Intercept).Draws.Zip(Subjects.Effect("309", "Days").Draws, (a, b) => a + (4 * b)), added.Draws, 1e-9);
    }

    [Fact]
    public void A_new_level_takes_its_effects_from_each_draws_covariance()
    {
        Dataset rows = Rows(("new", 4), ("other", 4));
        Marginal deviation = Draws.Derive(draw =>
        {
            (double a, double b) = (draw["SD (Intercept) | Subject"], 4 * draw["SD Days | Subject"]);
            return Math.Sqrt((a * a) + (b * b) + (2 * a * b * draw["Corr (Intercept), Days | Subject"]));
        });

        IReadOnlyList<Marginal> means = Draws.Predict(rows);

        ShouldBeStandard(means[0].Minus(Draws.WithoutGroups().Predict(rows)[0]).DividedBy(deviation));
        ShouldBeStandard(means[0].Minus(means[1]).DividedBy(deviation).DividedBy(Draws.Derive(_ => Math.Sqrt(2))));
    }

    [Fact]
    public void A_new_level_has_the_same_effects_in_every_row_and_call()
    {
        Marginal average = Draws.PredictAverage(Rows(("new", 2), ("new", 6)));

        Close.Absolute(Draws.Predict(Rows(("other", 0), ("new", 4)))[1].Draws, average.Draws, 1e-9);
    }

    [Fact]
    public void A_row_without_its_group_has_no_prediction_unless_the_groups_are_left_out()
    {
        Dataset row = Rows((null, 4), ("308", 4));

        Draws.Predict(row)[0].Mean.Should().Be(double.NaN);
        Draws.WithoutGroups().Groups.Should().BeEmpty();
        Close.Absolute(Draws.Derive(draw => draw[Intercept] + (4 * draw["Days"])).Draws, Draws.WithoutGroups().Predict(row)[0].Draws, 1e-9);
    }

    [Fact]
    public void The_summary_has_the_spreads_and_the_csv_the_effects_too()
    {
        using var text = new StringWriter();

        Draws.WriteCsv(text);

        string[] lines = text.ToString().Split('\n');
        Draws.ToString().Should().ContainAll("18 levels of 'Subject'", "by REML", "SD Days | Subject", "Corr (Intercept), Days | Subject");
        lines[0].Should().Contain("\"SD Days | Subject\"").And.EndWith("\"(Intercept) | Subject[372]\",\"Days | Subject[372]\"");
        lines[1].Split(',').Should().HaveCount(3 + 3 + 3 + 36);
        double.Parse(lines[1].Split(',')[^1], System.Globalization.CultureInfo.InvariantCulture).Should().Be(Subjects.Effect("372", "Days").Draws[0]);
    }

    [Fact]
    public void Independent_effects_have_no_correlation()
    {
        Posterior draws = Glm.FromFormula("Reaction ~ Days + (Days || Subject)", GroupData.Sleep, Family.Normal()).Bootstrap(new() { Draws = 10, Seed = 1 });

        draws.Groups["Subject"].Correlation(Intercept, "Days").Draws.Should().OnlyContain(value => value == 0);
        draws.ToString().Should().NotContain("Corr");
    }

    private static Dataset Rows(params (string? Subject, int Days)[] rows) => GroupData.Sleep.Take([.. Enumerable.Range(0, rows.Length)])
        .With("Subject", rows.Select(row => row.Subject))
        .With("Days", rows.Select(row => row.Days));

    private static void ShouldBeStandard(Marginal normal)
    {
        Close.Absolute(0, normal.Mean, 4 / Math.Sqrt(Count));
        Close.Relative(1, normal.StandardDeviation, 4 / Math.Sqrt(2 * Count));
    }
}
