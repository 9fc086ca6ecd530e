namespace BayesGlm.Tests.Distributions;

/// <summary>Group effects and smooths against glmmTMB, ordinal, mgcv and plain code: see grouped.R.</summary>
public class GroupedReferenceTests
{
    private static readonly Dictionary<string, Case> Cases = PartData.ReadJson<Case>("grouped");
    private static readonly Dataset Data = PartData.Read("grouped");

    public static TheoryData<string> Names(string method) => [.. Cases.Keys.Where(name => Cases[name].Method == method)];

    [Theory]
    [MemberData(nameof(Names), "ML")]
    [MemberData(nameof(Names), "REML")]
    [MemberData(nameof(Names), "quadrature")]
    public void A_fit_with_groups_has_the_reference_values(string name)
    {
        Case expected = Cases[name];

        GlmFit fit = PartData.ModelOf(expected.Kind, Data, expected.Formula)
            .Fit(new() { Restricted = expected.Method == "REML", QuadraturePoints = expected.Method == "quadrature" ? 15 : 1 });

        fit.Warnings.Should().BeEmpty();
        Close.Absolute(expected.LogLikelihood, fit.LogLikelihood!.Value, 1e-4);
        Close.Absolute(expected.Estimates, expected.Names.Select(each => fit.Coefficients[each].Estimate), 2e-4);
        Close.Absolute(expected.Spreads.Values, expected.Spreads.Keys.Select(each => fit.Groups[each].StandardDeviations[0]), 2e-4);

        foreach ((string coefficient, double error) in expected.Names.Zip(expected.Errors))
        {
            // Under REML, glmmTMB also lets the mean follow the estimated variances, which adds a little to its errors.
            double least = expected.Method == "REML" && !coefficient.Contains(':') ? 0.98 : 0.998;
            (fit.Coefficients[coefficient].StandardError / error).Should().BeInRange(least, 1.002);
        }

        if (expected.Method != "REML")
        {
            Close.Absolute(expected.Aic, fit.Aic!.Value, 2e-4);
        }
    }

    public static TheoryData<string> WithPredictions => [.. Cases.Keys.Where(name => Cases[name] is { Method: "ML", Typical: not [] })];

    [Theory]
    [MemberData(nameof(WithPredictions))]
    public void Predictions_have_the_errors_of_the_delta_method(string name)
    {
        Case expected = Cases[name];
        GlmFit fit = PartData.ModelOf(expected.Kind, Data, expected.Formula).Fit(new() { Restricted = false });

        (Prediction[] known, Prediction[] typical) = ([.. fit.PredictMean(Data).Take(5)], [.. fit.WithoutGroups().PredictMean(Data).Take(5)]);

        Close.Absolute(expected.Typical, typical.Select(each => each.Estimate), 1e-3);
        Close.Relative(expected.TypicalErrors, typical.Select(each => each.StandardError), 2e-3);
        Close.Absolute(expected.Means, known.Select(each => each.Estimate), 1e-3);
        Close.Relative(expected.MeanErrors, known.Select(each => each.StandardError), 0.01);
    }

    [Theory]
    [MemberData(nameof(Names), "smooth")]
    public void A_smooth_is_that_of_mgcv(string name)
    {
        Case expected = Cases[name];

        GlmFit fit = PartData.ModelOf(expected.Kind, Data, expected.Formula, expected.Kind == "beta" ? "~ 1" : "~ z").Fit();

        // Only ocat and betar have the same criterion. The others integrate over their second predictor too.
        double share = expected.Theta.Length > 0 ? 1e-3 : 0.03;
        SmoothEffect smooth = fit.Smooths["s(t)"];
        Prediction[] curve = [.. Enumerable.Range(0, 5).Select(k => smooth.At(0.1 + (0.2 * k)))];
        Close.Absolute(expected.Means, curve.Select(each => each.Estimate), share * expected.MeanErrors[0] * 3);
        Close.Absolute(expected.Estimates, expected.Names.Select(each => fit.Coefficients[each].Estimate), share * expected.Errors[1] * 3);
        Close.Relative(expected.Freedom, smooth.EffectiveDegreesOfFreedom, 0.03);
        if (expected.Theta is not [])
        {
            double[] theta = expected.Kind == "beta"
                ? [Math.Exp(fit.Coefficients["precision:(Intercept)"].Estimate)]
                : [.. fit.Coefficients.Take(3).Select(each => each.Estimate - fit.Coefficients[0].Estimate - 1)];
            Close.Relative(expected.Theta, theta, 1e-3);
            Close.Relative(expected.MeanErrors, curve.Select(each => each.StandardError), 0.03);
        }
    }

    private sealed record Case(string Kind, string Formula, string Method, string[] Names, double[] Estimates, double[] Errors)
    {
        public Dictionary<string, double> Spreads { get; init; } = [];

        public double LogLikelihood { get; init; }

        public double Aic { get; init; }

        public double Freedom { get; init; }

        public double[] Means { get; init; } = [];

        public double[] MeanErrors { get; init; } = [];

        public double[] Typical { get; init; } = [];

        public double[] TypicalErrors { get; init; } = [];

        public double[] Theta { get; init; } = [];
    }
}
