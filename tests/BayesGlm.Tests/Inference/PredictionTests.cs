namespace BayesGlm.Tests.Inference;

using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Inference.AfterFit;

public class PredictionTests
{
    public static TheoryData<string> With(string quantity) => AfterFit.With(quantity);

    [Theory]
    [MemberData(nameof(With), "Link")]
    public void LinksAndMeansMatchR(string name)
    {
        var r = new AfterFit(name);
        IReadOnlyList<Prediction> links = r.Category is null ? r.Fit.PredictLink(HeldOut) : r.Fit.PredictLink(HeldOut, r.Category);
        IReadOnlyList<Prediction> means = r.Category is null ? r.Fit.PredictMean(HeldOut) : r.Fit.PredictMean(HeldOut, r.Category);
        r.Matches("Link", links.Select(row => row.Estimate));
        r.Matches("LinkError", links.Select(row => row.StandardError));
        r.Matches("Mean", means.Select(row => row.Estimate));
        r.Matches("MeanError", means.Select(row => row.StandardError));
        r.Matches("MeanLower", means.Select(row => row.Interval(0.9).Lower));
        r.Matches("MeanUpper", means.Select(row => row.Interval(0.9).Upper));
    }

    [Theory]
    [MemberData(nameof(With), "NewLower")]
    public void IntervalsForNewResponsesMatchR(string name)
    {
        var r = new AfterFit(name);
        Interval[] intervals = r.Fit.PredictResponse(HeldOut, new() { Level = 0.9, Trials = name.StartsWith("binomial", StringComparison.Ordinal) ? "trials" : null });
        r.Matches("NewLower", intervals.Select(interval => interval.Lower));
        r.Matches("NewUpper", intervals.Select(interval => interval.Upper));
    }

    [Theory]
    [MemberData(nameof(With), "Average")]
    public void AveragesAndMarginalEffectsMatchR(string name)
    {
        var r = new AfterFit(name);
        r.Matches("Average", [r.Category is null ? r.Fit.PredictAverage(Rows) : r.Fit.PredictAverage(Rows, r.Category)]);
        foreach (string column in r.Category is null ? new[] { "x", "z", "g" } : ["x", "g"])
        {
            r.Matches("Effect" + column.ToUpperInvariant(), r.Category is null ? r.Fit.MarginalEffects(Rows, column) : r.Fit.MarginalEffects(Rows, column, r.Category));
        }
    }

    [Fact]
    public void ASlopeDoesNotDependOnHowTheCurveIsWritten()
    {
        Coefficient raw = Of("count ~ x + I(x^2) + x:I(x^2)", Family.Poisson()).MarginalEffects(Rows, "x")[0];
        Coefficient orthogonal = Of("count ~ poly(x, 3)", Family.Poisson()).MarginalEffects(Rows, "x")[0];
        Close.Relative([raw.Estimate, raw.StandardError], [orthogonal.Estimate, orthogonal.StandardError]);
    }

    [Fact]
    public void SlopesHoldOverManyOrdersOfMagnitude()
    {
        Dataset rows = Rows.With("dose", Rows.Numbers("x").Select(x => Math.Pow(10, 5 * x)));
        GlmFit fit = Glm.FromFormula("level ~ log(dose)", rows, Family.Normal()).Fit();
        Close.Relative(fit.Coefficients[1].Estimate * rows.Numbers("dose").Average(dose => 1 / dose), fit.MarginalEffects(rows, "dose")[0].Estimate, 1e-7);
    }

    [Fact]
    public void ASlopeIncludesOffsetsAndExposure()
    {
        GlmFit plain = Of("count ~ log(years)", Family.Poisson());
        foreach (GlmFit same in new[] { Of("count ~ log(years) + offset(log(years))", Family.Poisson()), Of("count ~ log(years)", Family.Poisson(), new() { Exposure = "years" }) })
        {
            Close.Relative(plain.MarginalEffects(Rows, "years")[0].Estimate, same.MarginalEffects(Rows, "years")[0].Estimate);
        }
    }

    [Fact]
    public void NumbersUsedAsCategoriesGiveContrastsAndJumpsAreRefused()
    {
        GlmFit fit = Of("level ~ factor(w) + I(x > 0) + floor(trials)", Family.Normal());
        NamedList<Coefficient> effects = fit.MarginalEffects(Rows, "w");
        effects.Names.Should().Equal("w2", "w3", "w4");
        Close.Relative(fit.Coefficients["factor(w)3"].StandardError, effects["w3"].StandardError);
        Refused(() => fit.MarginalEffects(Rows, "x"), "moves in jumps");
        Refused(() => fit.MarginalEffects(Rows, "trials"), "no slope in row 1");
        Refused(() => fit.MarginalEffects(Rows, "z"), "no predictor column 'z'");
    }

    [Fact]
    public void AMissingValueGivesNaNAndIsLeftOutOfAverages()
    {
        GlmFit fit = Of("count ~ x", Family.Poisson(), new() { Exposure = "years" });
        Dataset rows = Dataset.Empty.With("x", [0.5, double.NaN, 0.5, 0.5]).With("years", [1, 1, double.NaN, 0]);
        IReadOnlyList<Prediction> means = fit.PredictMean(rows);
        means.Select(mean => mean.Estimate).Should().Equal(fit.Predict(rows));
        means.Select(mean => mean.SourceIndex).Should().Equal(0, 1, 2, 3);
        means.Skip(1).Select(mean => mean.StandardError).Should().Equal(double.NaN, double.NaN, 0);
        fit.PredictResponse(rows)[1..].Should().Equal([new(double.NaN, double.NaN), new(double.NaN, double.NaN), new(0, 0)]);
        Close.Relative(means[0].StandardError / 2, fit.PredictAverage(rows).StandardError);
        Close.Relative(means[0].Estimate * fit.Coefficients["x"].Estimate / 2, fit.MarginalEffects(rows, "x")[0].Estimate);
        fit.PredictMean(rows.Where(_ => false)).Should().BeEmpty();
        Refused(() => fit.PredictAverage(rows.Where(_ => false)), "no rows to average");
    }

    [Fact]
    public void AnIntervalStopsAtTheEndOfTheMeansRange()
    {
        GlmFit fit = Of("amount ~ x", Family.Gamma());
        double pole = -fit.Coefficients[0].Estimate / fit.Coefficients[1].Estimate;
        IReadOnlyList<Prediction> means = fit.PredictMean(Dataset.Empty.With("x", [0.99 * pole, 1.01 * pole]));
        means[0].Interval().Lower.Should().BeInRange(0, means[0].Estimate);
        means[0].Interval().Upper.Should().Be(double.PositiveInfinity);
        means[1].Interval().Upper.Should().Be(double.NaN);
    }

    [Fact]
    public void AVastExposureLeavesOnlyTheDoubtAboutTheRate()
    {
        GlmFit fit = Of("count ~ x", Family.Poisson(), new() { Exposure = "years" });
        Dataset row = Dataset.Empty.With("x", [0.0]).With("years", [1e6]);
        (Interval mean, Interval count) = (fit.PredictMean(row)[0].Interval(), fit.PredictResponse(row)[0]);
        Close.Relative([mean.Lower, mean.Upper], [count.Lower, count.Upper], 1e-4);
    }

    [Fact]
    public void WhatHasNoMeaningIsRefused()
    {
        Refused(() => new AfterFit("quasi-poisson").Fit.PredictResponse(HeldOut), "only a mean and a variance");
        Refused(() => new AfterFit("multinomial").Fit.PredictResponse(HeldOut), "no order");
        Refused(() => new AfterFit("multinomial").Fit.PredictMean(HeldOut), "Name one of");
        Refused(() => new AfterFit("binomial").Fit.PredictResponse(HeldOut), "Name their column in Trials");
        Refused(() => new AfterFit("binomial").Fit.PredictResponse(HeldOut, new() { Trials = "years" }), "whole numbers");
        Refused(() => new AfterFit("poisson").Fit.PredictMean(HeldOut, "a"), "Leave the category out");
        Refused(() => new AfterFit("poisson").Fit.PredictResponse(HeldOut, new() { Level = 95 }), "between 0 and 1");
    }
}
