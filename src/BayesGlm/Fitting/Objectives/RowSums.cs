using System.Runtime.CompilerServices;
using BayesGlm.Design;
using BayesGlm.Families.Densities;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Fitting.Objectives;

/// <summary>
/// Turns row terms into an objective's value, gradient and curvature: block by block into one span of sums, and from
/// there into an evaluation. The span holds four totals, then each score's products, then each curvature's.
/// </summary>
internal sealed class RowSums
{
    private const int ValueAt = 0, MagnitudeAt = 1, DevianceAt = 2, PearsonAt = 3;

    private readonly SlotLayout layout;
    private readonly int predictors, all;
    private readonly int[] scoreStarts;
    private readonly int[][] curvatureStarts;
    private readonly int lengthWithoutCurvature, fullLength;

    public RowSums(SlotLayout layout, RowTerms terms)
    {
        (this.layout, predictors, all) = (layout, terms.Predictors, terms.Predictors + terms.Extras);
        int used = Lanes.Widest;
        int Reserve(int length) => (used = checked(used + Lanes.Pad(length))) - Lanes.Pad(length);
        int LengthOf(int k) => k < predictors ? layout.Slots : 1;
        scoreStarts = [.. Enumerable.Range(0, all).Select(k => Reserve(LengthOf(k)))];
        lengthWithoutCurvature = used;
        curvatureStarts = [.. Enumerable.Range(0, all).Select(k => Enumerable.Range(0, k + 1).Select(l => Reserve(k < predictors ? layout.TableLength : LengthOf(l))).ToArray())];
        fullLength = used;
    }

    public int Size => StartOf(all);

    public int Length(Derivatives kind) => kind == Derivatives.Gradient ? lengthWithoutCurvature : fullLength;

    public static void AddMisfit(RowBlock rows, Span<double> sums)
    {
        sums[DevianceAt] += Vectors.Sum(rows.Deviance[..rows.Count]);
        sums[PearsonAt] += Vectors.Sum(rows.Pearson[..rows.Count]);
    }

    [MethodImpl(Lanes.Hot)]
    public void Add(DesignBlock x, RowBlock rows, Derivatives kind, Span<double> sums)
    {
        WorkMeter.Current?.CountEvaluations(x.Count, kind != Derivatives.Gradient);
        AddScores(x, rows, sums);
        (double value, double magnitude) = TileKernels.Best.Tally(rows.Trimmed(rows.Value), rows.Score(0), rows.Predictor(0));
        sums[ValueAt] += value;
        sums[MagnitudeAt] += magnitude;
        for (int k = 0; k < all && kind != Derivatives.Gradient; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                Span<double> weights = rows.Trimmed(rows.Curvature(k, l)), target = sums[curvatureStarts[k][l]..];
                if (k < predictors)
                {
                    x.AddGram(weights, target);
                }
                else
                {
                    AddProducts(x, l, weights, target);
                }
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void AddScores(DesignBlock x, RowBlock rows, Span<double> sums)
    {
        for (int k = 0; k < all; k++)
        {
            AddProducts(x, k, rows.Trimmed(rows.Score(k)), sums[scoreStarts[k]..]);
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void Read(ReadOnlySpan<double> sums, Evaluation at)
    {
        (at.Value, at.Magnitude, at.Deviance, at.Pearson) = (sums[ValueAt], sums[MagnitudeAt], sums[DevianceAt], sums[PearsonAt]);
        ReadScores(sums, at.Gradient);
        if (at.Kind == Derivatives.Gradient)
        {
            return;
        }

        at.Matrix.AsSpan().Clear();
        for (int k = 0; k < all; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                Span<double> corner = at.Matrix.AsSpan((StartOf(k) * Size) + StartOf(l));
                if (k < predictors)
                {
                    layout.AddToMatrix(sums[curvatureStarts[k][l]..], corner, Size);
                }
                else
                {
                    ReadProducts(l, sums[curvatureStarts[k][l]..], corner);
                }
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void ReadScores(ReadOnlySpan<double> sums, Span<double> gradient)
    {
        for (int k = 0; k < all; k++)
        {
            ReadProducts(k, sums[scoreStarts[k]..], gradient[StartOf(k)..]);
        }
    }

    private int StartOf(int k) => (Math.Min(k, predictors) * layout.Columns) + Math.Max(k - predictors, 0);

    /// <summary>The products with the columns of predictor k: X, or for an extra a column of ones.</summary>
    private void AddProducts(DesignBlock x, int k, Span<double> values, Span<double> target)
    {
        if (k < predictors)
        {
            x.AddTransposed(values, target);
        }
        else
        {
            target[0] += Vectors.Sum(values);
        }
    }

    private void ReadProducts(int k, ReadOnlySpan<double> products, Span<double> target)
    {
        if (k < predictors)
        {
            layout.FromSlots(products, target);
        }
        else
        {
            target[0] = products[0];
        }
    }
}
