namespace BayesGlm.Tests.Sampling.Bootstrap;

/// <summary>Totals that a design fixes, and units that were sampled but are not in use.</summary>
public class BootstrapDesignTests
{
    private static readonly Dataset Schools = WithFarApartStrata(Dataset.ReadCsv(Repository.SampleData("api-stratified")));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Reweighting_within_clusters_keeps_the_total_weight_of_each(bool isSampling)
    {
        Dataset data = Dataset.Empty.With("cluster", [1, 1, 2, 2]).With("y", [0, 0, 1, 1]).With("w", [1, 1, 1, 9]);
        var options = new ModelOptions { Clusters = "cluster", Weights = isSampling ? Weights.Sampling("w") : Weights.Precision("w") };

        Posterior posterior = Glm.FromFormula("y ~ 1", data, Family.Normal(), options).Bootstrap(new() { Draws = 50, Seed = 1, ClusterScheme = ClusterScheme.Within });

        posterior.Coefficients[0].Draws.Should().AllSatisfy(draw => draw.Should().BeApproximately(10.0 / 12, 1e-9));
    }

    [Theory]
    [InlineData(BootstrapUnit.Row)]
    [InlineData(BootstrapUnit.Trial)]
    public void Reweighting_within_clusters_keeps_the_trials_of_each(BootstrapUnit unit)
    {
        Dataset data = Dataset.Empty.With("cluster", [1, 1, 2, 2]).With("hits", [0, 0, 2, 30]).With("misses", [3, 5, 0, 0]).With("w", [1, 2, 3, 1]);
        Glm model = Glm.FromFormula("cbind(hits, misses) ~ 1", data, Family.Binomial(), new() { Clusters = "cluster", Weights = Weights.Sampling("w") });

        Posterior posterior = model.Bootstrap(new() { Draws = 50, Seed = 1, ClusterScheme = ClusterScheme.Within, Unit = unit });

        posterior.Coefficients[0].Draws.Should().AllSatisfy(draw => draw.Should().BeApproximately(Math.Log(36.0 / 13), 1e-6));
    }

    [Fact]
    public void Two_stages_add_nothing_where_the_rows_of_each_cluster_agree()
    {
        Dataset data = Dataset.Empty.With("cluster", [1, 1, 2, 2]).With("y", [0, 0, 1, 1]).With("w", [1, 1, 1, 9]);
        Glm model = Glm.FromFormula("y ~ 1", data, Family.Normal(), new() { Clusters = "cluster", Weights = Weights.Sampling("w") });
        IEnumerable<double> Draws(ClusterScheme scheme) => model.Bootstrap(new() { Draws = 50, Seed = 1, ClusterScheme = scheme }).Coefficients[0].Draws;

        Close.Absolute(Draws(ClusterScheme.Whole), Draws(ClusterScheme.TwoStage), 1e-9);
    }

    /// <summary>The errors are those of survey::svymean. The bootstrap's variance is less by about 2 over a stratum's units.</summary>
    [Theory]
    [InlineData(false, 27.789)]
    [InlineData(true, 29.933452)]
    public void The_units_outside_a_subgroup_were_still_sampled(bool isClustered, double standardError)
    {
        double Weight(DatasetRow row) => isClustered ? 1 : row.Number("stratum_size") / (row.Text("stratum") == "E" ? 100 : 50);
        int UnitOf(DatasetRow row) => isClustered ? row.Index / 2 : row.Index;
        Dataset data = Schools.With("unit", Schools.Rows.Select(UnitOf)).With("w", Schools.Rows.Select(row => UnitOf(row) % 3 == 0 ? Weight(row) : 0));
        var design = new ModelOptions { Weights = Weights.Sampling("w"), Strata = "stratum", Clusters = isClustered ? "unit" : null };

        Posterior posterior = Glm.FromFormula("y ~ 1", data, Family.Normal(), design).Bootstrap(new() { Draws = 10_000, Seed = 1 });

        posterior.Coefficients[0].StandardDeviation.Should().BeApproximately(standardError, 0.06 * standardError);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_small_subgroup_has_the_posterior_of_its_share_of_each_stratum_and_warns(int clustersInside)
    {
        // The mean is B / (A + B), where A and B are the subgroup's shares of two strata of five clusters: independent betas.
        int[] clusters = [.. Enumerable.Range(0, 10)];
        Dataset data = Dataset.Empty.With("cluster", clusters).With("y", clusters.Select(c => c / 5)).With("w", clusters.Select(c => c % 5 < clustersInside ? 40 : 0));
        double[] grid = [.. Enumerable.Range(0, 300).Select(step => (step + 0.5) / 300)];
        double Mass(double share) => MathNet.Numerics.Distributions.Beta.PDF(clustersInside, 5 - clustersInside, share) / grid.Length;
        double variance = grid.Sum(a => Mass(a) * grid.Sum(b => Mass(b) * Math.Pow((b / (a + b)) - 0.5, 2)));

        Posterior posterior = Glm.FromFormula("y ~ 1", data, Family.Normal(), new() { Weights = Weights.Sampling("w"), Strata = "y", Clusters = "cluster" })
            .Bootstrap(new() { Seed = 1 });

        MonteCarlo.Agrees(0.5, Math.Sqrt(variance), posterior.Coefficients[0]);
        posterior.Warnings.Should().ContainMatch("*too narrow*Prefer Fit*");
    }

    [Fact]
    public void Fewer_clusters_than_coefficients_are_refused_with_a_remedy_that_works()
    {
        Dataset data = Schools.With("state", Schools.Rows.Select(row => row.Index % 10));
        Glm model = Glm.FromFormula("y ~ stratum + factor(state)", data, Family.Normal(), new() { Clusters = "state" });

        model.Invoking(it => it.Bootstrap()).Should().Throw<GlmException>().WithMessage("*10 clusters are too few for 12 coefficients. Use Fit*");
    }

    private static Dataset WithFarApartStrata(Dataset schools) =>
        schools.With("y", schools.Rows.Select(row => row.Number("api00") + (300 * "EHM".IndexOf(row.Text("stratum")!, StringComparison.Ordinal))));
}
