using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Limits;

/// <summary>
/// Finds the limit of a family with parts. Its likelihood can level off where no row is fitted perfectly, as when
/// inflation runs to none, so geometry alone cannot show the way. Instead the climb goes on under a ridge that is too
/// faint to move a real maximum. Where only that ridge holds the point, the likelihood is level.
/// </summary>
internal sealed class Plateau
{
    /// <summary>
    /// The ridge, as a share of a row's weight, and as one of its own curvature, which it must outweigh.
    /// </summary>
    private const double Faint = 1e-11, AboveRounding = 1e-13;

    /// <summary>The ridge balances a runaway at about 25 times its own curvature.</summary>
    private const double Level = 1000;

    /// <summary>A product of a unit direction with a working row is rounding error up to this.</summary>
    private const double Tie = 1e-7;

    /// <summary>A change in the log-likelihood that is too small to matter.</summary>
    private const double Gone = 1e-9;

    private const int MostSteps = 150, MostDoublings = 6;

    private readonly LogPosterior posterior;
    private readonly IObjective objective;
    private readonly Execution execution;
    private readonly double[] ridge;

    private Plateau(
        LogPosterior posterior, IObjective objective, double[] point, StoppingRule stop, Execution execution)
    {
        (this.posterior, this.objective, this.execution) = (posterior, objective, execution);
        double weight = new ResponseSummary(posterior, execution).Weight / posterior.Rows.Count;
        ICurvature curvature = objective.At(point, Derivatives.Fisher).Curvature;
        ridge = [.. point.Select((_, j) => Math.Max(
            Faint * weight / Math.Pow(stop.UnitOf(j), 2), AboveRounding * Math.Abs(curvature[j, j])))];
    }

    /// <summary>A point from which to climb on, with any limit that it stands for, and the steps to it.</summary>
    public static (double[] Point, Separation? Limit, int Steps) Find(
        LogPosterior posterior, double[] from, StoppingRule stop, Execution execution)
    {
        var plateau = new Plateau(posterior, posterior.Objective(execution), from, stop, execution);
        StoppingRule rule = stop with
        {
            Tolerance = 1e-5,
            MaxIterations = Math.Min(MostSteps, stop.MaxIterations),
            EndsInFull = false,
        };
        var newton = new Newton(new Objective(plateau.objective, [plateau.AddRidge]), rule, execution, posterior.Held);
        bool hasEnd = newton.Maximise(from) is Outcome.Converged or Outcome.Stuck
            && !(Collapse.At(posterior, newton.Point, execution)?.Depth > Collapse.Suspect);
        (double[] point, Separation? limit) = hasEnd ? plateau.Beyond(newton.Point) : (newton.Point, null);
        return (point, limit, newton.Iterations);
    }

    /// <summary>The same at the end of a climb of another function of these coefficients.</summary>
    public static (double[] Point, Separation? Limit) Near(
        LogPosterior posterior, IObjective objective, double[] end, StoppingRule stop, Execution execution) =>
        new Plateau(posterior, objective, end, stop, execution).Beyond(end);

    private void AddRidge(Evaluation at)
    {
        for (int j = 0; j < ridge.Length; j++)
        {
            at.Value -= ridge[j] * at.Point[j] * at.Point[j] / 2;
            at.Gradient[j] -= ridge[j] * at.Point[j];
            if (at.HasCurvature)
            {
                at.Curvature[j, j] += ridge[j];
            }
        }
    }

    /// <summary>Doubles the way along the level directions until all that runs away has gone.</summary>
    private (double[] Point, Separation? Limit) Beyond(double[] point)
    {
        Evaluation at = objective.At(point, Derivatives.Observed);
        double gain = double.NaN;
        for (int round = 0; round < MostDoublings && !(gain < Gone) && Doubled(at) is { } further; round++)
        {
            (gain, at) = (further.Value - at.Value, further);
        }

        (List<double[]> level, bool[] held) = LevelDirections(at, Level);
        if (double.IsNaN(gain) || level is [])
        {
            return (point, null);
        }

        double[] far = at.Point;
        double[] way = Within(level, far), direction = [.. way];
        foreach (ParameterBlock block in posterior.Parameters.Blocks.Skip(1))
        {
            RunOffAsOne(block, held, direction);
        }

        far = Vectors.Combine([far, way, direction], [1, -1, 1], far.Length);
        return (far, Describe(direction, level, held));
    }

    /// <summary>
    /// Null if the value would fall. Rows that are barely separated leave more curvature across the way than along
    /// it, so looser meanings of level are tried too.
    /// </summary>
    private Evaluation? Doubled(Evaluation at)
    {
        IEnumerable<Evaluation> trials = Enumerable.Range(0, 5)
            .Select(looseness => LevelDirections(at, Level * Math.Pow(100, looseness)).Directions)
            .Where(level => level is not [])
            .DistinctBy(level => level.Count)
            .Select(level => Vectors.Combine([at.Point, Within(level, at.Point)], [1, 1], at.Point.Length))
            .Select(far => objective.At(far, Derivatives.Observed));
        return trials.Where(far => far.Value >= at.Value - at.Noise - Gone).MaxBy(far => far.Value);
    }

    /// <summary>
    /// Directions that span the level space, orthonormal under the ridge, and a coefficient for each.
    /// </summary>
    private (List<double[]> Directions, bool[] Held) LevelDirections(Evaluation at, double mostCurvature)
    {
        int size = ridge.Length;
        var factor = new Cholesky(size, execution);
        bool[] held = posterior.Held is null ? new bool[size] : [.. posterior.Held];
        List<double[]> directions = [];
        for (int j = 0; j < size; j++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            double pivot = factor.Eliminate(j, at.Curvature.Dense.AsSpan(j * size));
            double[] direction = [.. factor.Regression(j).Select(value => -value), 1, .. new double[size - j - 1]];
            bool isLevel = !held[j] && Math.Abs(pivot) < mostCurvature * Product(direction, direction);
            if (isLevel)
            {
                Vectors.AddScaled(direction, -1, Within(directions, direction));
                Vectors.Scale(direction, 1 / Math.Sqrt(Product(direction, direction)));
                directions.Add(direction);
                held[j] = true;
            }

            if (held[j] || !(pivot > 0))
            {
                factor.Skip(j);
            }
            else
            {
                factor.Accept(j, pivot);
            }
        }

        return (directions, held);
    }

    private double Product(double[] left, double[] right) => ridge.Select((own, j) => own * left[j] * right[j]).Sum();

    private double[] Within(List<double[]> space, double[] vector) =>
        Vectors.Combine([.. space], space.Select(direction => Product(direction, vector)), vector.Length);

    /// <summary>
    /// If a part runs off the same way in all the rows, its intercept does that, and its slopes are unknown.
    /// </summary>
    private void RunOffAsOne(ParameterBlock block, bool[] held, double[] direction)
    {
        WorkingDesign design = DesignOf(block);
        double[] speeds = design.Times(direction.AsSpan(block.Range), execution);
        (double least, double most) = (speeds.Min(), speeds.Max());
        bool hasIntercept = design.Constant >= 0 && posterior.Held?[block.Start + design.Constant] != true;
        if (hasIntercept && !held[block.Range].Contains(false) && (least > 1 || most < -1))
        {
            direction.AsSpan(block.Range).Clear();
            direction[block.Start + design.Constant] =
                block.Length == 1 ? least : Math.CopySign(Vectors.Largest(speeds), least);
        }
    }

    private Separation Describe(double[] direction, List<double[]> level, bool[] held)
    {
        Vectors.Scale(direction, Vectors.Largest(direction) > 1 ? 1 / Vectors.Norm(direction) : 0);
        var random = new RandomStream(0, 0);
        double[] probe = Vectors.Combine(
            [.. level], level.Select(each => (1 + random.Uniform()) / Vectors.Norm(each)), direction.Length);
        Vectors.Scale(probe, 1 / Vectors.Norm(probe));
        double[] way = posterior.Basis.ToUserWithoutNoise(direction, Tie);
        double[] free = posterior.Basis.ToUserWithoutNoise(probe, Tie);
        return new(direction, [], held, Tie)
        {
            Signs = Array.ConvertAll(way, Math.Sign),
            Level = new(probe, [.. way.Zip(free, (own, any) => own == 0 && any != 0)]),
            Meanings = Meanings(direction),
        };
    }

    /// <summary>What the limit means, if it leaves every row an ordinary distribution; otherwise null.</summary>
    private string[]? Meanings(double[] direction)
    {
        double[][] speeds = Array.ConvertAll(
            posterior.Parameters.Blocks, block => DesignOf(block).Times(direction.AsSpan(block.Range), execution));
        var parts = posterior.Family.Definition.Parts;
        List<string?> meanings = [];
        for (int k = 1; k < speeds.Length; k++)
        {
            IEnumerable<double> ends = new[] { speeds[k].Min(), speeds[k].Max() }.Where(end => Math.Abs(end) > Tie);
            meanings.AddRange(ends.Select(end => parts.ElementAtOrDefault(k - 1)?.AtEnd(end)));
        }

        // The mean may only keep pace with a part.
        bool Strays(double speed, int row) =>
            Math.Abs(speed) > Tie && !speeds[1..].Any(other => Math.Abs(other[row] - speed) < Tie);
        return meanings.Contains(null) || speeds[0].Where(Strays).Any() ? null : [.. meanings.Distinct()!];
    }

    private WorkingDesign DesignOf(ParameterBlock block) =>
        posterior.Sample.Predictors.Single(predictor => predictor.Name == block.Name).Design;
}
