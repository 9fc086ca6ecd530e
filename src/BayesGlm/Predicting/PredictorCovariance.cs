namespace BayesGlm.Predicting;

/// <summary>
/// Takes the covariance of one row's predictors, in full and by rows. The worker's number picks a work space.
/// </summary>
internal delegate void RowCovariance(int worker, int row, ReadOnlySpan<double> covariance);

/// <summary>
/// The covariance of each row's linear predictors, x′Σx for each pair of them. Only a block of rows is held at a time.
/// </summary>
internal static class PredictorCovariance
{
    /// <summary>From the rows in working columns, and a covariance of the working coefficients.</summary>
    public static void ForEachRow(
        WorkingDesign design, double[] covariance, int predictors, Execution execution, RowCovariance visit)
    {
        if (design.Rows == 0)
        {
            return;
        }

        int size = predictors * design.Columns;
        double[][] tables = [.. Enumerable.Range(0, predictors).SelectMany(k => Enumerable.Range(0, k + 1), Table)];
        var pass = new BlockPass(VisitBlock, execution) { ScratchRows = tables.Length };
        pass.Over(new Batch(design, null, RowTotals.None));

        double[] Table(int k, int l)
        {
            double[] table = new double[design.Layout.TableLength];
            design.Layout.ToTable(covariance.AsSpan(((k * size) + l) * design.Columns), size, table);
            return table;
        }

        void VisitBlock(Block block, Span<double> _)
        {
            RowBlock forms = block.Terms;
            forms.MoveTo(block.Start, block.Count);
            for (int pair = 0; pair < tables.Length; pair++)
            {
                block.Design().QuadraticForms(tables[pair], forms.Scratch(pair));
            }

            double[] square = new double[predictors * predictors];
            for (int i = 0; i < block.Count; i++)
            {
                Unfold(forms, i, predictors, square);
                visit(block.Worker, block.Start + i, square);
            }
        }
    }

    /// <summary>The variance of a combination of one row's predictors.</summary>
    public static double VarianceOf(ReadOnlySpan<double> combination, ReadOnlySpan<double> covariance)
    {
        double variance = 0;
        for (int k = 0; k < combination.Length; k++)
        {
            variance += combination[k] * Vectors.Dot(combination, covariance[(k * combination.Length)..]);
        }

        return variance;
    }

    /// <summary>Fills a symmetric matrix from its lower triangle, which has a scratch row for each element.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void Unfold(RowBlock triangles, int row, int size, Span<double> square)
    {
        for (int k = 0, pair = 0; k < size; k++)
        {
            for (int l = 0; l <= k; l++, pair++)
            {
                square[(k * size) + l] = square[(l * size) + k] = triangles.Scratch(pair)[row];
            }
        }
    }
}
