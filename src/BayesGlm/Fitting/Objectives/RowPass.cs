using System.Runtime.CompilerServices;
using BayesGlm.Design;
using BayesGlm.Families.Densities;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Fitting.Objectives;

/// <summary>Adds the share of one block, whose predictors are filled in, to the sums.</summary>
internal delegate void RowWork(DesignBlock x, RowBlock rows, Span<double> sums);

/// <summary>
/// Passes over the rows at a point, handing on each block's predictors while its part of X is still in cache.
/// A point holds the coefficients of each predictor in turn, and then the extras.
/// </summary>
internal sealed class RowPass
{
    private readonly WorkingDesign design;
    private readonly RowTerms terms;
    private readonly BlockPredictors predictors;
    private readonly BlockSweep sweep;
    private readonly RowBlock?[] blocks;
    private readonly BlockWork visit;
    private RowWork? work;

    public RowPass(WorkingDesign design, RowTerms terms, double[]? offset, int mostSums, Execution execution)
    {
        (this.design, this.terms, predictors) = (design, terms, new(design, terms, offset));
        sweep = new(design, mostSums, execution);
        blocks = new RowBlock[sweep.Workers];
        visit = Visit;
    }

    /// <summary>Results for every row: the work computes a block, and the reader picks each result from it.</summary>
    public static double[][] Collect(
        WorkingDesign design, RowTerms terms, double[]? offset, ReadOnlySpan<double> point, Execution execution, Action<RowBlock> compute, params Func<RowBlock, Span<double>>[] readers)
    {
        double[][] results = Array.ConvertAll(readers, _ => GC.AllocateUninitializedArray<double>(design.Rows));
        new RowPass(design, terms, offset, 0, execution).Run(point, 0, (_, rows, _) =>
        {
            compute(rows);
            for (int r = 0; r < readers.Length; r++)
            {
                readers[r](rows)[..rows.Count].CopyTo(results[r].AsSpan(rows.Start));
            }
        });
        return results;
    }

    /// <summary>The sums last until the next pass. A stride above 1 visits only a sample of the blocks.</summary>
    [MethodImpl(Lanes.Hot)]
    public Span<double> Run(ReadOnlySpan<double> point, int length, RowWork blockWork, int stride = 1)
    {
        predictors.MoveTo(point);
        work = blockWork;
        return sweep.Run(visit, length, stride);
    }

    [MethodImpl(Lanes.Hot)]
    private void Visit(DesignBlock x, int worker, Span<double> sums)
    {
        RowBlock rows = blocks[worker] ??= new(design.BlockRows, terms.Predictors + terms.Extras, terms.ScratchRows);
        predictors.Fill(x, rows);
        work!(x, rows, sums);
    }
}
