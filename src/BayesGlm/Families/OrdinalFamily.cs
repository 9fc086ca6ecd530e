using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Families;

/// <summary>
/// Ordered categories, with link P(y ≤ j) = θⱼ − η (McCullagh, 1980). The predictors are η and then each threshold θ.
/// </summary>
internal sealed class OrdinalFamily(int categories)
    : DistributionalFamily("ordinal", VarianceFunction.Quadratic(0, 1, -1), Link.Logit)
{
    /// <summary>More would make each row's curvature too large.</summary>
    private const int MostCategories = 100;

    private static readonly MeanFunction OfLogit = Family.Binomial().MeanFunction;

    public override bool IsForCounts => true;

    public override bool HasTrials => true;

    public override bool HasCategories => true;

    public override bool IsOrdered => true;

    public override int Categories => categories;

    public override int LinearPredictors => categories;

    public override bool IsConcave => true;

    public override string[] Quantities => new string[categories];

    public override void Check(Link link) => RequireLink(link, Link.Logit, Link.Probit, Link.CLogLog);

    /// <summary>The thresholds on both sides of an empty category would meet, so it is left out.</summary>
    public override (FamilyDefinition Settled, string[] Categories) Settle(Response response)
    {
        string[] names = response.Parts switch
        {
            [FactorVariable factor] => Levels.InUse(factor),
            [NumericVariable numbers] => Array.ConvertAll(SortedValues.Distinct(numbers.Values), RText.Number),
            _ => [.. response.Parts
                .Where((_, h) => response.Numbers(h).Summary.Maximum != 0)
                .Select(part => part.Name)],
        };
        return names.Length is >= 2 and <= MostCategories && names.Distinct().Count() == names.Length
            ? (new OrdinalFamily(names.Length), names)
            : throw GlmException.Of(
                $"The ordinal response {response.Name} needs from 2 to {MostCategories} different categories,",
                $"but it has {Quoted.List(names)}. Merge values with cut(), or choose another family.");
    }

    public override FamilyDefinition? WithCategories(int count) =>
        count is >= 2 and <= MostCategories ? new OrdinalFamily(count) : null;

    public override string[] Thresholds(string[] categories) =>
        [.. categories.Zip(categories.Skip(1), (below, above) => $"{below}|{above}")];

    public override RowTotals Read(Response response, string[] categories, double[]? weights) =>
        response.Totals(response.CountsOf(categories), weights);

    public override string OutcomeName(int outcome, string[] categories) =>
        $"counts of {Quoted.Text(categories[outcome])}";

    public override Family? Plain(Link link) => null;

    public override double[] Start(PlainFit plain, MeanFunction link)
    {
        // Later rows may lack a category, whose thresholds must still differ.
        double[] shares = Array.ConvertAll(plain.Shares, share => share + 1e-12);
        return [.. shares[1..].Select((_, j) => link.Predictor(shares[..(j + 1)].Sum() / shares.Sum()))];
    }

    public override FamilyDensity Density<T>(MeanFunction link) => new OrdinalDensity<T>(categories, link);

    public override MeanFunction ScaleOf(int quantity, MeanFunction link) => OfLogit;

    /// <summary>The link of the probability of at most this category.</summary>
    public override HyperDual PredictorOf(int quantity, ReadOnlySpan<HyperDual> predictors) =>
        quantity < 0 ? double.NegativeInfinity
        : quantity == categories - 1 ? double.PositiveInfinity
        : predictors[quantity + 1] - predictors[0];

    /// <summary>The logit of a category's probability, from those of at most it and of less.</summary>
    public override HyperDual OnScale(int quantity, ReadOnlySpan<HyperDual> predictors, MeanFunction link)
    {
        HyperDual upper = Logit(PredictorOf(quantity, predictors), link);
        HyperDual lower = Logit(PredictorOf(quantity - 1, predictors), link);
        if (quantity == 0 || quantity == categories - 1)
        {
            return quantity == 0 ? upper : -lower;
        }

        HyperDual above = HyperDual.LogLogistic(-upper), below = HyperDual.LogLogistic(lower);
        HyperDual within =
            upper.Value <= lower.Value ? double.NegativeInfinity : HyperDual.LogComplement(upper - lower);
        HyperDual likelier = above.Value > below.Value ? above : below;
        HyperDual outside = likelier - HyperDual.LogLogistic(above.Value > below.Value ? above - below : below - above);
        return HyperDual.LogLogistic(upper) + HyperDual.LogLogistic(-lower) + within - outside;
    }

    private static HyperDual Logit(HyperDual predictor, MeanFunction link)
    {
        if (link.ToStandardMean is [] || double.IsInfinity(predictor.Value))
        {
            return predictor;
        }

        (double logit, double slope, double secondDerivative) = link.StandardAt(predictor.Value);
        return predictor.Chain(logit, slope, secondDerivative);
    }
}
