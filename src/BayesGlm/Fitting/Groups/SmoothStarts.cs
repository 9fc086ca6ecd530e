using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// Where the climbs over the smooths' σ start. The likelihood is taken as the quadratic that it is at the plain mode,
/// on which the steps of Wood and Fasiolo (2017) cost no pass over the rows.
/// </summary>
internal static class SmoothStarts
{
    private const int LeastSteps = 3, MostSteps = 60;

    /// <summary>The multiply-adds that all the steps may take.</summary>
    private const double Budget = 5e8;

    /// <summary>A σ stops shrinking at this many degrees of freedom, from where a climb can go either way.</summary>
    private const double LeastFreedom = 0.003;

    /// <summary>
    /// Writes the σ and the coefficients into a start, and its dispersion too unless groups will take some.
    /// </summary>
    public static void Write(GroupedPosterior posterior, Mode plain, double[] start, Execution execution)
    {
        (Penalties penalties, int size) = (posterior.Penalties, posterior.Coefficients);
        (double[] anchor, LogPosterior population) = (plain.Solution.Point, posterior.Population);
        Evaluation rows = new RowSum(population.Rows, population.Density, execution).At(anchor, Derivatives.Fisher);
        Evaluation prior = posterior.PriorAt(anchor, execution);
        bool findsDispersion = posterior is { PlainDispersion: not null, Blocks: [] };
        double dispersion = plain.Dispersion;
        Array.Fill(start, posterior.SpreadUnit, penalties.Start, penalties.Count);
        var factor = new Cholesky(size, execution);
        for (int round = 0; round < Math.Clamp(Budget / Math.Pow(size, 3), LeastSteps, MostSteps); round++)
        {
            double[] precisions = penalties.Precisions(start);
            double[] curvature =
                Vectors.Combine([rows.Curvature.Dense, prior.Curvature.Dense], [1 / dispersion, 1], size * size);
            double[] gradient = Vectors.Combine([rows.Gradient, prior.Gradient], [1 / dispersion, 1], size);
            foreach (int j in penalties.Covered)
            {
                curvature[j * (size + 1)] += precisions[j];
                gradient[j] -= precisions[j] * anchor[j];
            }

            if (!factor.TryFactor(curvature, 0, population.Held))
            {
                return;
            }

            double[] step = gradient, variances = factor.InverseDiagonal();
            factor.Solve(step);
            TensorPrimitives.Add<double>(anchor, step, start);
            double[] squares = Array.ConvertAll(penalties.Covered, j => precisions[j] * start[j] * start[j]);
            double[] freedom = Array.ConvertAll(penalties.Covered, j => 1 - (precisions[j] * variances[j]));
            foreach ((int k, double[] shares) in penalties.Shares(start).Index())
            {
                double governed = Vectors.Dot(shares, freedom), ratio = Vectors.Dot(shares, squares) / governed;
                start[penalties.Start + k] *= governed > 0 ? Math.Sqrt(Math.Max(ratio, LeastFreedom / governed)) : 1;
            }

            if (findsDispersion)
            {
                double rank = size - penalties.Covered.Length + Vectors.Sum(freedom);
                double misfit = Math.Max(Deviance(rows, step, plain.Solution.Deviance), plain.Solution.Deviance / 100);
                dispersion = misfit / Math.Max(plain.Likelihood.ObservationCount - rank, 1);
                start[size] = Math.Log(dispersion);
            }
        }
    }

    /// <summary>The deviance after a step, by the quadratic.</summary>
    private static double Deviance(Evaluation rows, double[] step, double atAnchor)
    {
        double deviance = atAnchor - (2 * Vectors.Dot(rows.Gradient, step));
        for (int i = 0; i < step.Length; i++)
        {
            ReadOnlySpan<double> row = rows.Curvature.Dense.AsSpan(i * step.Length, i + 1);
            deviance += step[i] * ((2 * Vectors.ShortDot(row[..i], step)) + (row[i] * step[i]));
        }

        return deviance;
    }
}
