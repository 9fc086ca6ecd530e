using static BayesGlm.Tests.Lasso.LassoData;

namespace BayesGlm.Tests.Lasso;

public class GlmnetTests
{
    private static readonly Dictionary<string, KnownPath> Paths = Json<Dictionary<string, KnownPath>>("paths.json");

    public static TheoryData<string> PathNames => [.. Paths.Keys];

    [Theory]
    [InlineData("lasso-gaussian")]
    [InlineData("enet-gaussian")]
    [InlineData("enet-binomial")]
    public void A_fit_has_the_reference_values_and_exact_zeros(string name)
    {
        Case known = Json<Case[]>("reference-fits.json").Single(each => each.Name == name);
        Dataset data = Read(known.Data);
        Family family = known.Family == "gaussian" ? Family.Normal() : Family.Binomial();

        GlmFit fit = Glm.FromFormula(known.Formula, data, family).WithPrior(Prior.ElasticNet(known.Lambda, known.Alpha)).Fit();

        double penalty = fit.Coefficients.Skip(1)
            .Select(slope => Math.Abs(slope.Estimate) * MathNet.Numerics.Statistics.Statistics.PopulationStandardDeviation(data.Numbers(slope.Name)))
            .Sum(size => known.Lambda * ((known.Alpha * size) + ((1 - known.Alpha) * size * size / 2)));
        fit.Warnings.Should().BeEmpty();
        known.Values.Should().AllSatisfy(figure => Close.Absolute(
            figure.Value,
            figure.Quantity == "coef" ? fit.Coefficients[figure.Name].Estimate : (fit.Deviance / (2 * data.RowCount)) + penalty,
            figure.Value == 0 ? 0 : figure.Tol));
    }

    // Five clusters in five folds are glmnet's folds whatever the seed. One of them holds every row of a level.
    [Theory]
    [MemberData(nameof(PathNames))]
    public void A_path_and_its_cross_validation_are_glmnets(string name)
    {
        KnownPath known = Paths[name];
        (Glm model, double alpha) = name switch
        {
            "normal" => (Explaining("amount", Family.Normal(), new() { Weights = Weights.Precision("w"), Clusters = "fold" }), 1),
            "logistic" => (Explaining("ill", Family.Binomial(), new() { Clusters = "fold" }), 0.5),
            "trials" => (Explaining("cbind(hits, w - hits)", Family.Binomial()), 1),
            "exposure" => (Explaining("count", Family.Poisson(), new() { Exposure = "years", Clusters = "fold" }), 0.8),
            "unpenalised" => (Explaining("ill", Family.Binomial(), new() { Clusters = "fold" }).WithPrior(Prior.Flat.For("x4", Prior.Flat).For("x5", Prior.Flat)), 1),
            "ridge" => (Explaining("count", Family.Poisson()), 0),
            "gamma" => (Explaining("amount", Family.Gamma(Link.Log)), 1),
            _ => (Explaining("ill", Family.Binomial(Link.Probit)), 1.0),
        };

        PenaltyPath path = model.FitPath(new() { Alpha = alpha, LambdaCount = 12, Folds = known.Deviances is null ? 0 : 5 });

        Close.Relative(known.Lambdas, path.Lambdas, 1e-7);
        Close.Absolute(known.Coefficients.SelectMany(row => row), path.Fits.SelectMany(fit => fit.Estimates()), 1e-6);
        Close.Relative(known.Deviances ?? [], path.Deviances, 1e-7);
        Close.Relative(known.Errors ?? [], path.DevianceStandardErrors, 1e-6);
        if (known.Chosen is not null)
        {
            Close.Relative(known.Chosen, [path.BestLambda, path.OneStandardErrorLambda], 1e-7);
            path.Best.Should().BeSameAs(path.Fits[path.Lambdas.ToList().IndexOf(path.BestLambda)]);
            path.OneStandardError.Should().BeSameAs(path.Fits[path.Lambdas.ToList().IndexOf(path.OneStandardErrorLambda)]);
        }
    }

    private sealed record KnownPath(double[] Lambdas, double[][] Coefficients, double[]? Deviances, double[]? Errors, double[]? Chosen);

    private sealed record Case(string Name, string Data, string Formula, string Family, double Lambda, double Alpha, Figure[] Values);

    private sealed record Figure(string Quantity, string Name, double Value, double Tol);
}
