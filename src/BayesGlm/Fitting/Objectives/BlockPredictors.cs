using System.Runtime.CompilerServices;
using BayesGlm.Design;
using BayesGlm.Families.Densities;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Fitting.Objectives;

/// <summary>A point in the form that gives any block's predictors. It holds the coefficients of each predictor in turn, and then the extras.</summary>
internal sealed class BlockPredictors(WorkingDesign design, RowTerms terms, double[]? offset)
{
    private readonly double[][] slots = [.. Enumerable.Range(0, terms.Predictors).Select(_ => new double[design.Layout.Slots])];
    private readonly double[] extras = new double[terms.Extras];

    [MethodImpl(Lanes.Hot)]
    public void MoveTo(ReadOnlySpan<double> point)
    {
        for (int k = 0; k < slots.Length; k++)
        {
            design.Layout.ToSlots(point[(k * design.Columns)..], slots[k]);
        }

        point[(slots.Length * design.Columns)..].CopyTo(extras);
    }

    /// <summary>Moves the rows to the block, and writes their predictors.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Fill(DesignBlock x, RowBlock rows)
    {
        rows.MoveTo(x.Start, x.Count);
        for (int k = 0; k < slots.Length; k++)
        {
            Span<double> predictor = rows.Predictor(k);
            predictor.Clear();
            offset?.AsSpan(x.Start, x.Count).CopyTo(predictor);
            x.AddProduct(slots[k], predictor);
            rows.Trimmed(predictor);
        }

        for (int e = 0; e < extras.Length; e++)
        {
            Vectors.Fill(rows.Predictor(slots.Length + e), extras[e]);
        }
    }
}
