namespace BayesGlm.Tests.Fitting;

/// <summary>Families and links by the names that fixtures and test cases use.</summary>
internal static class Catalogue
{
    public static Link? LinkNamed(string name, double gamma = 0) => name switch
    {
        "default" => null,
        "canonical" => Link.Canonical,
        "identity" => Link.Identity,
        "log" => Link.Log,
        "inverse" => Link.Inverse,
        "sqrt" => Link.Sqrt,
        "logit" => Link.Logit,
        "probit" => Link.Probit,
        "cloglog" => Link.CLogLog,
        "cauchit" => Link.Cauchit,
        "whittemore" => Link.Whittemore(gamma),
        _ => throw new ArgumentOutOfRangeException(nameof(name), name, null),
    };

    /// <summary>A family, whose parameters are a negative binomial size, a Tweedie power, or r, s and t.</summary>
    public static Family FamilyNamed(string name, Link? link, params double[] parameters) => (name, parameters) switch
    {
        ("normal", []) => Family.Normal(link),
        ("poisson", []) => Family.Poisson(link),
        ("binomial", []) => Family.Binomial(link),
        ("gamma", []) => Family.Gamma(link),
        ("multinomial", []) => Family.Multinomial(link),
        ("quasi-poisson", []) => Family.QuasiPoisson(link),
        ("quasi-binomial", []) => Family.QuasiBinomial(link),
        ("inverse-gaussian", []) => Family.InverseGaussian(link),
        ("negative-binomial", []) => Family.NegativeBinomial(link),
        ("negative-binomial", [var size]) => Family.NegativeBinomial(size, link),
        ("tweedie", [var power]) => Family.Tweedie(power, link),
        ("quadratic", [var r, var s, var t]) => Family.Quadratic(r, s, t, link),
        _ => throw new ArgumentOutOfRangeException(nameof(name), name, null),
    };

    public static Family FamilyNamed(string name, string link) => FamilyNamed(name, LinkNamed(link));
}
