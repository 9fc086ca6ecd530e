using MathNet.Numerics.Statistics;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Reweighting;

public class ModelRankingTests
{
    private static readonly Dataset Cars = Dataset.ReadCsv(Repository.TestFile("Reweighting/Fixtures/mtcars.csv"));
    private static readonly Dataset Pupils = Sample("quine");

    [Fact]
    public void Models_are_ranked_with_their_differences_and_weights()
    {
        LeaveOneOutScore poisson = Score("days ~ eth + age", Pupils, Family.Poisson()), spread = Score("days ~ eth + age", Pupils, Family.NegativeBinomial());
        double[] gaps = [.. poisson.Rows.Zip(spread.Rows, (one, other) => one.Elpd - other.Elpd)];

        ModelRanking ranking = LeaveOneOutScore.Rank(("Poisson", poisson), ("negative binomial", spread));

        ranking.Scores.Names.Should().Equal("negative binomial", "Poisson");
        ranking.Differences[0].Estimate.Should().Be(0);
        ElpdDifference[] both = [ranking.Differences["Poisson"], poisson.Compare(spread)];
        both.Should().AllSatisfy(gap => Close.Relative([gaps.Sum(), Math.Sqrt(gaps.Length * gaps.Variance())], [gap.Estimate, gap.StandardError]));
        double LogScore(double share) => gaps.Sum(gap => Math.Log(1 - share + (share * Math.Exp(gap))));
        Close.Absolute(Enumerable.Range(0, 1000).MaxBy(step => LogScore(step / 1000.0)) / 1000.0, ranking.StackingWeights["Poisson"], 1e-3);
        ranking.ToString().Should().Contain("Stacking weight").And.MatchRegex(@"negative binomial +-\d+\.\d\d +\d+\.\d\d +0\.00 +0\.00");
    }

    [Fact]
    public void The_same_outcomes_compare_however_they_are_written()
    {
        Dataset cars = Cars.With("box", Cars.Numbers("am").Select(am => am == 1 ? "manual" : "automatic"));
        LeaveOneOutScore plain = Score("am ~ wt", cars, Family.Binomial());

        plain.Compare(Score("cbind(am, 1 - am) ~ wt", cars, Family.Binomial())).Estimate.Should().BeApproximately(0, 0.5);
        plain.Compare(Score("box ~ wt", cars, Family.Multinomial())).Estimate.Should().BeApproximately(0, 0.5);
        plain.Compare(Score("am ~ wt", cars, Family.Normal())).Warnings.Should().Contain(warning => warning.Contains("counts is compared with one of amounts"));
    }

    [Fact]
    public void A_comparison_repeats_each_models_warnings()
    {
        Glm wild = Glm.FromFormula("days ~ eth * sex * age", Pupils, Family.Poisson());
        LeaveOneOutScore doubted = wild.LeaveOneOut(wild.Sample(new() { Draws = 1_000, Seed = 1 }), new() { MaxRefits = 0 });

        ModelRanking ranking = LeaveOneOutScore.Rank(("wild", doubted), ("plain", Score("days ~ 1", Pupils, Family.NegativeBinomial())));

        ranking.ToString().Should().Contain("Warning: 'wild': Pareto k is above");
        ranking.Differences["wild"].ToString().Should().Contain("Pareto k is above");
    }

    [Fact]
    public void Scores_of_different_things_are_refused()
    {
        Dataset cars = Cars.With("gappy", Cars.Numbers("wt").Select((wt, i) => i == 4 ? double.NaN : wt)).With("third", Cars.Rows.Select(row => row.Index % 3));
        LeaveOneOutScore plain = Score("wt ~ am", cars, Family.Normal());

        Refused(() => plain.Compare(Score("gappy ~ am", cars, Family.Normal())), "32 and 31 rows", "row 5");
        Refused(() => LeaveOneOutScore.Rank(("a", plain), ("b", Score("log(wt) ~ am", cars, Family.Normal()))), "'a' and 'b'", "differ in row 1", "link");
        Refused(() => plain.Compare(Score("wt ~ am", cars, Family.Normal(), "third")), "single rows", "groups of 'third'");
        Refused(() => LeaveOneOutScore.Rank(("a", plain), ("a", plain)), "named 'a'");
        Refused(() => LeaveOneOutScore.Rank(("a", plain)), "at least 2");
    }

    private static LeaveOneOutScore Score(string formula, Dataset data, Family family, string? groups = null)
    {
        Glm model = Glm.FromFormula(formula, data, family).WithPrior(Prior.Normal(0, 2.5));
        return model.LeaveOneOut(model.Sample(new() { Draws = 1_000, Seed = 1 }), new() { Groups = groups, MaxRefits = 0 });
    }
}
