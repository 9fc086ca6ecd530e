namespace BayesGlm.Inference.Sandwiches;

/// <summary>The middle of a sandwich covariance: a sum of outer products of scores, in working coefficients.</summary>
/// <param name="rows">The rows. Any past the scores' end, such as a prior's points, have none.</param>
/// <param name="scores">For each predictor, the slope of each row's log-likelihood.</param>
/// <param name="sum">The sum, to whose lower triangle they add. Several batches may share it.</param>
/// <param name="execution">The threads.</param>
internal sealed class ScoreProducts(Batch rows, double[][] scores, double[] sum, Execution execution)
{
    private readonly ParameterBlock[] blocks = Parameters.Of(rows).Blocks;
    private readonly int size = Parameters.Of(rows).Size;
    private readonly SparseSum total = new(Parameters.Of(rows).Size);
    private readonly Entry[] room = new Entry[Parameters.Of(rows).Size];

    /// <summary>With the scores of the data alone, at unit dispersion.</summary>
    public static ScoreProducts At(Batch rows, RowDensity density, double[] point, double[] sum, Execution execution)
    {
        Batch data = rows with { Responses = rows.Observed };
        Func<RowBlock, Span<double>>[] readers =
            [.. data.Predictors.Select(Func<RowBlock, Span<double>> (_, k) => terms => terms.Score(k))];
        double[][] scores = PredictorPass.Collect(data, density, point, execution, readers);
        return new(data, Array.ConvertAll(scores, values => values[..data.Observed.Rows]), sum, execution);
    }

    /// <summary>Turns a matrix, of which the lower triangle is given, into I⁻¹ × itself × I⁻¹.</summary>
    public static double[] Sandwich(double[] middle, IFactor information, Execution execution)
    {
        int size = information.Size;
        RowProducts.MirrorLower(middle, size);
        SolveRows();
        RowProducts.Transpose(middle, size);
        SolveRows();
        return middle;

        void SolveRows() => execution.ForEach(size, (_, i) => information.Solve(middle.AsSpan(i * size, size)));
    }

    /// <summary>The same, given I⁻¹ itself. The matrix is used up.</summary>
    public static double[] Sandwich(double[] middle, double[] inverse, int size, Execution execution)
    {
        RowProducts.MirrorLower(middle, size);
        bool isSparse = middle.AsSpan().Count(0.0) > (1 - SparseSum.SparseShare) * middle.Length;
        double[] half = isSparse
            ? TimesSparse(inverse, middle, size, execution)
            : RowProducts.Of(inverse, middle, size, isSymmetric: false, execution);
        return RowProducts.Of(half, inverse, size, isSymmetric: true, execution);
    }

    /// <summary>Adds a multiple of the square of each row's score.</summary>
    public void AddRows(Func<int, double> factorOf)
    {
        double[] factors = [.. Enumerable.Range(0, scores[0].Length).Select(factorOf)];
        AddRows((row, k, l) => factors[row] * scores[k][row] * scores[l][row]);
    }

    /// <summary>Adds, for each row and pair of predictors, a product of their scores or its expectation.</summary>
    public void AddRows(Func<int, int, int, double> productOf)
    {
        WorkingDesign design = rows.Joined();
        double[] weights = new double[design.Rows];
        for (int k = 0; k < scores.Length; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                for (int row = 0; row < scores[k].Length; row++)
                {
                    weights[row] = productOf(row, k, l);
                }

                if (weights.AsSpan().ContainsAnyExcept(0))
                {
                    AddBlock(blocks[k], blocks[l], design.Gram(weights, execution), design.Columns);
                }
            }
        }
    }

    /// <summary>Adds a multiple of the square of each group's total score.</summary>
    public void AddGroups(Grouping groups, double factor)
    {
        for (int group = 0; group < groups.Count; group++)
        {
            TotalOf(groups[group]).AddSquareTo(sum, factor);
        }
    }

    /// <summary>The total score of some rows, which lasts until the next is asked for.</summary>
    public SparseSum TotalOf(ReadOnlySpan<int> group)
    {
        execution.Cancellation.ThrowIfCancellationRequested();
        total.Clear();
        foreach (int row in group)
        {
            for (int k = 0; k < scores.Length; k++)
            {
                total.Add(rows.Predictors[k].Design.SparseRow(row, room), scores[k][row], blocks[k].Start);
            }
        }

        return total;
    }

    /// <summary>Adds the products of two predictors' columns, from those of all the columns.</summary>
    private void AddBlock(ParameterBlock down, ParameterBlock across, double[] gram, int columns)
    {
        int FirstOf(ParameterBlock block) => block.IsStacked ? block.Start : 0;
        for (int j = 0; j < down.Length; j++)
        {
            Span<double> row = sum.AsSpan(((down.Start + j) * size) + across.Start, across.Length);
            Vectors.AddScaled(row, 1, gram.AsSpan(((FirstOf(down) + j) * columns) + FirstOf(across)));
        }
    }

    /// <summary>A wide factor's levels do not meet one another, so most of the sum is 0.</summary>
    private static double[] TimesSparse(double[] matrix, double[] sum, int size, Execution execution)
    {
        Entry[][] rows = [.. Enumerable.Range(0, size).Select(i => Basis.Sparse(sum.AsSpan(i * size, size)))];
        execution.ForEach(size, (_, i) =>
        {
            for (int j = 0; j < size; j++)
            {
                sum[(i * size) + j] = Entry.Dot(rows[j], matrix.AsSpan(i * size, size));
            }
        });
        return sum;
    }
}
