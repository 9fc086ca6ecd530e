using System.Runtime.CompilerServices;
using BayesGlm.Design;
using BayesGlm.Families;
using BayesGlm.Families.Curves;
using BayesGlm.Numerics;

namespace BayesGlm.Predicting;

/// <summary>The means of some rows, or their probabilities of one category, with their slopes. It is one thread's work space.</summary>
internal sealed class RowMeans
{
    private const int Batch = 32 * Lanes.Widest;

    private readonly GlmFit fit;
    private readonly int? category;
    private readonly Curve[] toMean;

    public RowMeans(GlmFit fit, int? category, int rows)
    {
        (this.fit, this.category) = (fit, category);
        toMean = category is null ? CurveRoutes.ToMean(fit.Family.Link, fit.Family.VarianceFunction, MeanScale.Plain) : [];
        Means = new double[rows];
        Slopes = [.. Enumerable.Range(0, fit.Family.Predictors).Select(_ => new double[rows])];
    }

    public double[] Means { get; }

    /// <summary>For each predictor, the slope of each row's mean. It is 0 at the limit of separated data.</summary>
    public double[][] Slopes { get; }

    /// <summary>Whether every row is at such a limit.</summary>
    public bool AreAtLimit { get; private set; }

    /// <summary>Computes the means and slopes. Given speeds of the predictors, it replaces them by how fast the slopes then change.</summary>
    public void Evaluate(PredictionRows rows, double[][]? speeds = null)
    {
        for (int k = 0; k < Slopes.Length; k++)
        {
            fit.Predictor.FinitePart(rows, k, Slopes[k]);
        }

        if (category is int h)
        {
            OfCategory(rows.Design, h, speeds);
        }
        else
        {
            fit.Predictor.Limits?.Apply(rows.Design, Slopes[0]);
            OfSingleMean(speeds?[0]);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void OfSingleMean(double[]? speeds)
    {
        Span<double> linear = stackalloc double[Batch], means = stackalloc double[Batch];
        Span<double> slopes = stackalloc double[Batch], bends = stackalloc double[Batch];
        int atLimit = 0;
        for (int start = 0; start < Means.Length; start += Batch)
        {
            int count = Math.Min(Batch, Means.Length - start), padded = Lanes.Pad(count);
            Span<double> own = Slopes[0].AsSpan(start, count);
            own.CopyTo(linear);
            Curve.Compose(toMean, linear[..padded], means[..padded], slopes[..padded], bends[..padded]);
            for (int i = 0; i < own.Length; i++)
            {
                if (!(Math.Abs(own[i]) < MeanFunction.InfinityStandIn))
                {
                    (means[i], slopes[i], bends[i]) = fit.Family.MeanFunction.At(own[i]);
                    atLimit += double.IsInfinity(own[i]) ? 1 : 0;
                    (slopes[i], bends[i]) = double.IsInfinity(own[i]) && double.IsFinite(means[i]) ? (0, 0) : (slopes[i], bends[i]);
                }
            }

            means[..count].CopyTo(Means.AsSpan(start));
            slopes[..count].CopyTo(own);
            for (int i = 0; i < count && speeds is not null; i++)
            {
                speeds[start + i] *= bends[i];
            }
        }

        AreAtLimit = atLimit == Means.Length && fit.Predictor.Limits is not null;
    }

    /// <summary>With g the slopes of log p(h) and d the speeds, slope k is p(h) g(k), and it changes at p(h) (g(k) g·d − p(k) (d(k) − p·d)).</summary>
    private void OfCategory(DesignMatrix design, int h, double[][]? speeds)
    {
        double[] p = new double[Slopes.Length + 1], g = new double[Slopes.Length], d = new double[Slopes.Length];
        var room = new Entry[design.MostEntries];
        AreAtLimit = fit.Predictor.Limits is not null;
        for (int i = 0; i < Means.Length; i++)
        {
            p[0] = 0;
            for (int k = 0; k < g.Length; k++)
            {
                (p[k + 1], d[k]) = (Slopes[k][i], speeds?[k][i] ?? 0);
            }

            fit.Predictor.Limits?.Apply(design.SparseRow(i, room), p);
            Predictor.Softmax(p);
            Predictions.LogProbabilitySlopes(p, h, g);
            Means[i] = p[h];
            AreAtLimit &= p[h] is 0 or 1;
            double own = Vectors.Dot(g, d), common = Vectors.Dot(d, p.AsSpan(1));
            for (int k = 0; k < g.Length; k++)
            {
                Slopes[k][i] = p[h] * g[k];
                speeds?[k][i] = p[h] * ((g[k] * own) - (p[k + 1] * (d[k] - common)));
            }
        }
    }
}
