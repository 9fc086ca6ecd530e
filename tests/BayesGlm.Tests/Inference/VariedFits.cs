using BayesGlm.Tests.Formulas;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Inference;

/// <summary>Fits that between them use every family, link, option and kind of limit, each with rows to predict.</summary>
internal static class VariedFits
{
    private static readonly FitOptions Limiting = new() { AllowLimitingFit = true };

    private static readonly Dictionary<string, Lazy<GlmFit>> Fits = new()
    {
        ["transforms"] = Of("y ~ a * scale(x) + poly(`my var`, 2) + factor(k) + flag + I(b == 'u')", Family.Normal()),
        ["dot"] = Of("y ~ . - c - positive - negative - success - twice - one - owner", Family.Normal(), new() { Contrasts = Contrasts.Sum, Dispersion = Dispersion.Deviance }),
        ["exposure"] = Of("y ~ a + x + offset(log(z))", Family.Poisson(), new() { Exposure = "my var", Weights = Weights.Frequency("positive") }),
        ["warned"] = Of("y ~ x + offset(log(z))", Family.Poisson(), new() { Exposure = "z" }),
        ["survey"] = Of("y ~ x", Family.QuasiPoisson(Link.Sqrt), new() { Weights = Weights.Sampling("positive"), Clusters = "owner", Strata = "b" }),
        ["no coefficients"] = Of("y ~ 0 + offset(log(z))", Family.Poisson()),
        ["factor response"] = Of("b ~ x", Family.Binomial(Link.Probit)),
        ["trials"] = Of("cbind(y, positive) ~ x", Family.QuasiBinomial(Link.CLogLog)),
        ["cauchit"] = Of("success ~ x", Family.Binomial(Link.Cauchit)),
        ["whittemore"] = Of("success ~ x", Family.Binomial(Link.Whittemore(-0.01))),
        ["gamma"] = Of("positive ~ a", Family.Gamma(), new() { Weights = Weights.Precision("z"), Dispersion = Dispersion.Fixed(0.3) }),
        ["inverse Gaussian"] = Of("positive ~ a", Family.InverseGaussian()),
        ["tweedie"] = Of("y ~ x", Family.Tweedie(1.5)),
        ["fixed size"] = Of("y ~ a", Family.NegativeBinomial(2.5, Link.Canonical)),
        ["estimated size"] = Of("I(y^2) ~ x", Family.NegativeBinomial()),
        ["infinite size"] = Of("success ~ x", Family.NegativeBinomial()),
        ["lower branch"] = Of("negative ~ a", Family.Quadratic(0, 0, 1)),
        ["multinomial"] = Of("a ~ x + b", Family.Multinomial()),
        ["aliased"] = Of("y ~ x + twice + one + a", Family.Poisson()),
        ["prior"] = Of("y ~ x + twice", Family.Poisson(), prior: Prior.Normal(0, 2.5)),
        ["separated"] = Of("I(a == 'hi' | (a == 'lo' & success)) ~ a + x", Family.Binomial(), fit: Limiting),
        ["separated multinomial"] = Of("a ~ x + I(a == 'hi')", Family.Multinomial(), fit: Limiting),
        ["boundary"] = Of("I(y * (a != 'hi')) ~ a", Family.Poisson(Link.Identity), fit: Limiting),
        ["unconverged"] = Of("y ~ x", Family.Poisson(), fit: new() { MaxIterations = 1, AllowUnconverged = true }),
        ["ordinal"] = Of("positive ~ x + b", Family.Ordinal(Link.Probit)),
        ["beta"] = Of("I(positive / 5) ~ x", Family.Beta()),
        ["no inflation"] = Of("I(positive - 1) ~ x", Family.ZeroInflated(Family.Poisson(), "~ b")),
        ["hurdle"] = Of("I(y^2) ~ x", Family.Hurdle(Family.NegativeBinomial(), "~ x + offset(log(z))")),
        ["dispersion formula"] = Of("y ~ a", Family.Normal(), new() { DispersionFormula = "~ scale(x)" }),
        ["matrix"] = new(() => Glm.FromMatrix(Matrix<double>.Build.Dense(9, 2, (i, j) => j == 0 ? 1 : 2000 + i), [1, 0, 2, 2, 5, 3, 4, 9, 7], Family.Poisson()).Fit()),
    };

    public static Dataset Rows { get; } = Extended(Designs.Rows);

    /// <summary>The second row breaks the dependency of the aliased fit, and the third lacks x.</summary>
    public static Dataset NewRows { get; } = Dataset.Empty
        .With("x", [0.5, -1, double.NaN, 2, 0]).With("twice", [1, 7, 0, 4, 0]).With("one", [1, 1, 1, 1, 1]).With("z", [1, 2, 3, 4, 5])
        .With("a", ["lo", "Mid", "hi", "hi", "Mid"]).With("b", ["u", "v", "u", "v", "u"]).With("flag", [true, false, true, false, true])
        .With("k", [10, 2, 1e-4, 1e5, 2]).With("my var", [5, 4.5, 6, 5.5, 0]).With("x1", [1, 1, 1, 1, 1]).With("x2", [1999, 2003, 2004, 2010, 2020]);

    public static IEnumerable<string> Names => Fits.Keys;

    public static GlmFit Get(string name) => Fits[name].Value;

    /// <summary>The means of the new rows or, with categories, their probabilities row after row.</summary>
    public static double[] Predictions(GlmFit fit) => fit.Family.Definition.HasCategories ? fit.PredictProbabilities(NewRows).ToRowMajorArray() : fit.Predict(NewRows);

    private static Lazy<GlmFit> Of(string formula, Family family, ModelOptions? options = null, FitOptions? fit = null, Prior? prior = null) =>
        new(() => Glm.FromFormula(formula, Rows, family, options).WithPrior(prior).Fit(fit));

    private static Dataset Extended(Dataset rows)
    {
        double[] Column(Func<DatasetRow, double> value) => [.. rows.Rows.Select(value)];
        return rows.With("positive", Column(row => 1 + (row.Index % 4))).With("negative", Column(row => -1 - (row.Index % 4)))
            .With("success", Column(row => row.Index % 3 == 0 ? 1 : 0)).With("twice", Column(row => 2 * row.Number("x"))).With("one", Column(_ => 1))
            .With("owner", Column(row => (2 * (row.Index % 5)) + (row.Text("b") == "u" ? 1 : 0)));
    }
}
