using BayesGlm.Text.Json;

namespace BayesGlm.Families;

/// <summary>Saves and loads a family and its link.</summary>
internal static class FamilyJson
{
    public static readonly (string Name, Func<SavedValue, Link, Family> Load)[] Families =
    [
        ("normal", (_, link) => Family.Normal(link)),
        ("poisson", (_, link) => Family.Poisson(link)),
        ("binomial", (_, link) => Family.Binomial(link)),
        ("gamma", (_, link) => Family.Gamma(link)),
        ("multinomial", (_, link) => Family.Multinomial(link)),
        ("quasipoisson", (_, link) => Family.QuasiPoisson(link)),
        ("quasibinomial", (_, link) => Family.QuasiBinomial(link)),
        ("negativebinomial", NegativeBinomialFamily.Load),
        ("quadratic", QuadraticFamily.Load),
        ("tweedie", TweedieFamily.Load),
        ("inversegaussian", (_, link) => Family.InverseGaussian(link)),
        ("ordinal", (_, link) => Family.Ordinal(link)),
        ("beta", (_, link) => Family.Beta(link)),
        ("zeroinflated", (saved, _) => Family.ZeroInflated(Counts(saved), saved["zeroFormula"].Text())),
        ("hurdle", (saved, _) => Family.Hurdle(Counts(saved), saved["zeroFormula"].Text())),
    ];

    public static void Write(SavedWriter writer, Family family)
    {
        writer.Text("name", family.Definition.SavedName);
        writer.Choice("link", family.Link.Kind);
        writer.Number("gamma", family.Link.Kind == LinkKind.Whittemore ? family.Link.Gamma : null);
        family.Definition.Write(writer);
    }

    public static Family Read(SavedValue saved)
    {
        LinkKind kind = saved["link"].Choice<LinkKind>();
        Link link = kind == LinkKind.Whittemore ? Link.Whittemore(saved["gamma"].Number()) : new(kind);
        Family family = saved["name"].OneOf(Families, each => each.Name).Load(saved, link);

        // This refuses a link that cannot reach the family's means, now and not at the first prediction.
        _ = family.MeanFunction;
        return saved.Optional("dispersionFormula") is { } formula
            ? family.WithDispersionFormula(formula.Text())
            : family;
    }

    private static Family Counts(SavedValue saved) => saved["counts"].Optional("counts") is null
        ? Read(saved["counts"])
        : throw saved["counts"].Invalid("a Poisson or negative binomial family");
}
