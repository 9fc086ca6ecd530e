using BayesGlm.Text.Json;

namespace BayesGlm.Families;

/// <summary>
/// The quasi-likelihood of any variance r + sμ + tμ². Where that is positive on two branches, the data choose one.
/// </summary>
internal sealed class QuadraticFamily(VarianceFunction variance) : FamilyDefinition(
    Invariant($"quadratic({variance.R:G6}, {variance.S:G6}, {variance.T:G6})"), variance, Link.Canonical)
{
    public override double[] Arguments => [Variance.R, Variance.S, Variance.T];

    public static Family Load(SavedValue saved, Link link)
    {
        double[] variance = saved["variance"].Numbers(3);
        Family family = Family.Quadratic(variance[0], variance[1], variance[2], link);
        return saved["lowerBranch"].Boolean() ? family.OnBranchOf(double.NegativeInfinity) : family;
    }

    public override void Write(SavedWriter writer)
    {
        writer.Numbers("variance", Arguments);
        writer.Boolean("lowerBranch", Variance != VarianceFunction.Quadratic(Variance.R, Variance.S, Variance.T));
    }

    public override (FamilyDefinition Settled, string[] Categories) Settle(Response response) =>
        (OnBranchOf(response.Numbers(0).Summary.Mean), []);

    public override FamilyDefinition OnBranchOf(double mean) => new QuadraticFamily(Variance.OnBranchOf(mean));
}
