using FluentAssertions.Execution;

namespace BayesGlm.Tests.Distributions;

public class ReferenceFitTests
{
    private static readonly Dictionary<string, Case> Cases = PartData.ReadJson<Case>("reference-fits");

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_fit_has_the_reference_values_and_no_warning(string name)
    {
        Case model = Cases[name];
        Family counts = model.Family.EndsWith("negbin", StringComparison.Ordinal) ? Family.NegativeBinomial() : Family.Poisson();
        Family family = model.Family.Split('-')[0] switch
        {
            "cumulative" => Family.Ordinal(model.Link == "logit" ? Link.Logit : Link.Probit),
            "zero" => Family.ZeroInflated(counts, model.Zero!),
            "hurdle" => Family.Hurdle(counts, model.Zero!),
            "beta" => Family.Beta(),
            "gaussian" => Family.Normal(),
            _ => counts,
        };

        GlmFit fit = Glm.FromFormula(model.Formula, PartData.Read(model.Data), family, new() { DispersionFormula = model.Dispersion }).Fit();

        fit.Warnings.Should().BeEmpty();
        foreach (Figure figure in model.Values)
        {
            using var scope = new AssertionScope($"{figure.Quantity} {figure.Name}");
            double found = figure.Quantity switch
            {
                "coef" => fit.Coefficients[figure.Name].Estimate,
                "se" => fit.Coefficients[figure.Name].StandardError,
                "size" => fit.Family.Size!.Value,
                _ => fit.LogLikelihood!.Value,
            };
            Close.Absolute(figure.Value, found, figure.Tol);
        }
    }

    private sealed record Case(string Data, string Formula, string Family, string Link, string? Zero, string? Dispersion, Figure[] Values);

    private sealed record Figure(string Quantity, string Name, double Value, double Tol);
}
