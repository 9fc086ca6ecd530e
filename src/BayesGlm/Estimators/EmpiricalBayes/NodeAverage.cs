namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>Averages the units' results over the posterior of λ.</summary>
internal static class NodeAverage
{
    public static ShrunkRows Of(EmpiricalBayesState fit, Func<EmpiricalBayesState, UnitResult[]> shrinkGiven)
    {
        var atNodes = new UnitDistribution[fit.Nodes.Length][];
        UnitResult[]? average = null;
        double total = 0;
        foreach ((int k, PrecisionNode node) in fit.Nodes.Index())
        {
            UnitResult[] given = shrinkGiven(node.Within(fit));
            atNodes[k] = Array.ConvertAll(given, unit => unit.Distribution);
            total += node.Weight;
            average ??= given;
            for (int row = 0; row < given.Length; row++)
            {
                average[row] = Mix(average[row], given[row], node.Weight / total);
            }
        }

        return new(average!) { AtNodes = atNodes };
    }

    /// <summary>
    /// The prior means are weighted by their shrinkage too, so that the mean is still the stated blend of the two.
    /// </summary>
    private static UnitResult Mix(in UnitResult first, in UnitResult second, double share)
    {
        double Blend(double ofFirst, double ofSecond) =>
            ofFirst == ofSecond ? ofFirst : ((1 - share) * ofFirst) + (share * ofSecond);

        double shrinkage = Blend(first.Shrinkage, second.Shrinkage), gap = second.Mean - first.Mean;
        return new(
            first.SourceIndex,
            first.Observed,
            first.PriorMean + (share * second.Shrinkage / shrinkage * (second.PriorMean - first.PriorMean)),
            shrinkage,
            Blend(first.Mean, second.Mean),
            Blend(first.ConditionalVariance, second.ConditionalVariance),
            Blend(first.Variance, second.Variance) + (share * (1 - share) * gap * gap));
    }
}
