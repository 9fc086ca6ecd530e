namespace BayesGlm.Priors;

/// <summary>
/// Adds ωκ to each pattern's total and ωλ to its weight, with the κ and λ of Jeffreys' prior. Each row keeps its
/// offset.
/// </summary>
internal sealed class ReferencePrior(PatternWeights weights) : Prior
{
    internal override PatternWeights Weighting => weights;

    public override string ToString() => weights == PatternWeights.BySize ? "reference" : $"reference ({weights})";

    internal override ResolvedPrior Resolve(PriorContext context)
    {
        context.RequireNoParts(this);
        Family family = context.Family;
        (double kappa, double lambda) = (family.ReferenceKappa, family.ReferenceLambda);
        var patterns = Patterns.Of(context.Design);
        double[] shares = weights.Shares(context, patterns);

        // Every category has the same κ, successes and failures too, so one array serves them all.
        double[] totals = Times(shares, kappa);
        var added = new RowTotals([.. context.Responses.Totals.Select(_ => totals)], Times(shares, lambda));

        PseudoData pseudoData = family.Definition.ReferenceIsDensity
            ? new(null, added) { WeightLimit = WeightLimit.Of(context, patterns, null, added.Weights) }
            : new(added, null);
        return new(ToString()) { PseudoData = pseudoData };
    }

    private static double[] Times(double[] values, double factor)
    {
        if (factor == 1)
        {
            return values;
        }

        double[] product = GC.AllocateUninitializedArray<double>(values.Length);
        TensorPrimitives.Multiply(values, factor, product);
        return product;
    }
}
