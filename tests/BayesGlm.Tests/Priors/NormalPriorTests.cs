using MathNet.Numerics.LinearAlgebra;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Priors;

/// <summary>The expected modes are from Fixtures/modes.R.</summary>
public sealed class NormalPriorTests
{
    private static readonly Glm Ingots = Glm.FromFormula("cbind(failed, not_failed) ~ age", Sample("ingots"), Family.Binomial());
    private static readonly Matrix<double> Covariance = Matrix<double>.Build.DenseOfRowArrays([1, -0.02], [-0.02, 0.0009]);

    [Fact]
    public void ACommonPriorLeavesTheInterceptFlatAndCuresSeparation() => Match(
        Glm.FromFormula("y ~ x", Sample("separated"), Family.Binomial()).WithPrior(Prior.Normal(mean: 0, standardDeviation: 2.5)).Fit(),
        [-12.440169932, 2.2618490786],
        [8.3567464349, 1.4944574748]);

    [Fact]
    public void AJointPriorIsGivenByPositionOrByName()
    {
        var reversed = Matrix<double>.Build.Dense(2, 2, (i, j) => Covariance[1 - i, 1 - j]);

        new[] { Prior.Normal([-4, 0.05], Covariance), Prior.Normal(["age", "(Intercept)"], [0.05, -4], reversed) }.Should().AllSatisfy(
            prior => Match(Ingots.WithPrior(prior).Fit(), [-4.9579432854, 0.067807631046], [0.54592404815, 0.017582709246]));
    }

    [Fact]
    public void TheModeIsExactUnderAnyLink() => Match(
        Glm.FromFormula("cbind(failed, not_failed) ~ age", Sample("ingots"), Family.Binomial(Link.CLogLog))
            .WithPrior(Prior.Normal(0.1, 0.05).For("(Intercept)", -4, 1)).Fit(),
        [-5.0322197376, 0.069157755179]);

    [Fact]
    public void ACoefficientOutranksItsTermWhichOutranksTheCommonPrior() => Match(
        Glm.FromFormula("days ~ eth + age", Sample("quine"), Family.Poisson())
            .WithPrior(Prior.Normal(0, 0.2).For("ageF2", -0.2, 0.1).For("age", 9, 9).For("age", 0.1, 0.05).For("(Intercept)", 2, 0.5)).Fit(),
        [2.9353308644, -0.51492225928, -0.1123757636, 0.27782487411, 0.20544006644],
        [0.03592642283, 0.040870014957, 0.037026503763, 0.043906051599, 0.03696841463]);

    [Fact]
    public void AnEstimatedDispersionDividesTheLikelihoodAndNotThePrior()
    {
        GlmFit fit = Glm.FromFormula("days ~ eth + age", Sample("quine"), Family.QuasiPoisson()).WithPrior(Prior.Normal(0, 0.2)).Fit();

        Close.Relative(13.796090904, fit.Dispersion);
        Match(
            fit,
            [2.9389833981, -0.33866974561, -0.21509489371, 0.18443009319, 0.1269459969],
            [0.12356760649, 0.12142285699, 0.14051519824, 0.13510768397, 0.13993835212]);
    }

    [Fact]
    public void AMultinomialTakesNamesWithOrWithoutACategory() =>
        new[]
        {
            Prior.Normal(1, 0.5).For("severe:log(years)", 2, 0.3),
            Prior.Normal(0, double.PositiveInfinity).For("mild:log(years)", 1, 0.5).For("log(years)", 2, 0.3),
        }.Should().AllSatisfy(prior => Match(
            Glm.FromFormula("cbind(normal, mild, severe) ~ log(years)", Sample("pneumoconiosis"), Family.Multinomial()).WithPrior(prior).Fit(),
            [-7.1781551296, 1.6418488017, -9.1747851996, 2.2604965743],
            [1.0247815235, 0.29940375194, 0.87981780374, 0.24885058489]));

    [Fact]
    public void ThePriorIdentifiesAColumnThatTheDataDoNot()
    {
        GlmFit twice = Glm.FromFormula("cbind(failed, not_failed) ~ age + I(age + 0)", Sample("ingots"), Family.Binomial()).WithPrior(Prior.Normal(0, 0.01)).Fit();
        double[] once = Ingots.WithPrior(Prior.Normal(0, 0.01 * Math.Sqrt(2))).Fit().Estimates();

        Match(twice, [once[0], once[1] / 2, once[1] / 2]);
    }

    [Fact]
    public void APriorThatDoesNotFitTheModelSaysWhy()
    {
        Refused(() => Ingots.WithPrior(Prior.Normal(0, 1).For("Age", 0, 1)).Fit(), "Did you mean 'age'?");
        Refused(() => Ingots.WithPrior(Prior.Normal([0], Covariance.SubMatrix(0, 1, 0, 1))).Fit(), "has 1 means, but the model has 2");
        Refused(() => Ingots.WithPrior(Prior.Normal(["age", "weight"], [0, 0], Covariance)).Fit(), "names 'weight'");
        Refused(() => Ingots.WithPrior(Prior.Normal([0, 0], Covariance).For("age", 0, 1)).Fit(), "both a joint prior");
        Refused(() => Prior.Normal([0, 0], Matrix<double>.Build.Dense(2, 2, 1)), "not positive definite");
        Refused(() => Prior.Normal(0, 0), "above 0");
        Refused(() => Prior.Normal(0, 1).For("age", double.NaN, 1), "finite mean");
        Refused(() => Prior.Reference.For("age", 0, 1), "Start from Prior.Normal");
    }
}
