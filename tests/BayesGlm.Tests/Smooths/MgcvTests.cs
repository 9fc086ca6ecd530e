using System.Globalization;
using FluentAssertions.Execution;

namespace BayesGlm.Tests.Smooths;

public class MgcvTests
{
    private static readonly Dictionary<string, Case> Cases = SmoothData.ReadJson<Case>("mgcv");

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [InlineData("smooth-gaussian", "mcycle", "accel ~ s(times, bs = \"cr\", k = 10)")]
    [InlineData("smooth-binomial", "SwissLabor", "participation ~ youngkids + s(age) + s(income)")]
    public void A_fit_has_the_reference_values(string name, string data, string formula)
    {
        GlmFit fit = Glm.FromFormula(formula, SmoothData.Read(data), data == "mcycle" ? Family.Normal() : Family.Binomial()).Fit();
        IReadOnlyList<Prediction> rows = fit.PredictLink(SmoothData.Read(name + "-new"));

        foreach (Figure figure in SmoothData.ReadJson<Figure[]>("reference-fits")[name])
        {
            using var scope = new AssertionScope($"{figure.Quantity} {figure.Name}");
            Prediction Row() => rows[int.Parse(figure.Name, CultureInfo.InvariantCulture) - 1];
            double found = figure.Quantity switch
            {
                "coef" => fit.Coefficients[figure.Name].Estimate,
                "se" => fit.Coefficients[figure.Name].StandardError,
                "predict" => Row().Estimate,
                "predict_se" => Row().StandardError,
                "edf" => figure.Name == "total" ? fit.EffectiveDegreesOfFreedom : fit.Smooths[figure.Name].EffectiveDegreesOfFreedom,
                _ => Math.Sqrt(fit.Dispersion),
            };
            Close.Absolute(figure.Value, found, figure.Tol);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_curves_and_their_tests_are_mgcvs(string name)
    {
        Case expected = Cases[name];

        GlmFit fit = Fit(expected);

        IReadOnlyList<Prediction> rows = fit.PredictLink(SmoothData.NewRows);
        SmoothEffect[] smooths = Array.ConvertAll(expected.Names, each => fit.Smooths[each]);
        fit.Smooths.Should().HaveSameCount(smooths);
        Close.Absolute(expected.Edf, smooths.Select(smooth => smooth.EffectiveDegreesOfFreedom), 1e-4);
        Close.Absolute(new double[5], rows.Select((row, i) => (row.Estimate - expected.Predictions[i]) / expected.Errors[i]), 1e-4);

        // mgcv's dispersion is Fletcher's where ours is Pearson's, and its tail chances are good to about 1e-4.
        bool isByMoments = expected.Family is "gamma" or "quasi";
        Close.Relative(expected.Errors, rows.Select(row => row.StandardError), isByMoments ? 0.01 : 1e-4);
        Close.Absolute(expected.P, smooths.Select(smooth => smooth.PValue), 2e-4);
    }

    [Theory]
    [InlineData("additive", 0)]
    [InlineData("tensor", 0)]
    [InlineData("rates", 0)]
    [InlineData("probit", 0)]
    [InlineData("negbin", 2)]
    public void The_AIC_counts_effective_degrees_of_freedom_and_any_size(string name, int forSize) =>
        Close.Absolute(Cases[name].Aic!.Value + forSize, Fit(Cases[name]).Aic!.Value, 1e-3);

    private static GlmFit Fit(Case model)
    {
        Family family = model.Family switch
        {
            "normal" => Family.Normal(),
            "binomial" => Family.Binomial(),
            "poisson" => Family.Poisson(),
            "probit" => Family.Binomial(Link.Probit),
            "gamma" => Family.Gamma(Link.Log),
            "negbin" => Family.NegativeBinomial(),
            _ => Family.QuasiPoisson(),
        };
        return SmoothData.Smoothed(model.Formula, family).Fit(new() { Restricted = model.Restricted });
    }

    private sealed record Figure(string Quantity, string Name, double Value, double Tol);

    private sealed record Case(
        string Formula, string Family, bool Restricted, string[] Names, double[] Edf, double[] P, double[] Predictions, double[] Errors, double? Aic);
}
