using System.Runtime.InteropServices;
using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Smooths;
using BayesGlm.Inference.Smooths;

namespace BayesGlm.Inference.Building;

/// <summary>
/// Looks for a shape that a smooth has too few knots to follow. The rows' scores are summed in bins that are finer than
/// the knots, and those sums are tested against their variances.
/// </summary>
internal static class BasisCheck
{
    private const double Significance = 0.001;

    /// <summary>The bins between two knots, for a smooth of one variable and for one of two.</summary>
    private const int BinsOfCurve = 4, BinsOfSurface = 2;

    /// <summary>A warning for each smooth that fails.</summary>
    /// <param name="likelihood">The model and its rows.</param>
    /// <param name="fit">Its fit.</param>
    /// <param name="rows">Its rows at unit dispersion, with any group effects in their offsets.</param>
    /// <param name="execution">Threads and cancellation.</param>
    public static IEnumerable<string> Warnings(Likelihood likelihood, FitState fit, IRows rows, Execution execution)
    {
        double[] sums = likelihood.Sum(rows, new BinSums(fit.Model.Family, fit.Estimates.Point), execution);
        Bin[] all = MemoryMarshal.Cast<double, Bin>(sums).ToArray();
        double dispersion = Math.Max(fit.Dispersion, fit.Pearson / fit.ResidualDegreesOfFreedom);
        int end = 0;
        foreach ((EncodedSmooth smooth, SmoothEstimates estimates) in fit.Model.Encoding.Smooths.Zip(fit.Smooths))
        {
            Range own = end..(end += CountOfBins(EdgesOf(smooth.Basis)));
            Bin[] bins = Array.FindAll(all[own], bin => bin.Information > 0);
            double statistic = bins.Sum(bin => bin.Misfit(dispersion));
            double freedom = bins.Length - estimates.Freedom - 1;
            if (freedom >= 1 && Tails.ChiSquareUpper(statistic, freedom) < Significance)
            {
                string knots = string.Join(" and ", smooth.Basis.Margins.Select(margin => margin.KnotCount));
                yield return $"The residuals follow a pattern along {Quoted.Text(smooth.Name)}, which its k of "
                    + $"{knots} may be too small to follow. Double k, and see if the curve changes.";
            }
        }
    }

    /// <summary>What multiplies the smooth in each row: its columns in the design over those of its basis.</summary>
    private static double[] Multiplier(EncodedSmooth smooth, double[][] values, DesignMatrix design)
    {
        double[] products = new double[design.Rows], squares = new double[design.Rows];
        foreach ((double[] own, int column) in smooth.Basis.At(values).Zip(smooth.Columns))
        {
            TensorPrimitives.MultiplyAdd<double>(own, design.ColumnAt(column)!, products, products);
            TensorPrimitives.MultiplyAdd<double>(own, own, squares, squares);
        }

        TensorPrimitives.Divide<double>(products, squares, products);
        return products;
    }

    [MethodImpl(Lanes.Hot)]
    private static Bin[] Bins(
        SmoothBasis basis,
        double[][] values,
        double[]? multiplier,
        double[][] terms,
        double[]? counts,
        Execution execution)
    {
        double[][] edges = EdgesOf(basis);
        var bins = new Bin[CountOfBins(edges)];
        int[] places = Places(edges, values, execution);
        (double[] scores, double[] information) = (terms[0], terms[1]);
        for (int row = 0; row < places.Length; row++)
        {
            ref Bin bin = ref bins[places[row]];
            double factor = multiplier?[row] ?? 1, score = factor * scores[row];
            bin.Score += score;
            bin.Squares += score * score / (counts?[row] ?? 1);
            bin.Information += factor * factor * information[row];
        }

        return bins;
    }

    /// <summary>The bin of each row.</summary>
    private static int[] Places(double[][] edges, double[][] values, Execution execution)
    {
        int[] places = new int[values[0].Length];
        execution.ForEachRun(places.Length, places.Length, [MethodImpl(Lanes.Hot)] (first, end) =>
        {
            foreach ((double[] own, double[] variable) in edges.Zip(values))
            {
                for (int row = first; row < end; row++)
                {
                    places[row] = (places[row] * own.Length) + SortedValues.PieceOf(own, variable[row]);
                }
            }
        });
        return places;
    }

    private static int CountOfBins(double[][] edges) => edges.Aggregate(1, (all, own) => all * own.Length);

    private static double[][] EdgesOf(SmoothBasis basis) => Array.ConvertAll(
        basis.Splines, splines => Edges(splines.Knots, basis.Splines.Length == 1 ? BinsOfCurve : BinsOfSurface));

    private static double[] Edges(double[] knots, int between) =>
        [.. from gap in knots.Zip(knots[1..])
            from step in Enumerable.Range(0, between)
            select gap.First + ((gap.Second - gap.First) * step / between)];

    /// <summary>The bins of each smooth in turn.</summary>
    private sealed record BinSums(Family Family, double[] Point) : PosedSum
    {
        public override BatchContents Reads() => BatchContents.Source;

        public override double[] Of(Batch rows, Likelihood data, Execution execution)
        {
            double[][] terms = PredictorPass.Collect(
                rows, Family.Density(), Point, execution, row => row.Score(0), row => row.Curvature(0, 0));
            DesignEncoding encoding = data.Model.Encoding;
            var compiled = encoding.Compile(data.Source, includeOffsets: false);
            return [.. MemoryMarshal.Cast<Bin, double>(encoding.Smooths.SelectMany(BinsOf).ToArray())];

            Bin[] BinsOf(EncodedSmooth smooth)
            {
                double[][] values = Array.ConvertAll(compiled.Predictors[smooth.Predictor].Smooth!.Arguments, Values);
                double[]? multiplier =
                    smooth.Name == smooth.Basis.Name ? null : Multiplier(smooth, values, data.Data.Design);
                return Bins(smooth.Basis, values, multiplier, terms, data.Frequencies, execution);
            }

            double[] Values(Operand argument) => data.Rows.Kept is { } kept
                ? DesignMatrix.Gather(compiled.Scope.Evaluate(argument), kept)
                : compiled.Scope.Evaluate(argument);
        }
    }

    private record struct Bin(double Score, double Squares, double Information)
    {
        /// <summary>Its variance is the model's, or what its scores show if that is more.</summary>
        public readonly double Misfit(double dispersion) => Score * Score / Math.Max(Squares, dispersion * Information);
    }
}
