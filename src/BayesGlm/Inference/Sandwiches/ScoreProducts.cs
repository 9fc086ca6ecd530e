using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Inference.Sandwiches;

/// <summary>The middle of a sandwich covariance: a sum of outer products of scores, in working coefficients.</summary>
/// <param name="rows">The rows. Any past the scores' end, such as a prior's points, have none.</param>
/// <param name="scores">For each predictor, the slope of each row's log-likelihood.</param>
/// <param name="execution">The threads.</param>
internal sealed class ScoreProducts(Batch rows, double[][] scores, Execution execution)
{
    private readonly ParameterBlock[] blocks = Parameters.Of(rows).Blocks;
    private readonly int size = Parameters.Of(rows).Size;
    private readonly double[] sum = new double[Parameters.Of(rows).Size * Parameters.Of(rows).Size];

    /// <summary>An empty sum, with the scores of a log posterior's data alone, at unit dispersion.</summary>
    public static ScoreProducts At(LogPosterior posterior, double[] point, Execution execution)
    {
        Batch data = posterior.Whole with { Responses = posterior.Whole.Observed };
        Func<RowBlock, Span<double>>[] readers =
            [.. data.Predictors.Select(Func<RowBlock, Span<double>> (_, k) => terms => terms.Score(k))];
        double[][] scores = PredictorPass.Collect(data, posterior.Density, point, execution, readers);
        return new(data, Array.ConvertAll(scores, values => values[..data.Observed.Rows]), execution);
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

    /// <summary>Adds a symmetric matrix, of which the lower triangle is given.</summary>
    public void Add(double[] matrix) => Vectors.AddScaled(sum, 1, matrix);

    /// <summary>Adds a multiple of the square of each group's total score.</summary>
    public void AddGroups(Grouping groups, Func<int, double> factorOf)
    {
        var total = new SparseSum(size);
        var room = new Entry[size];
        for (int group = 0; group < groups.Count; group++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            foreach (int row in groups[group])
            {
                for (int k = 0; k < scores.Length; k++)
                {
                    total.Add(rows.Predictors[k].Design.SparseRow(row, room), scores[k][row], blocks[k].Start);
                }
            }

            total.AddSquareTo(sum, factorOf(group));
            total.Clear();
        }
    }

    /// <summary>
    /// I⁻¹ × the sum × I⁻¹, in full and by rows, given the factor of I at unit dispersion. The sum is used up.
    /// </summary>
    public double[] Sandwich(IFactor information) => Sandwich(sum, information, execution);

    /// <summary>The same, given I⁻¹ itself.</summary>
    public double[] Sandwich(double[] inverse)
    {
        RowProducts.MirrorLower(sum, size);
        bool isSparse = sum.AsSpan().Count(0.0) > (1 - SparseSum.SparseShare) * sum.Length;
        double[] half = isSparse
            ? TimesSparseSum(inverse)
            : RowProducts.Of(inverse, sum, size, isSymmetric: false, execution);
        return RowProducts.Of(half, inverse, size, isSymmetric: true, execution);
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
    private double[] TimesSparseSum(double[] matrix)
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
