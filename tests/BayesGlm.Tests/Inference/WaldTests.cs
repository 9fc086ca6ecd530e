using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Inference;

using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Inference.AfterFit;

public class WaldTests
{
    public static TheoryData<string> With(string quantity) => AfterFit.With(quantity);

    [Theory]
    [MemberData(nameof(With), "WaldTerm")]
    public void TermTestsMatchR(string name)
    {
        var r = new AfterFit(name);
        r.Matches("WaldTerm", r.Fit.WaldTest(r.Category is null ? "x:g" : "g"));
    }

    [Theory]
    [MemberData(nameof(With), "WaldMatrix")]
    public void HypothesesAndDerivedQuantitiesMatchR(string name)
    {
        var r = new AfterFit(name);
        r.Matches("WaldMatrix", r.Fit.WaldTest(Matrix([0, 1, -1, 0, 0, 0, 0], [0, 0, 0, 2, 1, 0, -1]), [0.1, -0.2]));
        r.Matches("Derived", [r.Fit.Derive(b => (-b[0] / b["x"]) + Math.Exp(b["log(z)"]))]);
    }

    [Theory]
    [MemberData(nameof(With), "Bic")]
    public void BicMatchesR(string name)
    {
        var r = new AfterFit(name);
        r.Matches("Bic", r.Fit.Bic!.Value);
    }

    [Theory]
    [InlineData("binomial")]
    [InlineData("binomial cloglog frequency")]
    [InlineData("poisson")]
    [InlineData("tweedie")]
    public void RatiosMatchR(string name)
    {
        var r = new AfterFit(name);
        Coefficient ratio = r.Fit.Ratios()["x"];
        r.Matches("RatioLimits", ratio.Interval().Lower, ratio.Estimate, ratio.Interval().Upper);
        ratio.PValue.Should().Be(r.Fit.Coefficients["x"].PValue);
    }

    [Theory]
    [MemberData(nameof(With), "HC0")]
    public void SandwichesMatchR(string name)
    {
        var r = new AfterFit(name);
        GlmFit robust = r.Fit;
        foreach (SandwichKind kind in Enum.GetValues<SandwichKind>())
        {
            robust = robust.WithSandwich(Rows, kind);
            r.Matches(kind.ToString(), robust.Coefficients.Select(coefficient => coefficient.StandardError));
        }

        robust.ToString().Should().Contain("sandwich (HC3)");
        r.Matches("Leverage", robust.Influence(Rows).Select(row => row.Leverage));
        if (r.Has("WaldHC3"))
        {
            r.Matches("WaldHC3", robust.WaldTest("x:g"));
        }
    }

    [Fact]
    public void RepeatedRestrictionsCountOnceAndContradictionsAreRefused()
    {
        GlmFit fit = Of("count ~ x + z", Family.Poisson());
        HypothesisTest test = fit.WaldTest(Matrix([0, 1, 0], [0, 2, 0], [0, 0, 0]), [0.5, 1, 0]);
        test.DegreesOfFreedom.Should().Be(1);
        Close.Relative(Math.Pow((fit.Coefficients["x"].Estimate - 0.5) / fit.Coefficients["x"].StandardError, 2), test.Statistic);
        Refused(() => fit.WaldTest(Matrix([0, 1, 0], [0, 2, 0]), [0.5, 0.5]), "row 2");
        Refused(() => fit.WaldTest(Matrix([0, 1]), [0]), "3 coefficients");
        Refused(() => fit.WaldTest(Matrix([0, 1, 0]), [double.NaN]), "finite");
        Refused(() => fit.WaldTest("zz"), "no term or coefficient 'zz'");
        Refused(() => fit.WaldTest(), "nothing to test");
    }

    [Fact]
    public void DerivedQuantitiesMustBeSmoothAndFinite()
    {
        GlmFit fit = Of("count ~ x", Family.Poisson());
        Coefficient x = fit.Coefficients["x"];
        Close.Relative(x.StandardError * 1e8, fit.Derive(b => 1 / (b["x"] - x.Estimate + 1e-4)).StandardError, 1e-6);
        Refused(() => fit.Derive(b => b["x"] > x.Estimate ? 1 : 0), "not smooth");
        Refused(() => fit.Derive(b => Math.Log(-b["x"])), "NaN at the estimates");
    }

    [Fact]
    public void WhatHasNoMeaningIsRefused()
    {
        Refused(() => new AfterFit("binary probit").Fit.Ratios(), "not the log of a ratio");
        Refused(() => Of("count ~ x", Family.Poisson(), new() { Clusters = "trials" }).WithSandwich(Rows, SandwichKind.HC0), "sandwich already");
        Refused(() => Of("count ~ x", Family.Poisson()).WithSandwich(HeldOut, SandwichKind.HC0), "data that the model was fitted to");
        Of("count ~ x", Family.QuasiPoisson()).Bic.Should().BeNull();
    }

    [Fact]
    public void A_name_covers_the_same_categories_as_in_a_prior()
    {
        Dataset rows = Sample("quine");
        GlmFit fit = Glm.FromFormula("sex ~ age", rows.With("sex", rows.Rows.Select(row => row.Text("sex") + row.Text("eth"))), Family.Multinomial()).Fit();

        Close.Relative(fit.WaldTest("FN:ageF1", "MA:ageF1", "MN:ageF1").Statistic, fit.WaldTest("ageF1").Statistic);
        Close.Relative(fit.WaldTest("MA:ageF1", "MA:ageF2", "MA:ageF3").Statistic, fit.WaldTest("MA:age").Statistic);
    }

    private static Matrix<double> Matrix(params double[][] rows) => Matrix<double>.Build.DenseOfRowArrays(rows);
}
