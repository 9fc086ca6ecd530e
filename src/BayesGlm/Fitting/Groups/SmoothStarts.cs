using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// Where the climbs over the smooths' σ start. The likelihood is taken as the quadratic that it is at the plain mode,
/// on which the steps of Wood and Fasiolo (2017) cost no pass over the rows. Any parts stay as they are.
/// </summary>
internal sealed class SmoothStarts
{
    private const int LeastSteps = 3, MostSteps = 60;

    /// <summary>The multiply-adds that the steps from one start may take.</summary>
    private const double Budget = 5e8;

    /// <summary>A σ stops shrinking at this many degrees of freedom, from where a climb can go either way.</summary>
    private const double LeastFreedom = 0.003;

    /// <summary>Fewer than this are rounding, as where a level has too few rows to bend.</summary>
    private const double Unseen = 1e-9;

    /// <summary>Two values of a σ are taken to be on one hill if they are within this factor.</summary>
    private const double SameHill = 3;

    private readonly GroupedPosterior posterior;
    private readonly Mode plain;
    private readonly Evaluation rows, prior;
    private readonly Cholesky factor;

    public SmoothStarts(GroupedPosterior posterior, Mode plain, Execution execution)
    {
        (this.posterior, this.plain, LogPosterior population) = (posterior, plain, posterior.Population);
        rows = new RowSum(population.Rows, population.Density, execution).At(plain.Solution.Point, Derivatives.Fisher);
        prior = posterior.PriorAt(plain.Solution.Point, execution);
        factor = new(posterior.Coefficients, execution);
    }

    /// <summary>Groups would take some of the dispersion, so with them it is left alone.</summary>
    private bool FindsDispersion => posterior is { PlainDispersion: not null, Blocks: [] };

    /// <summary>A copy of a point with one σ changed.</summary>
    public static double[] With(double[] point, int place, double spread) =>
        [.. point.Select((value, j) => j == place ? spread : value)];

    /// <summary>A start with the σ, the coefficients and perhaps the dispersion in place of another's.</summary>
    public double[] Best(double[] other)
    {
        double[] start = [.. other];
        Array.Fill(start, posterior.SpreadUnit, posterior.Penalties.Start, posterior.Penalties.Count);
        int steps = (int)Math.Clamp(Budget / Math.Pow(posterior.Coefficients, 3), LeastSteps, MostSteps);
        (double[] Point, double Value) best = Climb(start, steps);
        if (posterior.Penalties.Wide is not [_, ..] wide)
        {
            return best.Point;
        }

        double[] rough = wide.Aggregate(start, (point, each) => With(point, each.Place, each.Roughest));
        rough = Climb(rough, steps).Point;
        foreach ((int place, _) in wide.Where(each => rough[each.Place] > SameHill * best.Point[each.Place]))
        {
            (double[] Point, double Value) rival = Climb(With(best.Point, place, rough[place]), LeastSteps);
            best = rival.Value > best.Value ? rival : best;
        }

        return best.Point;
    }

    /// <summary>Where some steps lead, and the restricted likelihood before the last of them.</summary>
    private (double[] Point, double Value) Climb(double[] start, int steps)
    {
        (Penalties penalties, int size, double[] anchor) =
            (posterior.Penalties, posterior.Coefficients, plain.Solution.Point);
        (double[] point, double value) = ([.. start], double.NegativeInfinity);
        double count = plain.Likelihood.ObservationCount;
        for (int round = 0; round < steps; round++)
        {
            double dispersion = FindsDispersion ? Math.Exp(point[size]) : plain.Dispersion;
            double[] precisions = penalties.Precisions(point);
            if (StepAt(precisions, dispersion) is not { } step)
            {
                break;
            }

            double[] variances = factor.InverseDiagonal();
            TensorPrimitives.Add<double>(anchor, step, point);
            double[] squares = Array.ConvertAll(penalties.Covered, j => precisions[j] * point[j] * point[j]);
            double[] freedom = Array.ConvertAll(penalties.Covered, j => 1 - (precisions[j] * variances[j]));
            double least = posterior.HasParts ? double.NegativeInfinity : plain.Solution.Deviance / 100;
            double misfit = Math.Max(plain.Solution.Deviance - (2 * Rise(rows, step)), least);
            double volume = penalties.Covered.Sum(j => Math.Log(precisions[j])) - factor.LogDeterminant;
            value = Rise(prior, step)
                + ((volume - Vectors.Sum(squares) - (misfit / dispersion) - (count * Math.Log(dispersion))) / 2);
            foreach ((int k, double[] shares) in penalties.Shares(point).Index())
            {
                double governed = Vectors.Dot(shares, freedom), ratio = Vectors.Dot(shares, squares) / governed;
                point[penalties.Start + k] *=
                    governed > Unseen ? Math.Sqrt(Math.Max(ratio, LeastFreedom / governed)) : 1;
            }

            if (FindsDispersion)
            {
                double rank = size - penalties.Covered.Length + Vectors.Sum(freedom);
                point[size] = Math.Log(misfit / Math.Max(count - rank, 1));
            }
        }

        return (point, value);
    }

    /// <summary>The step from the plain mode to the one under some precisions; null if there is none.</summary>
    private double[]? StepAt(double[] precisions, double dispersion)
    {
        int size = posterior.Coefficients;
        double[] curvature =
            Vectors.Combine([rows.Curvature.Dense, prior.Curvature.Dense], [1 / dispersion, 1], size * size);
        double[] step = Vectors.Combine([rows.Gradient, prior.Gradient], [1 / dispersion, 1], size);
        foreach (int j in posterior.Penalties.Covered)
        {
            curvature[j * (size + 1)] += precisions[j];
            step[j] -= precisions[j] * plain.Solution.Point[j];
        }

        bool[] held = [.. step.Select((_, j) => posterior.IsHeld(j) || j >= posterior.MeanCoefficients)];
        if (!factor.TryFactor(curvature, 0, held))
        {
            return null;
        }

        factor.Solve(step);
        return step;
    }

    /// <summary>What a step adds to a function, by its quadratic.</summary>
    private static double Rise(Evaluation at, double[] step)
    {
        double rise = Vectors.Dot(at.Gradient, step);
        for (int i = 0; i < step.Length; i++)
        {
            ReadOnlySpan<double> row = at.Curvature.Dense.AsSpan(i * step.Length, i + 1);
            rise -= step[i] * (Vectors.ShortDot(row[..i], step) + (row[i] * step[i] / 2));
        }

        return rise;
    }
}
