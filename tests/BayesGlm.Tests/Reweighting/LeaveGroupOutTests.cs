using BayesGlm.Numerics;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Reweighting;

/// <summary>Normal models with one unknown spread, whose predictive densities are one integral from a closed form.</summary>
public class LeaveGroupOutTests
{
    private static readonly SampleOptions Usual = new() { Seed = 1 };
    private static readonly int[] Rows = [.. Enumerable.Range(0, 24)];
    private static readonly double[] X = [.. Rows.Select(i => (i * 5 % 7 / 3.0) - 1)];

    /// <summary>Six groups of four. The fifth lies far above the rest.</summary>
    private static readonly double[] Y = [.. Rows.Select(i => X[i] + (i * 7 % 5 / 2.0) - 1 + (i / 4 == 4 ? 6 : i / 4 % 3 / 2.0))];

    private static readonly Glm Model = Glm.FromFormula(
            "y ~ x + (1 | g)", Dataset.Empty.With("x", X).With("y", Y).With("g", Rows.Select(i => i / 4)), Family.Normal(), new() { Dispersion = Dispersion.Fixed(1) })
        .WithPrior(Prior.Normal(0, 3).For("(Intercept)", 0, 3).ForGroupSpread("g", Spread.HalfNormal(1)));

    private static readonly Posterior Draws = Model.Sample(Usual);

    [Fact]
    public void A_group_that_is_left_out_is_a_new_one_and_an_outlying_one_is_refitted()
    {
        LeaveOneOutScore loo = Model.LeaveOneOut(Draws, new() { Groups = "g" });

        loo.Rows.Select(group => group.IsRefitted).Should().Equal(false, false, false, false, true, false);
        Close.Absolute(Rows.Chunk(4).Select(Exact), loo.Rows.Select(group => group.Elpd), 0.15);
        loo.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_row_that_is_left_out_keeps_its_group() =>
        Close.Absolute(Rows.Select(row => Exact([row])), Model.LeaveOneOut(Draws).Rows.Select(row => row.Elpd), 0.1);

    [Fact]
    public void Each_of_eight_schools_is_new_without_its_one_row()
    {
        // Rubin (1981).
        double[] gains = [28, 8, -3, 7, -1, 1, 18, 12], errors = [15, 10, 16, 11, 9, 11, 10, 18];
        Dataset data = Dataset.Empty.With("y", gains).With("w", errors.Select(error => 1 / error / error)).With("school", Enumerable.Range(1, 8));
        Glm model = Glm.FromFormula("y ~ (1 | school)", data, Family.Normal(), new() { Dispersion = Dispersion.Fixed(1), Weights = Weights.Precision("w") })
            .WithPrior(Prior.Flat.For("(Intercept)", 0, 10).ForGroupSpread("school", Spread.HalfNormal(20)));
        double Of(int school) => LeftOut(gains, 20, (i, j, spread) => 100 + (i == j ? (spread * spread) + (errors[i] * errors[i]) : 0), [school]);

        LeaveOneOutScore loo = model.LeaveOneOut(model.Sample(Usual), new() { MaxRefits = 0 });

        Close.Absolute(Enumerable.Range(0, 8).Select(Of), loo.Rows.Select(row => row.Elpd), 0.05);
        loo.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_group_without_which_a_slope_cannot_vary_is_named()
    {
        Dataset data = Model.Likelihood.Source.With("z", Rows.Select(i => i / 4 == 4 ? i % 2 : 0));
        Glm model = Glm.FromFormula("y ~ z + (z | g)", data, Family.Normal()).WithPrior(Prior.WeaklyInformative);

        model.LeaveOneOut(model.Sample(new() { Draws = 1_000, Seed = 1 }), new() { Groups = "g", MaxRefits = 1 }).Warnings
            .Should().Contain(warning => warning.StartsWith("Without group '4', the model cannot be sampled"));
    }

    [Fact]
    public void Whole_groups_need_no_draws_of_their_effects_but_single_rows_do()
    {
        Posterior summaries = Model.Sample(new() { Seed = 1, KeepEffectDraws = false });

        Model.LeaveOneOut(summaries, new() { Groups = "g" }).Elpd.Should().Be(Model.LeaveOneOut(Draws, new() { Groups = "g" }).Elpd);
        Refused(() => Model.LeaveOneOut(summaries), "KeepEffectDraws");
        Refused(() => Model.PowerScale(summaries), "KeepEffectDraws");
    }

    [Fact]
    public void Draws_of_the_prior_or_without_their_groups_are_refused()
    {
        Refused(() => Model.LeaveOneOut(Model.SamplePrior(Usual)), "the prior alone");
        Refused(() => Model.LeaveOneOut(Draws.WithoutGroups()), "without their groups");
    }

    private static double Exact(int[] rows) =>
        LeftOut(Y, 1, (i, j, spread) => (9 * (1 + (X[i] * X[j]))) + (i / 4 == j / 4 ? spread * spread : 0) + (i == j ? 1 : 0), rows);

    /// <summary>The spread has a half-normal prior of this scale.</summary>
    private static double LeftOut(double[] y, double scale, Func<int, int, double, double> covariance, int[] rows)
    {
        double LogDensity(IEnumerable<int> of) => LogSpace.Sum([.. Enumerable.Range(0, 70).Select(step => (step + 0.5) / 10)
            .Select(z => new ExactNormal(y, (i, j) => covariance(i, j, scale * z)).LogDensity(of) - (z * z / 2))]);
        return LogDensity(Enumerable.Range(0, y.Length)) - LogDensity(Enumerable.Range(0, y.Length).Except(rows));
    }
}
