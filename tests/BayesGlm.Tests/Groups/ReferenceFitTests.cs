using System.Globalization;
using System.Text.Json;
using FluentAssertions.Execution;

namespace BayesGlm.Tests.Groups;

public class ReferenceFitTests
{
    private static readonly Dictionary<string, Case> Cases = JsonSerializer
        .Deserialize<Case[]>(File.ReadAllText(GroupData.Fixture("reference-fits.json")), JsonSerializerOptions.Web)!
        .ToDictionary(each => each.Name);

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_fit_has_the_reference_values_and_no_warning(string name)
    {
        Case expected = Cases[name];

        GlmFit fit = Fit(expected);

        fit.Warnings.Should().BeEmpty();
        fit.Groups.Any(group => group.IsSingular).Should().Be(name.StartsWith("singular", StringComparison.Ordinal));
        foreach (Figure figure in expected.Values)
        {
            using var scope = new AssertionScope($"{figure.Quantity} {figure.Name}");
            Close.Absolute(figure.Value, Read(fit, figure), figure.Tol);
        }
    }

    private static GlmFit Fit(Case model)
    {
        Family family = model.Family switch
        {
            "gaussian" => Family.Normal(),
            "binomial" => Family.Binomial(),
            "poisson" => Family.Poisson(),
            "gamma" => Family.Gamma(Link.Log),
            _ => Family.NegativeBinomial(),
        };
        bool hasNodes = model.Method.StartsWith("AGQ", StringComparison.Ordinal);
        return Glm.FromFormula(model.Formula, GroupData.Read(model.Data[..^4]), family).Fit(new()
        {
            Restricted = model.Method == "ML" ? false : null,
            QuadraturePoints = hasNodes ? int.Parse(model.Method[3..], CultureInfo.InvariantCulture) : 1,
        });
    }

    /// <summary>A figure of a group is named as in "Days|Subject[308]" or "(Intercept),Days|Subject".</summary>
    private static double Read(GlmFit fit, Figure figure)
    {
        string[] parts = figure.Name.Split('|', '[', ']');
        return figure.Quantity switch
        {
            "coef" => fit.Coefficients[figure.Name].Estimate,
            "se" => fit.Coefficients[figure.Name].StandardError,
            "sd" => fit.Groups[parts[1]].StandardDeviations[parts[0]],
            "cor" => fit.Groups[parts[1]].Correlation(parts[0].Split(',')[0], parts[0].Split(',')[1]),
            "mode" => fit.Groups[parts[1]].Effect(parts[2], parts[0]).Estimate,
            "sigma" => Math.Sqrt(fit.Dispersion),
            "shape" => fit.Family.Size ?? 1 / fit.Dispersion,
            "loglik" => fit.LogLikelihood!.Value,
            _ => throw new InvalidDataException(figure.Quantity),
        };
    }

    private sealed record Case(string Name, string Data, string Formula, string Family, string Method, Figure[] Values);

    private sealed record Figure(string Quantity, string Name, double Value, double Tol);
}
