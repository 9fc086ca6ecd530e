using System.Runtime.CompilerServices;
using BayesGlm.Design;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Predicting;

/// <summary>Takes the covariance of one row's predictors, in full and by rows. The worker's number picks a work space.</summary>
internal delegate void RowCovariance(int worker, int row, ReadOnlySpan<double> covariance);

/// <summary>The covariance of each row's linear predictors, x′Σx for each pair of them. Only a block of rows is held at a time.</summary>
internal static class PredictorCovariance
{
    /// <summary>From the rows in working columns, and a covariance of the working coefficients.</summary>
    public static void ForEachRow(WorkingDesign design, double[] covariance, int predictors, Execution execution, RowCovariance visit)
    {
        if (design.Rows == 0)
        {
            return;
        }

        int size = predictors * design.Columns, stride = design.BlockRows + Lanes.Widest;
        double[][] tables = [.. from k in Enumerable.Range(0, predictors) from l in Enumerable.Range(0, k + 1) select Table(k, l)];
        var sweep = new BlockSweep(design, 0, execution);
        var spaces = new (double[] Forms, double[] Square)?[sweep.Workers];
        sweep.Run(VisitBlock, 0);

        double[] Table(int k, int l)
        {
            double[] table = new double[design.Layout.TableLength];
            design.Layout.ToTable(covariance.AsSpan(((k * size) + l) * design.Columns), size, table);
            return table;
        }

        void VisitBlock(DesignBlock block, int worker, Span<double> _)
        {
            spaces[worker] ??= (new double[tables.Length * stride], new double[predictors * predictors]);
            (double[] forms, double[] square) = spaces[worker]!.Value;
            for (int pair = 0; pair < tables.Length; pair++)
            {
                block.QuadraticForms(tables[pair], forms.AsSpan(pair * stride, block.Padded));
            }

            for (int i = 0; i < block.Count; i++)
            {
                Unfold(forms.AsSpan(i), stride, predictors, square);
                visit(worker, block.Start + i, square);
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

    /// <summary>Writes a symmetric matrix in full from its lower triangle, whose elements are a stride apart.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void Unfold(ReadOnlySpan<double> triangle, int stride, int size, Span<double> square)
    {
        for (int k = 0, at = 0; k < size; k++)
        {
            for (int l = 0; l <= k; l++, at += stride)
            {
                square[(k * size) + l] = square[(l * size) + k] = triangle[at];
            }
        }
    }
}
