using static BayesGlm.Tests.Groups.GroupData;

namespace BayesGlm.Tests.Groups;

public class GroupWeightTests
{
    private static readonly FitOptions Full = new() { Restricted = false };

    public static TheoryData<string> Families => ["normal", "gamma", "negbin", "poisson"];

    [Theory]
    [MemberData(nameof(Families))]
    public void A_frequency_stands_for_copies_of_its_row(string family)
    {
        const string Formula = "round ~ Days + (Days | Subject)";
        Dataset data = Rounded().With("copies", Enumerable.Range(0, 180).Select(row => 1 + (row % 3)));

        GlmFit weighted = Glm.FromFormula(Formula, data, Named(family), new() { Weights = Weights.Frequency("copies") }).Fit();
        GlmFit copied = Glm.FromFormula(Formula, Copied(data, "copies", relabels: false), Named(family)).Fit();

        Close.Relative(Estimates(copied), Estimates(weighted), 1e-5);
        Close.Relative(copied.Coefficients.Select(c => c.StandardError), weighted.Coefficients.Select(c => c.StandardError), 1e-4);
        Close.Relative(copied.LogLikelihood!.Value, weighted.LogLikelihood!.Value);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_groups_sampling_weight_stands_for_copies_of_the_group(string family)
    {
        const string Formula = "round ~ Days + (Days | Subject) + (1 | Subject:half)";
        Dataset data = Rounded().With("copies", Enumerable.Range(0, 180).Select(row => 1 + (row / 10 % 3)));
        GlmFit copied = Glm.FromFormula(Formula, Copied(data, "copies", relabels: true), Named(family)).Fit(Full);

        ModelOptions ofGroups = new() { GroupWeights = new Dictionary<string, string> { ["Subject"] = "copies" } };
        ModelOptions ofRows = new() { Weights = Weights.Sampling("copies") };

        Close.Relative(Estimates(copied), Estimates(Glm.FromFormula(Formula, data, Named(family), ofGroups).Fit()), 1e-4);
        Close.Relative(Estimates(copied), Estimates(Glm.FromFormula(Formula, data, Named(family), ofRows).Fit()), 1e-4);
    }

    [Fact]
    public void Weights_within_a_group_are_scaled_to_its_size()
    {
        // Each group has weights of 0, 2, 0, 2, … on ten rows, which is each of five rows twice.
        Dataset data = Sleep.With("two", Enumerable.Repeat(2, 180)).With("w", Sleep.Rows.Select(row => row.Number("Days") % 2 == 0 ? 1e-12 : 7.0));
        const string Formula = "Reaction ~ Days + (1 | Subject)";
        Glm odd = Glm.FromFormula(Formula, data.Where(row => row.Number("w") > 1), Family.Normal(), new() { Weights = Weights.Frequency("two") });

        GlmFit fit = Glm.FromFormula(Formula, data, Family.Normal(), new() { Weights = Weights.Sampling("w") }).Fit();

        Close.Relative(Estimates(odd.Fit(Full)), Estimates(fit), 1e-5);
        fit.LogLikelihood.Should().BeNull();
    }

    [Theory]
    [InlineData(1.0, 17)]
    [InlineData(0.0, 12)]
    public void In_a_balanced_design_the_sandwich_is_that_of_the_groups_means(double least, double freedom)
    {
        Dataset data = Sleep.With("w", Enumerable.Range(0, 180).Select(row => least + (row / 10 % 4)));
        Glm plain = Glm.FromFormula("Reaction ~ 1", data, Family.Normal(), new() { Weights = Weights.Sampling("w"), Clusters = "Subject" });
        Glm grouped = Glm.FromFormula("Reaction ~ (1 | Subject)", data, Family.Normal(), new() { Weights = Weights.Sampling("w") });

        (Coefficient expected, Coefficient found) = (plain.Fit().Coefficients[0], grouped.Fit().Coefficients[0]);

        Close.Relative([expected.Estimate, expected.StandardError, freedom], [found.Estimate, found.StandardError, found.DegreesOfFreedom], 1e-5);
    }

    [Fact]
    public void Clusters_and_strata_may_hold_several_groups()
    {
        Dataset data = Sleep.With("pair", Enumerable.Range(0, 180).Select(row => row / 20)).With("wing", Enumerable.Range(0, 180).Select(row => row / 60));
        ModelOptions design = new() { Clusters = "pair", Strata = "wing" };

        GlmFit plain = Glm.FromFormula("Reaction ~ Days", data, Family.Normal(), design).Fit();
        GlmFit grouped = Glm.FromFormula("Reaction ~ Days + (Days | Subject)", data, Family.Normal(), design).Fit();

        Close.Relative(plain.Coefficients.Select(c => c.StandardError), grouped.Coefficients.Select(c => c.StandardError), 1e-5);
        grouped.Warnings.Should().ContainSingle().Which.Should().Contain("only 9 clusters in 3 strata");
    }

    private static Family Named(string family) => family switch
    {
        "normal" => Family.Normal(),
        "gamma" => Family.Gamma(Link.Log),
        "negbin" => Family.NegativeBinomial(),
        _ => Family.Poisson(),
    };

    private static Dataset Rounded() => Sleep
        .With("round", Sleep.Numbers("Reaction").Select(time => Math.Round(3 * time)))
        .With("half", Sleep.Numbers("Days").Select(day => Math.Floor(day / 3)));

    private static Dataset Copied(Dataset data, string copies, bool relabels)
    {
        (DatasetRow Row, int Copy)[] rows = [.. data.Rows.SelectMany(row => Enumerable.Range(0, (int)row.Number(copies)), (row, copy) => (row, copy))];
        double Value(string column, DatasetRow row, int copy) => row.Number(column) + (relabels && column == "Subject" ? 1000 * copy : 0);
        return data.ColumnNames.Aggregate(Dataset.Empty, (soFar, column) => soFar.With(column, rows.Select(each => Value(column, each.Row, each.Copy))));
    }

    private static double[] Estimates(GlmFit fit) =>
        [.. fit.Coefficients.Select(c => c.Estimate), .. fit.Groups.SelectMany(group => group.StandardDeviations), fit.Family.Size ?? fit.Dispersion];
}
