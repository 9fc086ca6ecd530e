using BayesGlm.Data.Streaming;

namespace BayesGlm.Model.Learning;

/// <summary>
/// Finds rows that tell a grouping factor's effects apart where a sample does not: for each column one that differs
/// from the others of its level, and enough to span the columns.
/// </summary>
/// <param name="Request">The formula, with complete lessons.</param>
/// <param name="Model">The model.</param>
/// <param name="Group">The place of the factor.</param>
/// <param name="ByLevel">For each column, its value in one row of each level.</param>
/// <param name="Sizes">The greatest size of each column.</param>
internal sealed record EffectsJob(
    FormulaRequest Request, ModelSpecification Model, int Group, double[][] ByLevel, double[] Sizes) : Job<long[]>
{
    private const double Dependent = 1e-11;

    /// <summary>Null if the sample leaves no doubt.</summary>
    public static EffectsJob? For(FormulaRequest request, Likelihood sample, int group)
    {
        GroupFactor factor = sample.Data.Groups[group];
        bool IsConstant(int j) => factor.Columns[j] is not null && GroupChecks.IsConstantWithinLevels(factor, j);
        if (!Enumerable.Range(0, factor.Width).Any(IsConstant)
            && EffectBasis.Of(factor.Columns, factor.Levels.Length) is not null)
        {
            return null;
        }

        double[] ByLevel(double[]? column)
        {
            double[] values = new double[factor.LevelCount];
            for (int row = 0; row < factor.Levels.Length; row++)
            {
                values[factor.Levels[row]] = column?[row] ?? 1;
            }

            return values;
        }

        double Size(double[]? column) => Vectors.Largest(column) is > 0 and double size ? size : 1;
        return new(request, sample.Model, group, [.. factor.Columns.Select(ByLevel)], [.. factor.Columns.Select(Size)]);
    }

    public override long[] Run(HeldPartition partition, Execution execution)
    {
        List<long> found = [];
        List<double[]> span = [];
        bool[] varies = new bool[Sizes.Length];
        double[] values = new double[Sizes.Length];
        foreach (TableBatch batch in partition.Table.Batches(execution))
        {
            using IDisposable naming = batch.NamingRows();
            RowSelection rows = Request.Read(batch.Rows).Rows;
            GroupFactor factor = Model.Groups[Group].Encode(batch.Rows, rows.Unused(batch.Rows.RowCount)).Factor;
            foreach (int row in Enumerable.Range(0, rows.Count).Select(rows.SourceIndex))
            {
                factor.CopyRow(row, values);
                bool isNew = false;
                for (int j = 0; j < values.Length; j++)
                {
                    bool differs = values[j] != ByLevel[j][factor.Levels[row]];
                    (isNew, varies[j]) = (isNew || (differs && !varies[j]), varies[j] || differs);
                }

                if ((span.Count < values.Length && Widens(span, values)) || isNew)
                {
                    found.Add(batch.FirstRow + row);
                }
            }
        }

        return [.. found];
    }

    public override long[] Merge(long[] earlier, long[] later) => [.. earlier, .. later];

    /// <summary>Adds to an orthonormal basis what a row has outside it, if anything. The row is changed.</summary>
    private bool Widens(List<double[]> span, double[] row)
    {
        TensorPrimitives.Divide(row, Sizes, row);
        double size = Vectors.Norm(row);
        for (int round = 0; round < 2 * span.Count; round++)
        {
            double[] axis = span[round % span.Count];
            Vectors.AddScaled(row, -Vectors.Dot(axis, row), axis);
        }

        double rest = Vectors.Norm(row);
        if (rest > Dependent * size)
        {
            span.Add([.. row.Select(value => value / rest)]);
        }

        return rest > Dependent * size;
    }
}
