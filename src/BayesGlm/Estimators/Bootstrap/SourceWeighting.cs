using BayesGlm.Model.Streaming;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// The multipliers that <see cref="Weighting"/> would give, for rows that lie in a source. A draw holds a factor for
/// each class of points. Where the points are too many to list, the classes are the clusters or the strata, and each
/// point works out a variate of its own.
/// </summary>
internal sealed class SourceWeighting : ReweightedUnits
{
    /// <summary>Beyond this many ties the points are reweighted one by one, with the same distribution.</summary>
    private const int MostTies = 1 << 18;

    private readonly Likelihood likelihood;
    private readonly DirichletMultipliers? ofClasses;
    private readonly int[] clusterOfClass;

    public SourceWeighting(Likelihood likelihood, BootstrapOptions options, Execution execution)
        : base(likelihood, new StreamedSurvey(likelihood, execution), options, execution)
    {
        this.likelihood = likelihood;
        (PointClasses kind, ClassCensus census) = Classify(execution);
        PointClass[] classes = census.Classes!;
        long[] keys = Array.ConvertAll(classes, each => each.Key);
        int[] numbers = [.. Enumerable.Range(0, keys.Length)];
        Array.Sort(keys, numbers);
        Index = new(kind, keys, numbers);

        int StratumOf(int number) => SurveyKey.StratumOf(classes[number].Cell);
        var cells = Grouping.By(classes.Length, number => classes[number].Cell);
        bool isWithinRows = Unit == BootstrapUnit.TrialWithinRow;
        ofClasses = isWithinRows && HasVariates ? null : ForPoints(
            Array.ConvertAll(classes, each => each.Count),
            Array.ConvertAll(classes, each => each.Weight),
            () => isWithinRows ? Grouping.By(classes.Length, number => classes[number].FirstRow) : cells,
            StratumOf);
        PointTally = isWithinRows ? census.WithinRows : ofClasses?.Tally;
        (OfClusters, clusterOfClass) = (ForClusters(Array.ConvertAll(cells.Firsts(), StratumOf)), cells.Numbers);
    }

    public ClassIndex Index { get; }

    private bool HasVariates => ReweightsPoints && Index.Classes.Kind == ClassKind.Cell;

    /// <summary>The weights of some draws, from their streams. It may take one pass, to total their variates.</summary>
    public DrawnWeights[] Draw(RandomStream[] streams, Execution execution)
    {
        double[]?[] shared = Array.ConvertAll(streams, random => OfClusters?.Draw(random));
        ulong[] keys = HasVariates ? Array.ConvertAll(streams, random => random.NextKey()) : [];
        double[] totals = HasVariates && ofClasses is not null
            ? likelihood.Sum(new VariateTotals(Index, keys, KeepsUnits), execution)
            : [];
        int classes = clusterOfClass.Length;
        return [.. streams.Select((random, draw) =>
        {
            double[] factors = ofClasses is null ? [.. Enumerable.Repeat(1.0, classes)]
                : HasVariates ? ofClasses.Normalisers(random, totals.AsSpan(draw * classes, classes))
                : ofClasses.Draw(random);
            if (shared[draw] is { } ofClusters)
            {
                TensorPrimitives.Multiply(factors, DesignMatrix.Gather(ofClusters, clusterOfClass), factors);
            }

            return new DrawnWeights(factors, HasVariates ? keys[draw] : null);
        })];
    }

    private (PointClasses Kind, ClassCensus Census) Classify(Execution execution)
    {
        (PointClasses Kind, ClassCensus Census) By(ClassKind kind, long most = int.MaxValue)
        {
            var classes = new PointClasses(Unit, kind, (int)most);
            return (classes, classes.Over(likelihood, execution));
        }

        var cells = By(ClassKind.Cell);
        long points = cells.Census.Points, mostTies = Math.Min(points / Weighting.TiesWorthMerging, MostTies);
        bool mayTie = Unit != BootstrapUnit.TrialWithinRow && DrawRows.MayMerge(likelihood.Model);
        return !ReweightsPoints ? cells
            : mayTie && By(ClassKind.Tie, mostTies) is { Census.Classes: not null } ties ? ties
            : points <= NumberedVariates.MostListed ? By(ClassKind.Point)
            : cells;
    }

    /// <summary>For each draw in turn, the sum in each class of its variates, times their units or weights.</summary>
    private sealed record VariateTotals(ClassIndex Index, ulong[] Keys, bool AreOfUnits) : DataSum
    {
        public override BatchContents Reads() => BatchContents.Responses;

        public override double[] Of(Likelihood rows, Execution execution)
        {
            var batch = new BatchWeights(Index, rows);
            double[] amounts = AreOfUnits ? batch.Support.Counts : batch.Support.Totals.Weights;
            int classes = Index.Keys.Length;
            double[] sums = new double[Keys.Length * classes];
            double[]?[] rooms = new double[execution.Threads][];
            execution.ForEach(Keys.Length, (worker, draw) =>
            {
                double[] variates = batch.Fill(new([1], Keys[draw]), rooms[worker] ??= new double[amounts.Length]);
                Support.AddAt(batch.Classes, variates, amounts, sums.AsSpan(draw * classes, classes));
            });
            return sums;
        }
    }
}
