using BayesGlm.Families;
using BayesGlm.Text.Json;

namespace BayesGlm.Inference.Saving;

/// <summary>Saves a family and its link as the arguments that make them, so that loading checks them as a user's are checked.</summary>
internal static class FamilyJson
{
    public static void Write(SavedWriter writer, Family family)
    {
        writer.Choice("name", family.Kind);
        writer.Choice("link", family.Link.Kind);
        writer.Number("gamma", family.Link.Kind == LinkKind.Whittemore ? family.Link.Gamma : null);
        switch (family.Kind)
        {
            case FamilyKind.NegativeBinomial:
                writer.Number("size", family.Size);
                writer.Boolean("estimatesSize", family.EstimatesSize);
                break;
            case FamilyKind.Tweedie:
                writer.Number("power", family.VarianceFunction.Power);
                break;
            case FamilyKind.Quadratic:
                VarianceFunction variance = family.VarianceFunction;
                writer.Numbers("variance", [variance.R, variance.S, variance.T]);
                writer.Boolean("lowerBranch", variance != VarianceFunction.Quadratic(variance.R, variance.S, variance.T));
                break;
        }
    }

    public static Family Read(SavedValue saved, int categories)
    {
        LinkKind kind = saved["link"].Choice<LinkKind>();
        Link link = kind == LinkKind.Whittemore ? Link.Whittemore(saved["gamma"].Number()) : new(kind);
        Family family = saved["name"].Choice<FamilyKind>() switch
        {
            FamilyKind.Normal => Family.Normal(link),
            FamilyKind.Poisson => Family.Poisson(link),
            FamilyKind.QuasiPoisson => Family.QuasiPoisson(link),
            FamilyKind.Binomial => Family.Binomial(link),
            FamilyKind.QuasiBinomial => Family.QuasiBinomial(link),
            FamilyKind.Gamma => Family.Gamma(link),
            FamilyKind.InverseGaussian => Family.InverseGaussian(link),
            FamilyKind.Tweedie => Family.Tweedie(saved["power"].Number(), link),
            FamilyKind.Multinomial => Family.Multinomial(link).WithCategories(categories),
            FamilyKind.NegativeBinomial => NegativeBinomial(saved, link),
            _ => Quadratic(saved, link),
        };

        // This refuses a link that cannot reach the family's means, now and not at the first prediction.
        _ = family.MeanFunction;
        return family;
    }

    private static Family NegativeBinomial(SavedValue saved, Link link)
    {
        if (!saved["estimatesSize"].Boolean())
        {
            return Family.NegativeBinomial(saved["size"].Number(), link);
        }

        Family family = Family.NegativeBinomial(link);
        return saved.Optional("size") is not { } size ? family
            : size.Number() > 0 ? family.WithEstimatedSize(size.Number())
            : throw size.Invalid("a number above 0");
    }

    private static Family Quadratic(SavedValue saved, Link link)
    {
        double[] variance = saved["variance"].Numbers(3);
        Family family = Family.Quadratic(variance[0], variance[1], variance[2], link);
        return saved["lowerBranch"].Boolean() ? family.OnBranchOf(double.NegativeInfinity) : family;
    }
}
