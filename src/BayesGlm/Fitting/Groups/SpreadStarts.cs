using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Fitting.Groups;

/// <summary>Where the climbs over the variances start.</summary>
internal static class SpreadStarts
{
    /// <summary>A variance starts at no less than this share of the noise in a level's mean.</summary>
    private const double LeastShare = 0.1;

    /// <summary>
    /// Nor at more than this many natural units, squared: moments overshoot where the link is curved.
    /// </summary>
    private const double MostVariance = 2;

    /// <summary>Beyond this size the likelihood is too level to start on.</summary>
    private const double MostSize = 20;

    /// <summary>
    /// The mode without groups, and for each column the variance at which its levels' scores there would be as large
    /// as they are (DerSimonian and Laird, 1986).
    /// </summary>
    public static double[] ByMoments(GroupedPosterior posterior, Mode plain, Execution execution)
    {
        double[] start = new double[posterior.Size];
        plain.Solution.Point.CopyTo(start, 0);
        if (posterior.HasScalar)
        {
            double scalar =
                posterior.EstimatesSize ? Math.Min(2 * plain.Family.Size!.Value, MostSize) : plain.Dispersion;
            start[posterior.Coefficients] = Math.Log(scalar);
        }

        if (posterior.Penalties.Count > 0)
        {
            start = new SmoothStarts(posterior, plain, execution).Best(start);
        }

        return posterior.Blocks is [] ? start : WithRoots(posterior, plain, start, execution);
    }

    /// <summary>Starts at which each smooth in turn is far rougher or far smoother than at a summit.</summary>
    public static IEnumerable<double[]> OtherSmoothing(GroupedPosterior posterior, double[] summit)
    {
        var near =
            from place in Enumerable.Range(posterior.Penalties.Start, posterior.Penalties.Count)
            from spread in new[] { (30 * Math.Abs(summit[place])) + posterior.SpreadUnit, summit[place] / 30 }
            where spread != 0
            select (Place: place, Spread: spread);
        var far =
            from wide in posterior.Penalties.Wide
            from spread in new[] { posterior.SpreadUnit, wide.Roughest / 10 }
            where Math.Abs(Math.Log10(spread / (Math.Abs(summit[wide.Place]) + posterior.SpreadUnit))) > 2
            select (wide.Place, Spread: spread);
        return near.Concat(far).Select(each => SmoothStarts.With(summit, each.Place, each.Spread));
    }

    /// <summary>
    /// Starts on other hills. With little data the likelihood can peak both at a variance of 0 and above it, and at
    /// either sign of a correlation.
    /// </summary>
    public static IEnumerable<double[]> Further(GroupedPosterior posterior, double[] start)
    {
        yield return Wide(posterior, start);
        yield return Scaled(posterior, start, _ => 0.1);
        foreach (EffectBlock block in posterior.Blocks.Length > 1 ? posterior.Blocks : [])
        {
            yield return Scaled(posterior, start, other => other == block ? 0.03 : 2);
            yield return Scaled(posterior, start, other => other == block ? 3 : 0.03);
        }

        foreach (EffectBlock block in posterior.Blocks.Where(block => block.Width > 1))
        {
            double size = 2 * block.Root(start).Diagonal().Maximum();
            foreach (Vector<double> line in Lines(block.Width))
            {
                Matrix<double> root = line.OuterProduct(line) + block.Square((i, j) => i == j ? 0.03 : 0);
                yield return block.With(start, root * size);
            }
        }
    }

    /// <summary>
    /// Starts at the scale of a summit. Thresholds and the mean grow with the spread, so they are scaled with it.
    /// </summary>
    public static IEnumerable<double[]> Around(GroupedPosterior posterior, double[] summit)
    {
        double size = Vectors.Largest(summit.AsSpan(posterior.FixedSize));
        if (posterior.EstimatesSize)
        {
            summit = [.. summit];
            summit[posterior.Coefficients] = Math.Min(summit[posterior.Coefficients], Math.Log(MostSize));
        }

        int stretched = posterior.Parts().FirstOrDefault().Block?.Start ?? posterior.Coefficients;
        double[] round = posterior.Blocks.Aggregate(
            summit, (point, block) => block.With(point, block.Square((i, j) => i == j ? size / 2 : 0)));
        return [Stretched(0.6), Stretched(1.4), Stretched(2), Stretched(4), .. Further(posterior, round)];

        double[] Stretched(double factor) => [.. summit.Select((value, j) =>
            j >= posterior.FixedSize ? factor * (value + (0.01 * size))
            : j < stretched && !posterior.IsHeld(j) ? factor * value
            : value)];
    }

    /// <summary>A start at which the groups account for nearly all the variation.</summary>
    public static double[] Wide(GroupedPosterior posterior, double[] start)
    {
        double[] wide = [.. start];
        foreach (EffectBlock block in posterior.Blocks)
        {
            Matrix<double> root = block.Root(start);
            double Widened(int j) => Math.Max(3 * root[j, j], 2 * posterior.SpreadUnit);
            wide = block.With(wide, block.Square((i, j) => i == j ? Widened(j) : 0));
        }

        if (posterior.HasScalar)
        {
            wide[posterior.Coefficients] += posterior.EstimatesSize ? 1 : -3;
        }

        return wide;
    }

    /// <summary>
    /// A summit with far less dispersion. One huge spread sets the scale of the other starts, which then all miss a
    /// hill where the lesser effects account for the rest.
    /// </summary>
    public static double[] Tight(GroupedPosterior posterior, double[] summit) =>
        [.. summit.Select((value, j) => j == posterior.Coefficients ? value - 3 : value)];

    private static double[] WithRoots(GroupedPosterior posterior, Mode plain, double[] start, Execution execution)
    {
        var at = new EffectScores(posterior, start, execution);
        double explained = 0;
        foreach (EffectBlock block in posterior.Blocks)
        {
            var moments =
                Enumerable.Range(block.First, block.Width).Select(j => Moments(posterior, at, block.Factor, j));
            (double Variance, double Information)[] columns = [.. moments];
            start = block.With(start, block.Square((i, j) => i == j ? Math.Sqrt(columns[i].Variance) : 0));
            explained += columns.Sum(each => each.Variance * each.Information) / plain.Likelihood.ObservationCount;
        }

        if (posterior is { HasScalar: true, EstimatesSize: false })
        {
            start[posterior.Coefficients] += Math.Log(Math.Max(1 - explained, LeastShare));
        }

        return start;
    }

    /// <summary>Each column, and the diagonals between neighbours.</summary>
    private static IEnumerable<Vector<double>> Lines(int width)
    {
        Matrix<double> axes = Matrix<double>.Build.DenseIdentity(width);
        for (int j = 0; j < width; j++)
        {
            yield return axes.Column(j);
            foreach (double sign in j == 0 ? [] : new double[] { 1, -1 })
            {
                yield return (axes.Column(j - 1) + (sign * axes.Column(j))) / Math.Sqrt(2);
            }
        }
    }

    private static double[] Scaled(GroupedPosterior posterior, double[] start, Func<EffectBlock, double> factorOf) =>
        posterior.Blocks.Aggregate(start, (point, block) => block.With(point, block.Root(start) * factorOf(block)));

    [MethodImpl(Lanes.Hot)]
    private static (double Variance, double Information) Moments(
        GroupedPosterior posterior, EffectScores at, int factor, int column)
    {
        Range effects = posterior.Groups.EffectsOf(factor, column);
        ReadOnlySpan<double> scores = at.Scores[effects], information = at.Information[effects];
        double squares = 0, expected = 0;
        for (int level = 0; level < scores.Length; level++)
        {
            if (information[level] > 0)
            {
                squares += scores[level] * scores[level] / information[level];
                expected += posterior.Weights[effects.Start.Value + level];
            }
        }

        double total = Vectors.Sum(information), unit = posterior.SpreadUnit * posterior.SpreadUnit;
        double variance = double.MinNumber(Math.Max(squares - expected, LeastShare * expected) / total, MostVariance);
        return (variance * unit, total / unit);
    }
}
