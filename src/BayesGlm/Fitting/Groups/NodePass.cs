namespace BayesGlm.Fitting.Groups;

/// <summary>The passes of <see cref="Quadrature"/>, which meet each row at every node of its level.</summary>
/// <param name="point">The mode.</param>
/// <param name="density">The density of a row.</param>
/// <param name="layout">Where the scores lie among the sums.</param>
/// <param name="shifts">For each node and level, its distance from the mode.</param>
/// <param name="execution">Threads and cancellation.</param>
internal sealed class NodePass(
    GroupedPoint point, RowDensity density, SumLayout layout, double[][] shifts, Execution execution)
    : PortablePass(execution)
{
    /// <summary>Null in a pass by level.</summary>
    private double[][]? nodeShares;

    private int Levels => shifts[0].Length;

    /// <summary>For each node, the levels' log-likelihoods and then their slopes.</summary>
    public Span<double> ByLevel(IRows rows)
    {
        nodeShares = null;
        return Run(rows, checked(2 * shifts.Length * Levels));
    }

    /// <summary>The scores, averaged over the nodes by their shares in each level's integral.</summary>
    public Span<double> Scores(IRows rows, double[][] shares)
    {
        nodeShares = shares;
        return Run(rows, layout.Length(Derivatives.Gradient));
    }

    public override void AddBlock(Block block, Span<double> sums)
    {
        if (nodeShares is null)
        {
            AddByLevel(block, sums);
        }
        else
        {
            AddScores(block, nodeShares, sums);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void AddByLevel(Block block, Span<double> sums)
    {
        point.Predict(block).Predictor(0).CopyTo(point.Spare(block, 0));
        ReadOnlySpan<int> ofRows = point.Levels(block, 0);
        for (int n = 0; n < shifts.Length; n++)
        {
            RowBlock terms = AtNode(block, n);
            CellKernels.Scatter(ofRows, terms.Value, sums[(2 * n * Levels)..]);
            Span<double> slopes = sums[(((2 * n) + 1) * Levels)..];
            CellKernels.ScatterProducts(ofRows, point.Column(block, 0), terms.Score(0), slopes);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void AddScores(Block block, double[][] shares, Span<double> sums)
    {
        RowBlock terms = point.Predict(block);
        terms.Predictor(0).CopyTo(point.Spare(block, 0));
        ReadOnlySpan<int> ofRows = point.Levels(block, 0);
        for (int k = 0; k < terms.Predictors; k++)
        {
            point.Spare(block, k + 1).Clear();
        }

        for (int n = 0; n < shifts.Length; n++)
        {
            terms = AtNode(block, n);
            for (int k = 0; k < terms.Predictors; k++)
            {
                Span<double> scores = terms.Score(k), mean = point.Spare(block, k + 1);
                for (int i = 0; i < ofRows.Length; i++)
                {
                    double share = shares[n][ofRows[i]];
                    mean[i] += share == 0 ? 0 : share * scores[i];
                }
            }
        }

        for (int k = 0; k < terms.Predictors; k++)
        {
            point.Spare(block, k + 1).CopyTo(terms.Score(k));
        }

        layout.AddScores(block, terms, sums);
    }

    [MethodImpl(Lanes.Hot)]
    private RowBlock AtNode(Block block, int node)
    {
        Span<double> predictor = block.Terms.Predictor(0);
        point.Spare(block, 0).CopyTo(predictor);
        CellKernels.Gather(point.Levels(block, 0), point.Column(block, 0)[..block.Count], shifts[node], predictor);
        density.Evaluate(block.Terms, Derivatives.Gradient);
        return block.Counted(Derivatives.Gradient);
    }
}
