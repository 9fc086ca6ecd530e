using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Search;

/// <summary>On large data, a fit to a sample of the rows replaces the first and dearest steps.</summary>
internal static class SampleStart
{
    /// <summary>
    /// A fit to this many rows for each coefficient is within a few per cent of the full one, curvature included.
    /// </summary>
    private const int RowsPerCoefficient = 1000;

    /// <summary>A sample of a greater share of the rows would save nothing.</summary>
    private const int LeastStride = 6;

    /// <summary>A sample of this share costs little, and the larger it is, the fewer passes follow.</summary>
    private const int MostStride = 20;

    /// <summary>A sample of fewer blocks could miss what rows in order have in common.</summary>
    private const int LeastBlocks = 16;

    /// <summary>The sample takes one block in so many; 1 where there is to be none.</summary>
    public static int StrideFor(LogPosterior posterior)
    {
        long rowsEach = posterior.Rows.Count / Math.Max(posterior.Size, 1);
        long blockRows = posterior.Rows.Shape.Design.BlockRows;
        long blocks = (posterior.Rows.Count + blockRows - 1) / blockRows;
        long wanted = Math.Clamp(rowsEach / RowsPerCoefficient, LeastStride, MostStride);
        long stride = Math.Min(wanted, blocks / LeastBlocks);
        bool isLarge = stride >= LeastStride && rowsEach >= RowsPerCoefficient && posterior.Basis.Columns > 1;
        return isLarge && posterior.Family.IsConcave && !posterior.Family.MeanFunction.IsBounded ? (int)stride : 1;
    }

    /// <summary>A better start with the curvature there, or else the given start.</summary>
    public static (double[] Point, IFactor? Curvature) From(
        LogPosterior posterior, double[] start, StoppingRule stop, Execution execution)
    {
        int stride = StrideFor(posterior);
        if (stride == 1)
        {
            return (start, null);
        }

        var sample = new RowSum(posterior.Rows, posterior.Density, execution) { Stride = stride };
        LogPosterior plain = posterior with { Prior = posterior.Prior.WithoutRows };
        StoppingRule rough = stop.Roughly(maxIterations: 12) with { Patience = 3 };

        // The sample's maximum misses the true one by about this decrement, so a nearer approach would be wasted.
        double miss = posterior.Family.Definition.HasUnitDispersion ? (double)posterior.Size * stride : 0;
        var newton = new Newton(
            plain.Objective(sample, execution), rough with { EnoughDecrement = miss }, execution, posterior.Held);
        if (newton.Maximise(start) != Outcome.Converged || newton.Factor.IsIllConditioned)
        {
            return (start, null);
        }

        if (!posterior.Prior.ReadsRows)
        {
            return (newton.Point, newton.Factor);
        }

        // Terms that read the rows make a step several times dearer. Their slope is small and hardly changes, so the
        // sample's stands in for it until the climb is all but done.
        double[] slope = posterior.Objective(sample, execution).At(newton.Current.Point).Gradient;
        Vectors.AddScaled(slope, -1, newton.Current.Gradient);
        var tilted = new Objective(plain.Objective(execution), [at => Tilt(at, slope)]);
        StoppingRule near = rough with { Tolerance = Math.Sqrt(stop.Tolerance) };
        var onAll = new Newton(tilted, near, execution, posterior.Held, CurvaturePolicy.Reused(rough.MaxIterations));
        bool isNearer = onAll.Maximise(newton.Point, newton.Factor) == Outcome.Converged;
        return (isNearer ? onAll.Point : newton.Point, newton.Factor);
    }

    private static void Tilt(Evaluation at, double[] slope)
    {
        at.Value += Vectors.Dot(slope, at.Point);
        Vectors.AddScaled(at.Gradient, 1, slope);
    }
}
