using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace BayesGlm.Tests.Inference;

using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Inference.AfterFit;

public class CheckTests
{
    public static TheoryData<string> With(string quantity) => AfterFit.With(quantity);

    [Theory]
    [MemberData(nameof(With), "Pearson")]
    public void ResidualsAndInfluenceMatchR(string name)
    {
        var r = new AfterFit(name);
        foreach (ResidualKind kind in Enum.GetValues<ResidualKind>().Except([ResidualKind.Quantile]))
        {
            r.Matches(kind.ToString(), r.Fit.Residuals(Rows, new() { Kind = kind, Category = r.Category }).Select(row => row.Value));
        }

        r.Matches("Leverage", r.Fit.Influence(Rows).Select(row => row.Leverage));
        r.Matches("Cook", r.Fit.Influence(Rows).Select(row => row.CooksDistance));
    }

    [Theory]
    [MemberData(nameof(With), "Below")]
    public void QuantileResidualsAreUniformBetweenTheLimitsThatRGives(string name)
    {
        var r = new AfterFit(name);
        var random = new BayesGlm.Numerics.RandomStream(7, 0);
        double[] expected = [.. r["Below"].Zip(r["AtMost"], (low, high) => Normal.InvCDF(0, 1, double.Lerp(low, high, random.Uniform())))];
        Close.Absolute(expected, r.Fit.Residuals(Rows, new() { Kind = ResidualKind.Quantile, Seed = 7 }).Select(row => row.Value), 1e-6);
    }

    [Theory]
    [MemberData(nameof(With), "HeldDeviance")]
    public void HeldOutScoresMatchR(string name)
    {
        var r = new AfterFit(name);
        Assessment held = r.Fit.Assess(HeldOut), own = r.Fit.Assess(Rows);
        r.Matches("HeldDeviance", held.Deviance);
        Close.Relative(r.Has("HeldLogLikelihood") ? r["HeldLogLikelihood"][0] : double.NaN, held.LogLikelihood ?? double.NaN, 1e-6);
        Close.Relative([r.Fit.Deviance, r.Fit.LogLikelihood ?? double.NaN], [own.Deviance, own.LogLikelihood ?? double.NaN]);
    }

    [Theory]
    [MemberData(nameof(With), "Overdispersion")]
    public void OverdispersionMatchesR(string name)
    {
        var r = new AfterFit(name);
        OverdispersionTest test = r.Fit.TestOverdispersion(Rows);
        r.Matches("Overdispersion", test.Statistic);
        Close.Relative(Normal.CDF(0, 1, -r["Overdispersion"][0]), test.PValue, 1e-6);
    }

    [Theory]
    [InlineData(0.2, double.PositiveInfinity)]
    [InlineData(6, 4)]
    public void TheOverdispersionStatisticIsStandardUnderTheModel(double mean, double size)
    {
        var random = new Random(3);
        double[] x = [.. Enumerable.Range(0, 400).Select(i => i / 400.0)];
        double[] statistics = [.. Enumerable.Range(0, 400).Select(_ =>
        {
            Dataset data = Dataset.Empty.With("x", x)
                .With("y", x.Select(at => Poisson.Sample(random, mean * Math.Exp(at) * (double.IsFinite(size) ? Gamma.Sample(random, size, size) : 1))));
            return Glm.FromFormula("y ~ x", data, double.IsFinite(size) ? Family.NegativeBinomial(size) : Family.Poisson()).Fit().TestOverdispersion(data).Statistic;
        })];
        Close.Absolute([0, 1], [statistics.Mean(), statistics.StandardDeviation()], 0.15);
    }

    [Fact]
    public void RowsKeepTheirSourceAndUnusedOnesMayHoldAnyLevel()
    {
        Dataset data = Rows
            .With("count", Rows.Numbers("count").Select((count, i) => i == 1 ? double.NaN : count))
            .With("w", Rows.Numbers("w").Select((w, i) => i == 3 ? 0 : w))
            .With("g", Rows.Texts("g").Select((g, i) => i is 1 or 3 ? "unseen" : g));
        GlmFit fit = Glm.FromFormula("count ~ g", data, Family.Poisson(), new() { Weights = Weights.Precision("w") }).Fit();
        int[] used = [.. Enumerable.Range(0, data.RowCount).Except([1, 3])];
        fit.Residuals(data).Select(row => row.SourceIndex).Should().Equal(used);
        fit.Influence(data).Select(row => row.SourceIndex).Should().Equal(used);
        fit.Assess(data).DroppedRows.Should().Equal(1);
    }

    [Fact]
    public void ARateWithItsPrecisionIsACountWithItsExposure()
    {
        Dataset data = Rows.With("rate", Rows.Numbers("count").Zip(Rows.Numbers("years"), (count, years) => count / years));
        GlmFit rates = Glm.FromFormula("rate ~ x", data, Family.Poisson(), new() { Weights = Weights.Precision("years") }).Fit();
        GlmFit counts = Of("count ~ x", Family.Poisson(), new() { Exposure = "years" });
        var quantile = new ResidualOptions { Kind = ResidualKind.Quantile };
        Close.Absolute(counts.Residuals(data, quantile).Select(row => row.Value), rates.Residuals(data, quantile).Select(row => row.Value), 1e-7);
        Close.Relative(counts.TestOverdispersion(data).Statistic, rates.TestOverdispersion(data).Statistic);
        Close.Relative(counts.PredictResponse(data).Select(limits => limits.Upper), rates.PredictResponse(data).Zip(data.Numbers("years"), (limits, years) => limits.Upper * years));
    }

    [Fact]
    public void ASamplingWeightMovesLeverageButNotAResidual()
    {
        GlmFit survey = Of("count ~ x", Family.Poisson(), new() { Weights = Weights.Sampling("w") });
        GlmFit precise = Of("count ~ x", Family.Poisson(), new() { Weights = Weights.Precision("w") });
        Close.Relative(precise.Influence(Rows).Select(row => row.Leverage), survey.Influence(Rows).Select(row => row.Leverage));
        Close.Relative(precise.Residuals(Rows).Zip(Rows.Numbers("w"), (row, w) => row.Value / Math.Sqrt(w)), survey.Residuals(Rows).Select(row => row.Value));
        survey.Assess(HeldOut).LogLikelihood.Should().BeNull();
    }

    [Theory]
    [InlineData(1.5, 1e-5)]
    [InlineData(3, 1e-7)]
    public void AnAmountWithLittleDispersionIsNearlyNormal(double power, double dispersion)
    {
        double spread = Math.Sqrt(dispersion);
        Dataset data = Dataset.Empty.With("y", [1 - (2 * spread), 1, 1 + (2 * spread)]);
        GlmFit fit = Glm.FromFormula("y ~ 1", data, Family.Tweedie(power), new() { Dispersion = Dispersion.Fixed(dispersion) }).Fit();
        Close.Absolute([-2, 0, 2], fit.Residuals(data, new() { Kind = ResidualKind.Quantile }).Select(row => row.Value), 3 * spread);
    }

    [Fact]
    public void WhatHasNoMeaningIsRefused()
    {
        var quantile = new ResidualOptions { Kind = ResidualKind.Quantile };
        Refused(() => new AfterFit("quasi-binomial").Fit.Residuals(Rows, quantile), "only a mean and a variance");
        Refused(() => Of("amount ~ x", Family.Poisson()).Residuals(Rows, quantile), "whole numbers");
        Refused(() => new AfterFit("multinomial").Fit.Residuals(Rows), "Name one of");
        Refused(() => new AfterFit("poisson").Fit.Influence(Rows.With("x", Rows.Numbers("z"))), "data that the model was fitted to");
        Refused(() => new AfterFit("binary probit").Fit.TestOverdispersion(Rows), "more than one trial");
        Refused(() => new AfterFit("negative binomial").Fit.TestOverdispersion(Rows), "Test the Poisson fit");
        Refused(() => new AfterFit("gamma").Fit.TestOverdispersion(Rows), "Dispersion");
        Refused(() => Of("amount ~ x", Family.Gamma()).Assess(Dataset.Empty.With("x", [0, 1e3]).With("amount", [1, 1])), "row 2 outside the range");
    }
}
