using BayesGlm.Families;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// What stands in for the curvature of <see cref="Laplace"/>. For the coefficients it is the information that the
/// effects leave them, which is exact in a linear model. For the variances it is the average of the observed and the
/// expected information (Gilmour, Thompson and Cullis, 1995), which needs a few solves and no further inverse.
/// </summary>
internal static class AverageInformation
{
    /// <summary>Keeps the matrix definite where the likelihood is level, in natural units.</summary>
    private const double Least = 1e-8;

    /// <summary>The longest step in a log dispersion or size, or in a coefficient of a part.</summary>
    private const double LongestLogStep = 3;

    /// <summary>
    /// Where a variance should grow, the true curvature in its root is negative. This share of its size keeps the root
    /// from growing more than fivefold in a step.
    /// </summary>
    private const double RisingShare = 0.25;

    public static void Write(Laplace laplace, Evaluation at)
    {
        GroupedPosterior posterior = laplace.Posterior;
        ICurvature curvature = at.Curvature;
        curvature.Clear();
        double[][] shared = WriteForCoefficients(laplace, curvature);
        double[][] pulls = WriteForRoots(laplace, curvature);
        Array.ForEach(laplace.Slopes, slope => AddForSquaring(slope, curvature));
        laplace.OfPenalties?.Complete(curvature, at.Wanted == Derivatives.Observed, RisingShare);
        foreach ((FamilyPart part, ParameterBlock block) in posterior.Parts())
        {
            AddForSpread(part.IsProbability ? default : block.Range, shared, pulls, posterior.FixedSize, at);
            for (int j = block.Start; j < block.End; j++)
            {
                curvature[j, j] = Math.Max(Math.Abs(curvature[j, j]), Math.Abs(at.Gradient[j]) / LongestLogStep);
            }
        }

        if (posterior.HasScalar)
        {
            int scalar = posterior.Coefficients;
            double[] mixed = Whitened(laplace, laplace.Effects.Curvature.Column(scalar));
            double own = laplace.Effects.Curvature[scalar, scalar] - (Vectors.Dot(mixed, mixed) / 2);
            curvature[scalar, scalar] = Math.Max(Math.Abs(own), Math.Abs(at.Gradient[scalar]) / LongestLogStep);

            // Newton's method asks for Fisher's curvature if the observed one is not definite.
            for (int a = 0; a < pulls.Length && at.Wanted == Derivatives.Observed; a++)
            {
                curvature[posterior.FixedSize + a, scalar] = Vectors.Dot(mixed, pulls[a]) / 2;
            }
        }

        double[] units = posterior.Units;
        for (int j = posterior.HasParts ? 0 : posterior.Coefficients; j < posterior.Size; j++)
        {
            curvature[j, j] += Least / Math.Pow(units[j] + Math.Abs(at.Point[j]), 2);
        }

        if (posterior.HasParts && at.Wanted == Derivatives.Fisher)
        {
            MakeDefinite(curvature, [.. Enumerable.Range(0, shared.Length).Where(j => !posterior.Integrates(j))]);
        }
    }

    /// <summary>Returns, for each coefficient that may move, its whitened curvature with the effects.</summary>
    private static double[][] WriteForCoefficients(Laplace laplace, ICurvature curvature)
    {
        (SparseCurvature joint, GroupedPosterior posterior) = (laplace.Effects.Curvature, laplace.Posterior);
        double[][] mixed = new double[posterior.Coefficients][];
        int first = posterior.IsRestricted ? posterior.MeanCoefficients : 0;
        laplace.ForEach(mixed.Length - first, k => mixed[first + k] = Whitened(laplace, joint.Column(first + k)));
        for (int i = first; i < mixed.Length; i++)
        {
            for (int j = first; j <= i; j++)
            {
                curvature[i, j] = joint[i, j] - Vectors.Dot(mixed[i], mixed[j]);
            }
        }

        return mixed;
    }

    /// <summary>A dispersion or a size is one more variance, so the effects take only half as much from it.</summary>
    private static void AddForSpread(Range spread, double[][] mixed, double[][] pulls, int firstRoot, Evaluation at)
    {
        for (int i = spread.Start.Value; i < spread.End.Value; i++)
        {
            for (int j = spread.Start.Value; j <= i; j++)
            {
                at.Curvature[i, j] += Vectors.Dot(mixed[i], mixed[j]) / 2;
            }

            for (int a = 0; a < pulls.Length && at.Wanted == Derivatives.Observed; a++)
            {
                at.Curvature[firstRoot + a, i] = Vectors.Dot(mixed[i], pulls[a]) / 2;
            }
        }
    }

    /// <summary>Turns over any direction in which a likelihood with parts curves upwards.</summary>
    private static void MakeDefinite(ICurvature curvature, int[] places)
    {
        double[] scales = Array.ConvertAll(places, j => Math.Sqrt(Math.Abs(curvature[j, j])));
        double[] scaled = [.. from a in places.Index() from b in places.Index()
            select curvature[a.Item, b.Item] / scales[a.Index] / scales[b.Index]];
        if (!scaled.All(double.IsFinite) || new Cholesky(places.Length).TryFactor(scaled))
        {
            return;
        }

        Matrix<double> turned = Spectrum.Of(Matrix<double>.Build.Dense(places.Length, places.Length, scaled))
            .Map(value => Math.Max(Math.Abs(value), Least));
        foreach ((int a, int b, double element) in turned.EnumerateIndexed())
        {
            curvature[places[a], places[b]] = element * scales[a] * scales[b];
        }
    }

    /// <summary>
    /// Returns, for each parameter of a root and each σ, its whitened pull on what is integrated out.
    /// </summary>
    private static double[][] WriteForRoots(Laplace laplace, ICurvature curvature)
    {
        int first = laplace.Posterior.FixedSize;
        (double[] Move, double[] Pull)[] moves = [.. Moves(laplace)];
        double[][] pulls = new double[moves.Length][], resistances = new double[moves.Length][];
        laplace.ForEach(moves.Length, a =>
        {
            resistances[a] = Whitened(laplace, laplace.Effects.Curvature.Times(moves[a].Move));
            pulls[a] = Whitened(laplace, moves[a].Pull);
        });
        for (int a = 0; a < pulls.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                curvature[first + a, first + b] = Vectors.Dot(resistances[a], pulls[b]) / 2;
            }
        }

        return pulls;
    }

    /// <summary>
    /// How the mode would move with each of those parameters, and that move times the prior's precisions.
    /// </summary>
    private static IEnumerable<(double[] Move, double[] Pull)> Moves(Laplace laplace)
    {
        (ConditionalEffects effects, int first) = (laplace.Effects, laplace.Posterior.FixedSize);
        int length = effects.Climb.Point.Length;
        foreach (PrincipalAxes axes in effects.Axes)
        {
            foreach (Matrix<double> change in axes.Changes)
            {
                (double[] move, double[] pull) = (new double[length], new double[length]);
                effects.AddProduct(move, axes.Block, axes.RelativeChange(change), effects.Climb.Point);
                TensorPrimitives.Multiply(move.AsSpan(first), laplace.Posterior.Weights, pull.AsSpan(first));
                yield return (move, pull);
            }
        }

        for (int k = 0; k < laplace.Posterior.Penalties.Count; k++)
        {
            yield return laplace.OfPenalties!.Moves(k, length);
        }
    }

    /// <summary>The covariance is the square of the root, so its slope bends the likelihood too.</summary>
    private static void AddForSquaring(BlockSlope slope, ICurvature curvature)
    {
        Matrix<double> bend = Spectrum.Of(slope.Axes.Unscaled(slope.Score))
            .Map(rise => rise > 0 ? RisingShare * rise : -rise);
        Matrix<double>[] changes = slope.Axes.Changes;
        int start = slope.Axes.Block.Start;
        for (int a = 0; a < changes.Length; a++)
        {
            double[] bent = (bend * changes[a]).AsColumnMajorArray();
            for (int b = 0; b <= a; b++)
            {
                curvature[start + a, start + b] += Vectors.Dot(bent, changes[b].AsColumnMajorArray());
            }
        }
    }

    private static double[] Whitened(Laplace laplace, double[] vector)
    {
        laplace.Effects.Factor.SolveLower(vector);
        return vector;
    }
}
