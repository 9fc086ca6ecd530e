namespace BayesGlm.Tests.Papers;

/// <summary>Each weighting design against the exact mean and variance of its posterior for a mean.</summary>
public class AitkinDesignTests
{
    private static readonly Dataset Income = Dataset.ReadCsv(Repository.SampleData("income"));

    [Fact]
    public void Frequencies_are_repeated_rows()
    {
        KeyValuePair<double, int>[] counts = [.. Income.Numbers("income").CountBy(income => income)];
        Dataset table = Dataset.Empty.With("income", counts.Select(pair => pair.Key)).With("f", counts.Select(pair => (double)pair.Value));
        HasMoments(67.075, 12.21632622, Glm.FromFormula("income ~ 1", table, Family.Normal(), new() { Weights = Weights.Frequency("f") }), new());
    }

    [Fact]
    public void Many_ties_share_a_multiplier()
    {
        // Σ (y − ȳ)² / (n (n + 1)) for ten copies of the 40 incomes.
        Dataset copies = Income.Take([.. Enumerable.Range(0, 400).Select(row => row % 40)]);
        HasMoments(67.075, 500.869375 / 401, Glm.FromFormula("income ~ 1", copies, Family.Normal()), new());
    }

    [Theory]
    [InlineData(BootstrapUnit.Trial, 0.001613245033)]
    [InlineData(BootstrapUnit.Row, 0.0206)]
    [InlineData(BootstrapUnit.TrialWithinRow, 0.001053594771)]
    public void Grouped_counts(BootstrapUnit unit, double variance)
    {
        Dataset rats = Dataset.ReadCsv(Repository.SampleData("nasal-toxicity"));
        HasMoments(0.58, variance, Glm.FromFormula("cbind(inflamed, rats - inflamed) ~ 1", rats, Family.Binomial()), new() { Unit = unit });
        HasMoments(0.58, variance, Glm.FromFormula("I(inflamed / rats) ~ 1", rats, Family.Binomial(), new() { Weights = Weights.Precision("rats") }), new() { Unit = unit });
    }

    [Theory]
    [InlineData("stratum", 662.2873636, 88.92315589)]
    [InlineData(null, 662.2502955, 90.64441785)]
    public void Sampling_weights_with_and_without_strata(string? strata, double mean, double variance) =>
        HasMoments(mean, variance, Glm.FromFormula("api00 ~ 1", Schools.Stratified, Family.Normal(), new() { Weights = Weights.Sampling("w"), Strata = strata }), new());

    [Theory]
    [InlineData(null, 645.2561348, 430.8525624)]
    [InlineData(ClusterScheme.Within, 644.1693989, 30.32770079)]
    [InlineData(ClusterScheme.TwoStage, 645.2561348, 482.6369668)]
    public void Clusters(ClusterScheme? scheme, double mean, double variance) =>
        HasMoments(mean, variance, Glm.FromFormula("api00 ~ 1", Schools.Clustered, Family.Normal(), new() { Clusters = "district" }), new() { ClusterScheme = scheme });

    private static void HasMoments(double mean, double variance, Glm model, BootstrapOptions options)
    {
        Marginal drawn = model.Bootstrap(new() { Draws = 10_000, Seed = 1, Unit = options.Unit, ClusterScheme = options.ClusterScheme }).Predict(Dataset.Empty.With("any", new[] { 0.0 }))[0];
        Close.Absolute(mean, drawn.Mean, 4 * Math.Sqrt(variance) / 100);
        Close.Relative(variance, Math.Pow(drawn.StandardDeviation, 2), 0.06);
    }
}
