using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Priors;

/// <summary>In a saturated model the mode of each mean is (total + κ)/(weight + λ), under any link.</summary>
public sealed class ConjugatePriorTests
{
    private static readonly Dataset Groups = Dataset.ReadCsv(new StringReader("""
        group,y,years,w
        a,1,1,1
        a,2,2,3
        b,4,3,2
        a,3,5,1
        """));

    private static readonly Dataset OneOfEach = Dataset.Empty.With("group", (string[])["a", "b"]).With("years", (double[])[1, 1]);

    public static TheoryData<int> FamilyNumbers => [.. Enumerable.Range(0, Families.Length)];

    private static Family[] Families =>
    [
        Family.Normal(), Family.Poisson(), Family.Poisson(Link.Sqrt), Family.Gamma(), Family.Gamma(Link.Log), Family.NegativeBinomial(2),
        Family.Quadratic(2, 3, -0.5), Family.Quadratic(1, 3, 1), Family.Quadratic(2, 1, 0.5), Family.Quadratic(5, -1, 0),
    ];

    [Theory]
    [MemberData(nameof(FamilyNumbers))]
    public void ThePriorAddsToEachPatternsTotalAndWeight(int number)
    {
        Family family = Families[number];
        var model = Glm.FromFormula("y ~ group", Groups, family, new() { Weights = Weights.Precision("w"), Dispersion = Dispersion.Fixed(0.7) });
        var limits = Belief.Between(1, 3, 0.9);
        void Adds(Prior prior, double kappa, double lambda) =>
            Close.Relative([(10 + kappa) / (5 + lambda), (8 + kappa) / (2 + lambda)], model.WithPrior(prior).Fit().Predict(OneOfEach));

        // A reference prior that takes weight away is a density too.
        double share = family.ReferenceLambda < 0 ? 0.7 : 1;
        Adds(Prior.Reference, share * family.ReferenceKappa, share * family.ReferenceLambda);
        Adds(Prior.Conjugate(Belief.MeanAndSize(3, 2)), 6, 2);
        Adds(Prior.Conjugate(Belief.FromParameters(6, 2), PatternWeights.Fixed(0.25)), 1.5, 0.5);
        Adds(Prior.AtPoints(OneOfEach, _ => Belief.MeanAndSize(3, 1), totalSize: 8), 12, 4);

        // A belief stated by limits is a density, so the dispersion multiplies it.
        Adds(Prior.Conjugate(limits), 0.7 * limits.For(family).Kappa, 0.7 * limits.For(family).Lambda);
    }

    [Fact]
    public void RowsOfOnePatternShareItsWeight()
    {
        var model = Glm.FromFormula("y ~ group", Groups, Family.Poisson(), new() { Weights = Weights.Precision("w") });

        GlmFit fit = model.WithPrior(Prior.Conjugate(row => Belief.MeanAndSize(row.Number("years"), 1))).Fit();

        Close.Relative([(10 + 12 / 5.0) / 6, (8 + 3) / 3.0], fit.Predict(OneOfEach));
    }

    [Fact]
    public void ABeliefConcernsOneUnitOfExposureAndTheReferencePriorIsJeffreys()
    {
        var model = Glm.FromFormula("y ~ group", Groups, Family.Poisson(), new() { Exposure = "years" });
        var belief = Belief.MeanAndSize(3, 2);
        double[] Rates(Prior prior) => model.WithPrior(prior).Fit().Predict(OneOfEach);

        Close.Relative([6.5 / 8, 4.5 / 3], Rates(Prior.Reference));
        Close.Relative([12 / 10.0, 10 / 5.0], Rates(Prior.Conjugate(belief)));
        Close.Relative([12 / 10.0, 10 / 5.0], Rates(Prior.AtPoints(OneOfEach.Without("years"), _ => belief)));
        Close.Relative([24 / 14.0, 10 / 5.0], Rates(Prior.AtRows(_ => belief)));
    }

    [Fact]
    public void ARowWithNoTrialsStillHoldsItsBeliefAndOneWithAGapDoesNot()
    {
        var data = Dataset.ReadCsv(new StringReader("x,y,n\n1,1,4\n2,NA,4\n3,3,4\n9,0,0\n"));
        var model = Glm.FromFormula("cbind(y, n - y) ~ x", data, Family.Binomial());
        static Belief At(DatasetRow row) => Belief.MeanAndSize(row.Number("x") / 10, 2);

        GlmFit fit = model.WithPrior(Prior.AtRows(At)).Fit();

        Match(fit, model.WithPrior(Prior.AtPoints(data.Where(row => !row.IsMissing("y")), At)).Fit());
        fit.ResidualDegreesOfFreedom.Should().Be(0);
    }

    [Fact]
    public void AnAliasedColumnIsDroppedUnlessPointsIdentifyIt()
    {
        Dataset data = Groups.With("z", (double[])[0, 0, 0, 0]);
        var model = Glm.FromFormula("y ~ years + z", data, Family.Poisson());
        var point = Dataset.Empty.With("years", (double[])[2]).With("z", (double[])[1]);

        GlmFit reference = model.WithPrior(Prior.Reference).Fit();

        Match(reference, [.. Glm.FromFormula("y ~ years", data, Family.Poisson()).WithPrior(Prior.Reference).Fit().Estimates(), double.NaN]);
        Close.Relative([7], model.WithPrior(Prior.AtPoints(point, _ => Belief.MeanAndSize(7, 1))).Fit().Predict(point));
    }

    [Fact]
    public void AnEstimatedSizeIsTheOneThatTheRawCountsGiveAtTheMode()
    {
        Dataset quine = Sample("quine");
        GlmFit Mode(Family family) => Glm.FromFormula("days ~ eth + age", quine, family).WithPrior(Prior.Reference).Fit();
        GlmFit fit = Mode(Family.NegativeBinomial());
        GlmFit atThoseMeans = Glm.FromFormula("days ~ 0 + offset(log(mean))", quine.With("mean", fit.Predict(quine)), Family.NegativeBinomial()).Fit();

        Close.Relative(atThoseMeans.Family.Size!.Value, fit.Family.Size!.Value);
        Match(fit, Mode(Family.NegativeBinomial(fit.Family.Size.Value)));
    }

    [Fact]
    public void TheSearchForASizeStepsBackFromOnesThatTheReferencePriorForbids()
    {
        Dataset data = Dataset.Empty.With("x", Enumerable.Range(0, 60).Select(i => i % 4)).With("y", Enumerable.Range(0, 60).Select(i => i % 7 == 0 ? 3 : 0));
        GlmFit Mode(Family family) => Glm.FromFormula("y ~ x", data, family).WithPrior(Prior.Reference).Fit();

        GlmFit fit = Mode(Family.NegativeBinomial());

        Match(fit, Mode(Family.NegativeBinomial(fit.Family.Size!.Value)));
    }

    [Fact]
    public void APriorThatDoesNotFitTheModelSaysWhy()
    {
        static Func<object> Fitting(Family family, Prior prior) => () => Glm.FromFormula("y ~ group", Groups, family).WithPrior(prior).Fit();
        var belief = Belief.MeanAndSize(2, 1);

        Glm exponential = Glm.FromFormula("y ~ group", Groups, Family.Gamma(), new() { Dispersion = Dispersion.Fixed(2) });
        Refused(() => exponential.WithPrior(Prior.Reference).Fit(), "pattern of row", "'group' = ", "no positive weight");
        Refused(Fitting(Family.NegativeBinomial(0.5), Prior.Reference), "no positive weight");
        Refused(Fitting(Family.Gamma(), Prior.Conjugate(Belief.FromParameters(1, -0.5), PatternWeights.Fixed(3))), "no positive weight");
        Refused(Fitting(Family.Gamma(), Prior.AtPoints(OneOfEach, _ => Belief.Between(1, 100, 0.9))), "narrower belief");
        Refused(Fitting(Family.InverseGaussian(), Prior.Reference), "Prior.Jeffreys");
        Refused(Fitting(Family.Poisson(), Prior.AtRows(row => Belief.MeanAndSize(3 - row.Number("y"), 1))), "At row 3");
        Refused(Fitting(Family.Poisson(), Prior.Conjugate(_ => null!)), "is null");
        Refused(Fitting(Family.Poisson(), Prior.WeightedReference(PatternWeights.FromRows(_ => -1))), "at row 1");
        Refused(Fitting(Family.Poisson(), Prior.AtRows(_ => Belief.MeanAndSize(1, 0), totalSize: 2)), "cannot be scaled");
        Refused(Fitting(Family.Poisson(), Prior.AtPoints(OneOfEach.Without("group"), _ => belief)), "points do not fit");
        Refused(Fitting(Family.Poisson(), Prior.AtPoints(OneOfEach.With("group", (string?[])["a", null]), _ => belief)), "missing in row 2");
        Refused(() => Prior.AtPoints(Dataset.Empty, _ => belief), "no points");
        Refused(() => Glm.FromFormula("group ~ y", Groups, Family.Multinomial()).WithPrior(Prior.Conjugate(Belief.FromParameters([1, 1, 1]))).Fit(), "the response has 2");
    }
}
