using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Fitting.Groups;

/// <summary>The normal approximation to the group effects, given the data and all the other parameters.</summary>
internal sealed class EffectDistribution
{
    /// <summary>
    /// Two factors keep this many covariances between them, and so many more for each of their levels.
    /// </summary>
    private const int MostCovariances = 20_000, MostForEachLevel = 8;

    private readonly GroupedPosterior posterior;
    private readonly GroupDesign groups;
    private readonly double[] mode;
    private readonly SparseCholesky factor;
    private readonly SparseCurvature inverse;

    /// <summary>For each coefficient, how the standardised effects move with it.</summary>
    private readonly double[][] drifts;

    /// <summary>For each factor, its blocks' Λ and their changes to the user's columns.</summary>
    private readonly Matrix<double>[] loadings, toUser;

    public EffectDistribution(Laplace laplace, Execution execution)
    {
        (posterior, mode, factor) = (laplace.Posterior, laplace.Effects.Climb.Point, laplace.Effects.Factor);
        groups = posterior.Groups;
        SparseCurvature curvature = laplace.Effects.Curvature;
        if (posterior.IntegratesCoefficients)
        {
            factor = (SparseCholesky)curvature.NewFactor(execution);
            factor.TryFactor(curvature, 0, [.. Enumerable.Repeat(true, posterior.FixedSize)]);
        }

        bool hasInverse = !posterior.IntegratesCoefficients && laplace.Gain is null;
        inverse = hasInverse ? laplace.Inverse : factor.InverseWhereStored(posterior.Weights);
        drifts = new double[posterior.Coefficients][];
        laplace.ForEach(drifts.Length, j => drifts[j] = Solved(curvature.Column(j), -1));
        loadings = ByFactor(laplace.Effects.Axes, axes => axes.ExactLoadings);
        toUser = ByFactor(laplace.Effects.Axes, axes => axes.Block.ToUser);
        LeastErrors = [.. groups.Factors.Select((own, f) => own.Width > 1 ? 0 : LeastError(f, curvature))];
    }

    /// <summary>
    /// For a factor with one effect, a floor under the error of any predictor that holds it once; otherwise 0.
    /// </summary>
    public double[] LeastErrors { get; }

    /// <summary>That of the effects' curvature, given the coefficients.</summary>
    public double LogDeterminant => factor.LogDeterminant;

    /// <summary>One factor's estimates, as yet without the uncertainty of its spreads.</summary>
    public FactorEstimates Of(int f)
    {
        (int levels, int width) = (groups.Factors[f].LevelCount, groups.Factors[f].Width);
        float[] allDrifts = new float[levels * width * drifts.Length];
        for (int c = 0; c < drifts.Length; c++)
        {
            double[] drift = Unstandardised(f, drifts[c]);
            for (int effect = 0; effect < drift.Length; effect++)
            {
                allDrifts[(effect * drifts.Length) + c] = (float)drift[effect];
            }
        }

        double[] variances = Covariances(f, f, levels, (j, k) => inverse.Elements.AsSpan(groups.ElementsOf(f, j, k)));
        double[] modes = Unstandardised(f, mode);
        return new(toUser[f].ToRowMajorArray(), loadings[f].ToRowMajorArray(), modes, variances, allDrifts);
    }

    /// <summary>The covariances of two factors' effects, the first being eliminated earlier.</summary>
    public CrossCovariance Between(int f, int g)
    {
        (GroupFactor first, GroupFactor second) = (groups.Factors[f], groups.Factors[g]);
        Crossing met = groups.Crossings[(f, g)];
        long all = (long)first.LevelCount * second.LevelCount;
        long most = (MostCovariances + (MostForEachLevel * (first.Size + second.Size))) / (first.Width * second.Width);
        bool isNested = met.Count == first.LevelCount;
        if (!isNested && all <= most)
        {
            return new(f, g, null, OfAllCells(f, g), new double[first.Width * second.Width]);
        }

        double[][] sums = [.. Enumerable.Range(0, second.Width).Select(k => InverseTimes(g, k, ..))];
        double Mean(int j, int k) => isNested ? 0 : Vectors.Sum(Along(sums[k], f, j)) / all;
        double[] typical = Covariances(f, g, 1, (j, k) => new[] { Mean(j, k) });

        int count = met.Count <= most ? met.Count : 0;
        long[] cells = [.. met.First.Zip(met.Second, (a, b) => ((long)a * second.LevelCount) + b).Take(count)];
        ReadOnlySpan<double> OfMet(int j, int k) => inverse.Elements.AsSpan(groups.StartOfPair(f, j, g, k), count);
        return new(f, g, cells, Covariances(f, g, count, OfMet), typical);
    }

    /// <summary>
    /// Most pairs of levels share no row, so this takes a solve for each effect of the second factor.
    /// </summary>
    private double[] OfAllCells(int f, int g)
    {
        int levels = groups.Factors[f].LevelCount, others = groups.Factors[g].LevelCount;
        double[][][] columns = [.. Enumerable.Range(0, groups.Factors[g].Width).Select(ColumnsOfInverse)];
        return Covariances(f, g, levels * others, (j, k) => Elements(j, k));

        double[][] ColumnsOfInverse(int k) =>
            [.. Enumerable.Range(0, others).Select(level => InverseTimes(g, k, level..(level + 1)))];

        double[] Elements(int j, int k) =>
            [.. from level in Enumerable.Range(0, levels) from column in columns[k] select Along(column, f, j)[level]];
    }

    private static Matrix<double>[] ByFactor(PrincipalAxes[] blocks, Func<PrincipalAxes, Matrix<double>> matrixOf) =>
    [
        .. blocks
            .GroupBy(axes => axes.Block.Factor, matrixOf)
            .Select(own => own.Aggregate((earlier, next) => earlier.DiagonalStack(next))),
    ];

    /// <summary>That is the error of the best-known effect, were all else known.</summary>
    private double LeastError(int f, SparseCurvature curvature) => Math.Abs(loadings[f][0, 0]) / Math.Sqrt(
        Vectors.Largest(curvature.Elements.AsSpan(groups.ElementsOf(f, 0, 0)))
        + Vectors.Largest(curvature.Precisions.AsSpan(groups.EffectsOf(f, 0))));

    private Span<double> Along(double[] vector, int f, int column) =>
        vector.AsSpan(posterior.FixedSize)[groups.EffectsOf(f, column)];

    private double[] Solved(double[] vector, double sign)
    {
        factor.Solve(vector);
        Vectors.Scale(vector, sign);
        return vector;
    }

    /// <summary>The sum of the inverse's columns for some levels of one column of a factor.</summary>
    private double[] InverseTimes(int f, int column, Range levels)
    {
        double[] vector = new double[mode.Length];
        Along(vector, f, column)[levels].Fill(1);
        return Solved(vector, 1);
    }

    /// <summary>Λu for each level in turn.</summary>
    [MethodImpl(Lanes.Hot)]
    private double[] Unstandardised(int f, double[] vector)
    {
        int width = groups.Factors[f].Width;
        double[] effects = new double[groups.Factors[f].Size];
        foreach ((int i, int j, double loading) in loadings[f].EnumerateIndexed(Zeros.AllowSkip))
        {
            Spread(Along(vector, f, j), loading, effects.AsSpan(i), width);
        }

        return effects;
    }

    /// <summary>ΛCΛ′ for each cell in turn, by rows, from each element of C in all the cells.</summary>
    private double[] Covariances(int f, int g, int cells, Func<int, int, ReadOnlySpan<double>> standardised)
    {
        (int rows, int columns) = (groups.Factors[f].Width, groups.Factors[g].Width);
        double[] covariances = new double[cells * rows * columns];
        for (int k = 0; k < columns && cells > 0; k++)
        {
            double[][] elements = [.. Enumerable.Range(0, rows).Select(j => standardised(j, k).ToArray())];
            for (int a = 0; a < rows; a++)
            {
                double[] half = Vectors.Combine(elements, loadings[f].Row(a), cells);
                for (int b = 0; b < columns; b++)
                {
                    Spread(half, loadings[g][b, k], covariances.AsSpan((a * columns) + b), rows * columns);
                }
            }
        }

        return covariances;
    }

    /// <summary>target[i × stride] += factor × source[i].</summary>
    [MethodImpl(Lanes.Hot)]
    private static void Spread(ReadOnlySpan<double> source, double factor, Span<double> target, int stride)
    {
        for (int i = 0; i < source.Length; i++)
        {
            target[i * stride] += factor * source[i];
        }
    }
}
