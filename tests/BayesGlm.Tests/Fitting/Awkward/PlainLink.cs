using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Fitting.Awkward;

/// <summary>A link by the textbook, sharing no code with the library.</summary>
/// <param name="Predictor">η from μ.</param>
/// <param name="At">μ, 1 − μ and dμ/dη from η.</param>
/// <param name="TowardsZero">The sign of the infinite η at which the mean is 0, or 0 if there is none.</param>
/// <param name="TowardsOne">The same for a mean of 1.</param>
internal sealed record PlainLink(Func<double, double> Predictor, Func<double, (double Mean, double Complement, double Slope)> At, int TowardsZero = 0, int TowardsOne = 0)
{
    public static PlainLink Named(string name) => name switch
    {
        "identity" => new(mu => mu, eta => (eta, 1 - eta, 1)),
        "sqrt" => new(Math.Sqrt, eta => (eta < 0 ? double.NaN : eta * eta, 1 - (eta * eta), 2 * eta)),
        "log" => new(Math.Log, eta => (Math.Exp(eta), -SpecialFunctions.Expm1(eta), Math.Exp(eta)), -1),
        "inverse" => new(mu => 1 / mu, eta => (1 / eta, 1 - (1 / eta), -1 / (eta * eta)), 1),
        "logit" => Symmetric(SpecialFunctions.Logit, SpecialFunctions.Logistic, eta => 1 / (2 + (2 * Math.Cosh(eta)))),
        "probit" => Symmetric(mu => Normal.InvCDF(0, 1, mu), eta => Normal.CDF(0, 1, eta), eta => Normal.PDF(0, 1, eta)),
        "cauchit" => Symmetric(mu => Cauchy.InvCDF(0, 1, mu), eta => Math.Atan2(1, -eta) / Math.PI, eta => Cauchy.PDF(0, 1, eta)),
        "cloglog" => new(mu => Math.Log(-Math.Log(1 - mu)), eta => (-SpecialFunctions.Expm1(-Math.Exp(eta)), Math.Exp(-Math.Exp(eta)), Math.Exp(eta - Math.Exp(eta))), -1, 1),
        _ => throw new ArgumentOutOfRangeException(nameof(name), name, null),
    };

    private static PlainLink Symmetric(Func<double, double> quantile, Func<double, double> below, Func<double, double> density) =>
        new(quantile, eta => (below(eta), below(-eta), density(eta)), -1, 1);
}
