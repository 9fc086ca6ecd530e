using BayesGlm.Model.Streaming;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>Which points of a source share one factor in a draw.</summary>
internal enum ClassKind
{
    /// <summary>Those of a cluster, or without clusters of a stratum.</summary>
    Cell,

    /// <summary>Those of them that have the same predictors, response and weight.</summary>
    Tie,

    /// <summary>Each point stands alone.</summary>
    Point,
}

/// <summary>Points that share a factor.</summary>
/// <param name="Key">What they are known by.</param>
/// <param name="Cell">The <see cref="SurveyKey"/> of their cluster or stratum.</param>
/// <param name="FirstRow">The place of their first row among those in use.</param>
/// <param name="Count">Their units.</param>
/// <param name="Weight">Their weight.</param>
internal readonly record struct PointClass(long Key, long Cell, long FirstRow, double Count, double Weight);

/// <summary>The classes of some rows' points.</summary>
/// <param name="Classes">In order of first appearance; null if they are too many.</param>
/// <param name="Points">The number of points.</param>
/// <param name="WithinRows">Their tally, if trials are reweighted within rows.</param>
internal sealed record ClassCensus(PointClass[]? Classes, long Points, UnitTally WithinRows);

/// <summary>Sorts the points of a source into at most so many classes.</summary>
internal sealed record PointClasses(BootstrapUnit Unit, ClassKind Kind, int Most = int.MaxValue) : RowsJob<ClassCensus>
{
    public override BatchContents Reads() => Kind == ClassKind.Tie ? BatchContents.Design : BatchContents.Responses;

    /// <summary>The key of each point's class.</summary>
    public long[] KeysOf(Likelihood rows, Support support)
    {
        ulong[] patterns = Kind == ClassKind.Tie ? PatternsOf(rows.Data) : [];
        long TieOf(int point)
        {
            ulong hash = RandomStream.Mix(patterns[support.Rows[point]] + (ulong)CellOf(rows, support.Rows[point]));
            foreach (double[] totals in support.Totals.Totals)
            {
                hash = RandomStream.Mix(hash ^ Bits(totals[point] / support.Counts[point]));
            }

            return (long)RandomStream.Mix(hash ^ Bits(support.Totals.Weights[point] / support.Counts[point]));
        }

        return Kind switch
        {
            ClassKind.Cell => Array.ConvertAll(support.Rows, row => CellOf(rows, row)),
            ClassKind.Tie => [.. Enumerable.Range(0, support.Points).Select(TieOf)],
            _ => [.. Enumerable.Range(0, support.Points).Select(support.NumberOf)],
        };
    }

    public override ClassCensus Of(IEnumerable<Likelihood> batches, Execution execution)
    {
        OrderedDictionary<long, PointClass> classes = [];
        (long points, UnitTally withinRows) = (0, UnitTally.None);
        foreach (Likelihood rows in batches.TakeWhile(_ => classes.Count <= Most))
        {
            var support = Support.Of(rows, Unit);
            foreach ((int point, long key) in KeysOf(rows, support).Index())
            {
                (int row, double weight) = (support.Rows[point], support.Totals.Weights[point]);
                Add(classes, new(key, CellOf(rows, row), rows.FirstRow + row, support.Counts[point], weight));
            }

            points += support.Points;
            withinRows = Unit == BootstrapUnit.TrialWithinRow ? withinRows.Plus(support.ByRow().Tally) : withinRows;
        }

        return new(classes.Count > Most ? null : [.. classes.Values], points, withinRows);
    }

    public override ClassCensus Merge(ClassCensus earlier, ClassCensus later)
    {
        OrderedDictionary<long, PointClass> classes = [];
        Array.ForEach([.. earlier.Classes ?? [], .. later.Classes ?? []], each => Add(classes, each));
        bool areTooMany = earlier.Classes is null || later.Classes is null || classes.Count > Most;
        return new(
            areTooMany ? null : [.. classes.Values],
            earlier.Points + later.Points,
            earlier.WithinRows.Plus(later.WithinRows));
    }

    private static void Add(OrderedDictionary<long, PointClass> classes, PointClass more)
    {
        if (!classes.TryAdd(more.Key, more, out int place))
        {
            PointClass known = classes.GetAt(place).Value;
            classes.SetAt(place, known with { Count = known.Count + more.Count, Weight = known.Weight + more.Weight });
        }
    }

    private static long CellOf(Likelihood rows, int row) =>
        rows.Clusters is null ? SurveyKey.OfStratum(rows.Strata?.Codes[row] ?? 0) : SurveyKey.OfUnit(rows, row);

    /// <summary>Adding 0 makes −0 into 0.</summary>
    private static ulong Bits(double value) => BitConverter.DoubleToUInt64Bits(value + 0.0);

    /// <summary>A hash of each row of X and its offset, to which an element of 0 adds nothing.</summary>
    private static ulong[] PatternsOf(Observations data)
    {
        ulong[] hashes = new ulong[data.Rows];
        void Add(int row, int column, double value) =>
            hashes[row] += value == 0 ? 0 : RandomStream.Mix(RandomStream.Mix((ulong)column + 1) ^ Bits(value));

        for (int row = 0; row < hashes.Length; row++)
        {
            Add(row, data.Design.Columns, data.Offset?[row] ?? 0);
            foreach (DenseColumn column in data.Design.Dense)
            {
                Add(row, column.Column, column.Values?[row] ?? 0);
            }

            foreach (FactorTerm term in data.Design.Factors)
            {
                foreach (Entry entry in term.Coding[term.Cells[row]])
                {
                    Add(row, entry.Index, entry.Value * (term.Multiplier?[row] ?? 1));
                }
            }
        }

        return hashes;
    }
}
