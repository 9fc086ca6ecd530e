using BayesGlm.Inference;
using BayesGlm.Priors;

namespace BayesGlm.Reweighting;

/// <summary>
/// Lines that tell one posterior from another: the model as a summary names it, and digests of the numbers in its data
/// and its prior. Neither the order of the rows nor the last bits of a number count, since another machine may differ.
/// </summary>
internal static class Origin
{
    public const string Data = "Data: ", PriorNumbers = "Numbers of the prior: ";

    private const int IgnoredBits = 26;

    public static string[] Of(Likelihood likelihood, Prior? prior, Execution execution)
    {
        ModelSpecification model = likelihood.Model;
        return
        [
            .. FitSummary.Heading(model, prior?.ToString() ?? "flat"),
            Invariant($"Dispersion: {(model.Dispersion.IsEstimated ? "estimated" : model.Dispersion.Value)}"),
            Invariant($"{Data}{Digest(likelihood.Data):x16}"),
            Invariant($"{PriorNumbers}{Digest(Resolved(likelihood, prior, execution)):x16}"),
        ];
    }

    /// <summary>Any size will do for a prior that depends on one. One that refuses it is known by name.</summary>
    private static ResolvedPrior? Resolved(Likelihood likelihood, Prior? prior, Execution execution)
    {
        Family family = likelihood.Model.Family;
        try
        {
            return prior is null ? null : new PriorResolver(likelihood, prior, execution)
                .At(family is { EstimatesSize: true, Size: null } ? family.WithEstimatedSize(1) : family);
        }
        catch (GlmException)
        {
            return null;
        }
    }

    private static ulong Digest(Observations data)
    {
        ulong[] rows = new ulong[data.Rows];
        double[]?[] columns =
        [
            .. data.Responses.Totals, data.Responses.Weights, data.Offset, .. data.Design.PartOffsets,
            .. data.Groups.SelectMany(factor => factor.Columns.Append([.. factor.Levels])),
        ];
        Array.ForEach(columns, column => Mix(rows, column));
        Mix(rows, data.Design);
        return Sum(rows);
    }

    private static ulong Digest(ResolvedPrior? prior)
    {
        ulong digest = Sum((prior?.Terms.Confined ?? []).Select(square => square.Coefficients.Aggregate(
            Mixed(0, square.Target), (sum, entry) => Mixed(Mixed(sum, entry.Index), entry.Value))));
        if (prior?.PseudoData is { } pseudoData)
        {
            RowTotals added = pseudoData.At(dispersion: 1);
            ulong[] rows = new ulong[added.Rows];
            Array.ForEach([.. added.Totals, added.Weights], column => Mix(rows, column));
            if (pseudoData.Points is { } points)
            {
                Mix(rows.AsSpan(^points.Rows), points);
            }

            digest += Sum(rows);
        }

        return digest;
    }

    [MethodImpl(Lanes.Hot)]
    private static void Mix(Span<ulong> rows, DesignMatrix design)
    {
        var room = new Entry[design.MostEntries];
        for (int row = 0; row < rows.Length; row++)
        {
            foreach (Entry entry in design.SparseRow(row, room))
            {
                rows[row] = Mixed(rows[row] + (ulong)entry.Index, entry.Value);
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void Mix(ulong[] rows, double[]? column)
    {
        for (int row = 0; row < column?.Length; row++)
        {
            rows[row] = Mixed(rows[row], column[row]);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static ulong Mixed(ulong digest, double value)
    {
        const ulong Odd = 0x9E3779B97F4A7C15;
        ulong rounded = (BitConverter.DoubleToUInt64Bits(value + 0) + (1UL << (IgnoredBits - 1))) >> IgnoredBits;
        ulong product = (digest + rounded + 1) * Odd;
        return (product ^ (product >> 32)) * Odd;
    }

    private static ulong Sum(IEnumerable<ulong> digests) => digests.Aggregate(0UL, (sum, digest) => sum + digest);
}
