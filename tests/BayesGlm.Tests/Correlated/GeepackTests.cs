using System.Text.Json;
using static BayesGlm.Tests.Correlated.CorrelatedData;

namespace BayesGlm.Tests.Correlated;

/// <summary>Holds fits to geepack's and, where it has none, to those of dense matrices in R.</summary>
public sealed class GeepackTests
{
    private static readonly Dictionary<string, Reference> References = Read("geepack.json").Concat(Read("dense.json")).ToDictionary();

    public static TheoryData<string> Cases => [.. References.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_estimates_errors_and_correlation_are_Rs(string name)
    {
        string[] parts = name.Split(' ');
        GlmFit fit = Model(parts[0], Enum.Parse<WorkingCorrelation>(parts[1])).Fit();

        Reference expected = References[name];
        Close.Relative(expected.Estimates, fit.Estimates(), 1e-7);
        Close.Relative(expected.Errors, fit.StandardErrors(), 1e-7);
        Close.Relative(expected.Correlation, fit.ClusterCorrelation!.Value, 1e-7);
        fit.Warnings.Should().BeEmpty();
    }

    private static Glm Model(string name, WorkingCorrelation correlation)
    {
        Glm Of(string formula, Family? family = null, Weights? weights = null) => Clustered(formula, correlation, family, weights: weights);
        return name switch
        {
            "ohio" => Clustered("ill ~ age * smoke", correlation, Family.Binomial(), Ohio),
            "dietox" => Glm.FromFormula(
                "Weight ~ Time + Cu", Dataset.ReadCsv(Fixture("dietox.csv")), Family.Normal(), new() { Clusters = "Pig", WorkingCorrelation = correlation }),
            "exposure" => Glm.FromFormula(
                "events ~ x + f", MadeUp, Family.QuasiPoisson(), new() { Clusters = "id", WorkingCorrelation = correlation, Exposure = "years" }),
            "probit" => Of("yes ~ x * f", Family.Binomial(Link.Probit)),
            "gamma" => Of("amount ~ x + f", Family.Gamma()),
            "negative" => Of("swing ~ x"),
            "visits" => Timed,
            "days" => Clustered("events ~ x", correlation, Family.Poisson(), times: "day"),
            "precision" => Of("y ~ x + f", weights: Weights.Precision("w")),
            "sampling" => Of("events ~ x + f", Family.Poisson(), Weights.Sampling("design")),
            "trials" => Of("cbind(wins, trials - wins) ~ x + f", Family.Binomial()),
            "negative-binomial" => Of("events ~ x + f", Family.NegativeBinomial()),
            "inverse-gaussian" => Of("amount ~ x + f", Family.InverseGaussian(Link.Log)),
            "tweedie" => Of("events ~ x + f", Family.Tweedie(1.5)),
            "normal-prior" => Of("yes ~ x + f", Family.Binomial()).WithPrior(Prior.Normal(0, 0.2)),
            "weighed-prior" => Of("y ~ x + f").WithPrior(Prior.Normal(0, 0.2)),
            "at-rows" => Of("yes ~ x + f", Family.Binomial()).WithPrior(Prior.AtRows(_ => Belief.MeanAndSize(0.3, 0.25))),
            "at-points" => Of("yes ~ x", Family.Binomial()).WithPrior(
                Prior.AtPoints(Dataset.Empty.With("x", [-2.0, 2]), row => Belief.MeanAndSize(row.Index == 0 ? 0.3 : 0.6, 20))),
            "jeffreys" => Of("yes ~ x + f", Family.Binomial()).WithPrior(Prior.Jeffreys),
            _ => throw new ArgumentException(name),
        };
    }

    private static Dictionary<string, Reference> Read(string file) =>
        JsonSerializer.Deserialize<Dictionary<string, Reference>>(File.ReadAllText(Fixture(file)), JsonSerializerOptions.Web)!;

    private sealed record Reference(double[] Estimates, double[] Errors, double Correlation);
}
