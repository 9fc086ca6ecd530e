namespace BayesGlm.Estimators.Bootstrap;

/// <summary>One draw's weights for a source, as plain data that does not grow with the rows.</summary>
/// <param name="Factors">The factor on each class of points.</param>
/// <param name="Key">That of the points' <see cref="NumberedVariates"/>; null if they have none.</param>
internal sealed record DrawnWeights(double[] Factors, ulong? Key);

/// <summary>How the points of any batch find their class.</summary>
/// <param name="Classes">What the classes are.</param>
/// <param name="Keys">Their keys, in ascending order.</param>
/// <param name="Numbers">The number of the class that has each key.</param>
internal sealed record ClassIndex(PointClasses Classes, long[] Keys, int[] Numbers);

/// <summary>Works out the multipliers of one batch's points, for any draw. Threads may share it.</summary>
internal sealed class BatchWeights
{
    private readonly NumberedVariates variates;
    private readonly DirichletMultipliers? withinRows;

    public BatchWeights(ClassIndex index, Likelihood data)
    {
        Support = Support.Of(data, index.Classes.Unit);
        Classes = Array.ConvertAll(
            index.Classes.KeysOf(data, Support), key => index.Numbers[Array.BinarySearch(index.Keys, key)]);
        variates = new(Support);
        withinRows = index.Classes.Unit == BootstrapUnit.TrialWithinRow ? Support.ByRow() : null;
    }

    public Support Support { get; }

    /// <summary>The class of each point.</summary>
    public int[] Classes { get; }

    /// <summary>Writes the multipliers, into room for at least so many.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] Fill(DrawnWeights weights, double[] room)
    {
        Span<double> multipliers = room.AsSpan(0, Support.Points);
        if (weights.Key is { } key)
        {
            variates.Fill(key, multipliers);
            withinRows?.Normalise(random: null, multipliers);
        }
        else
        {
            multipliers.Fill(1);
        }

        if (weights.Factors is [double only])
        {
            Vectors.Scale(multipliers, only);
            return room;
        }

        for (int point = 0; point < multipliers.Length; point++)
        {
            multipliers[point] *= weights.Factors[Classes[point]];
        }

        return room;
    }

    /// <summary>The batch's rows with a draw's totals.</summary>
    public Batch Reweight(Batch rows, DrawnWeights weights)
    {
        double[] multipliers = Fill(weights, new double[Support.Points]);
        RowTotals drawn = Support.Totals.Select(ofPoints =>
        {
            double[] ofRows = new double[rows.Rows];
            Support.AddAt(Support.Rows, multipliers, ofPoints, ofRows);
            return ofRows;
        });
        return rows with { Responses = drawn, Observed = drawn };
    }
}

/// <summary>Gives a source's rows the totals of one draw.</summary>
internal sealed record Reweighted(ClassIndex Index, DrawnWeights Weights) : DataChange
{
    public override Batch Apply(Batch rows, Likelihood data) => new BatchWeights(Index, data).Reweight(rows, Weights);
}
