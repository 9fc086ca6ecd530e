using BayesGlm.Data.Streaming;

namespace BayesGlm.Model.Streaming;

/// <summary>A row of the source, and its score in some ranking.</summary>
internal readonly record struct Witness(double Score, long Row);

/// <summary>The highest rows in each ranking of a search. Of rows that tie, only the first is kept.</summary>
internal sealed record FindWitnesses(int Number, Posing Posing, RowSearch Search) : Job<Witness[][]>
{
    public override Witness[][] Run(HeldPartition partition, Execution execution)
    {
        Witness[][] best = [];
        foreach (EncodedBatch batch in EncodedBatches.Of(partition, Number).Read(BatchContents.Design, execution))
        {
            IEnumerable<double[]> rankings = Search.Rankings(Posing.Pose(batch.Rows), execution);
            best = [.. rankings.Select((scores, k) => WithBatch(best.ElementAtOrDefault(k) ?? [], scores, batch))];
        }

        return best;
    }

    public override Witness[][] Merge(Witness[][] earlier, Witness[][] later) => earlier is [] ? later
        : later is [] ? earlier
        : [.. earlier.Zip(later, (first, second) => Highest([.. first, .. second]))];

    private Witness[] Highest(IEnumerable<Witness> inOrder) =>
        [.. inOrder.DistinctBy(each => each.Score).OrderByDescending(each => each.Score).Take(Search.Most)];

    [MethodImpl(Lanes.Hot)]
    private Witness[] WithBatch(Witness[] best, double[] scores, EncodedBatch batch)
    {
        List<Witness> candidates = [.. best];
        double least = best.Length == Search.Most ? best[^1].Score : double.NegativeInfinity;
        for (int row = 0; row < scores.Length; row++)
        {
            if (scores[row] > least)
            {
                candidates.Add(new(scores[row], batch.SourceIndex(row)));
            }
        }

        return Highest(candidates);
    }
}
