using System.Text.Json;

namespace BayesGlm.Tests.Formulas;

public class SplineFitTests
{
    [Theory]
    [InlineData("ns")]
    [InlineData("bs")]
    public void A_fit_and_its_predictions_are_those_of_R(string name)
    {
        Case expected = JsonSerializer.Deserialize<Case[]>(File.ReadAllText(Fixture("spline-fits.json")), JsonSerializerOptions.Web)!
            .Single(each => each.Name == name);
        Family family = expected.Family == "binomial" ? Family.Binomial() : Family.Normal();
        GlmFit fit = Glm.FromFormula(expected.Formula, Dataset.ReadCsv(Fixture(expected.Data)), family).Fit();
        var links = fit.PredictLink(Dataset.ReadCsv(Fixture(expected.NewData)));
        int Row(Known known) => int.Parse(known.Name, System.Globalization.CultureInfo.InvariantCulture) - 1;

        expected.Values.Should().AllSatisfy(known => Close.Absolute(known.Value, known.Quantity switch
        {
            "coef" => fit.Coefficients[known.Name].Estimate,
            "se" => fit.Coefficients[known.Name].StandardError,
            "predict" => links[Row(known)].Estimate,
            "predict_se" => links[Row(known)].StandardError,
            _ => fit.LogLikelihood!.Value,
        }, known.Tol));
    }

    [Theory]
    [InlineData("ns(Power, df = 4) * Make")]
    [InlineData("bs(log(Power), df = 6, Boundary.knots = log(c(50, 110)))")]
    [InlineData("ns(Power, knots = 80, Boundary.knots = c(50.5, 109.5))")]
    [InlineData("bs(Power, knots = c(60, 90), degree = 1)")]
    [InlineData("Power + (0 + ns(Power, df = 2) | Region)")]
    [InlineData("Power * cut(Zone, c(0, 1, Inf)) + is.na(Age):Power")]
    public void The_slope_is_that_of_the_predictions(string terms)
    {
        GlmFit fit = Policies.Fit(terms.Replace("Make", "lump(Make, 10)", StringComparison.Ordinal));
        double Mean(double shift) => fit.Predict([.. Policies.Records.Select(each => each with { Power = each.Power + shift })]).Average();

        Close.Absolute((Mean(1e-5) - Mean(-1e-5)) / 2e-5, fit.MarginalEffects(Policies.Portfolio, "Power")[0].Estimate, 1e-8);
    }

    [Fact]
    public void A_natural_spline_is_straight_beyond_the_data()
    {
        double[] far = Policies.Fit("ns(Power, df = 3)").Predict([.. new[] { 120, 220, 320 }.Select(power => Policies.Typical with { Power = power })]);
        Close.Relative(far[1] / far[0], far[2] / far[1], 1e-12);
    }

    private static string Fixture(string name) => Repository.TestFile($"Formulas/Fixtures/{name}");

    private sealed record Known(string Quantity, string Name, double Value, double Tol);

    private sealed record Case(string Name, string Data, string NewData, string Formula, string Family, Known[] Values);
}
