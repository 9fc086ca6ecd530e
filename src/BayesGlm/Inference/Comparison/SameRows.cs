using BayesGlm.Model.Streaming;

namespace BayesGlm.Inference.Comparison;

/// <summary>
/// Sets the rows of two models side by side. Its sums are the rows that they share, the batches whose clusters or
/// strata differ, and the place in the data of the first row whose response or weight does.
/// </summary>
internal sealed record SameRows : PairSum
{
    /// <summary>Throws unless the two explain the same responses in the same way.</summary>
    public static void Require(Likelihood larger, Likelihood smaller, bool lacksPart, Execution execution)
    {
        (Family family, Family other) = (larger.Model.Family, smaller.Model.Family);
        if (!lacksPart && !family.IsSameAs(other))
        {
            string ofParts = family.HasParts ? ", drop one part at a time, or compare the AICs" : "";
            throw GlmException.Of(
                $"The models are not nested: the larger is {Describe(family)} and the smaller is {Describe(other)}.",
                $"Give both the same family and link{ofParts}.");
        }

        if (larger.RowCount != smaller.RowCount
            || new SameRows().Over(larger, smaller, execution) is not [double shared, double unlike, double first]
            || shared != larger.RowCount)
        {
            string way = larger.Streamed is null ? "with Dataset.Where" : "by leaving the others out of the source";
            throw GlmException.Of(
                $"The models use different rows:",
                $"the larger has {larger.RowCount} and drops {larger.Dropped.Count} for missing values;",
                $"the smaller has {smaller.RowCount} and drops {smaller.Dropped.Count}.",
                $"Give both the same complete rows, {way}.");
        }

        if (double.IsFinite(first))
        {
            string row = larger.Streamed?.NameOf((long)first) ?? Quoted.Row((int)first);
            throw GlmException.Of(
                $"The models use different rows: the response or weight of {row} differs.",
                $"Give both the same data, response and weights.");
        }

        if (larger.Model.Weights?.Kind != smaller.Model.Weights?.Kind
            || !larger.Model.GroupWeights.Values.ToHashSet().SetEquals(smaller.Model.GroupWeights.Values)
            || unlike > 0)
        {
            throw new GlmException(
                "The models differ in their kind of weights, their clusters or their strata. Give both the same.");
        }
    }

    public override double[] Of(Likelihood larger, Likelihood smaller, Execution execution)
    {
        bool areSourcesAlike = larger.Source.RowCount == smaller.Source.RowCount;
        if (larger.Data.Rows != smaller.Data.Rows || (areSourcesAlike && !Same(larger.Rows.Kept, smaller.Rows.Kept)))
        {
            return [0, 0, double.PositiveInfinity];
        }

        int agreeing = RowsInAgreement(larger.Data.Responses, smaller.Data.Responses);
        double first = agreeing < larger.Data.Rows
            ? larger.FirstSourceRow + larger.Rows.SourceIndex(agreeing)
            : double.PositiveInfinity;
        bool isDesignSame =
            Same(larger.Clusters?.Codes, smaller.Clusters?.Codes) && Same(larger.Strata?.Codes, smaller.Strata?.Codes);
        return [larger.Data.Rows, isDesignSame ? 0 : 1, first];
    }

    protected override double[] Joined(double[] sums, double[] later) =>
        [sums[0] + later[0], sums[1] + later[1], Math.Min(sums[2], later[2])];

    private static bool Same(int[]? left, int[]? right) => left.AsSpan().SequenceEqual(right);

    /// <summary>How many rows come before the first whose response or weight differs.</summary>
    private static int RowsInAgreement(RowTotals own, RowTotals theirs) => own.Totals.Length != theirs.Totals.Length
        ? 0
        : own.Totals.Append(own.Weights)
            .Zip(theirs.Totals.Append(theirs.Weights), (left, right) => left.AsSpan().CommonPrefixLength(right))
            .Min();

    private static string Describe(Family family) =>
        (family.Size is { } size ? Invariant($"{family}, size {size}") : family.ToString())
        + string.Concat(family.Definition.Parts.Select(part => $", {part.Name} {part.Formula}"));
}
