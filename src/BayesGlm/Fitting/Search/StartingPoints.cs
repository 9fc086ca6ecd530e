using System.Numerics.Tensors;
using BayesGlm.Design;
using BayesGlm.Families.Moments;
using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Fitting.Search;

/// <summary>Points from which to climb, at which every mean is within its range.</summary>
internal static class StartingPoints
{
    /// <summary>The natural scale of η: 1 for a pure number, else what the responses' size and spread amount to.</summary>
    public static double UnitOf(Problem problem)
    {
        MeanFunction function = problem.Family.MeanFunction;
        if (function.IsDimensionless)
        {
            return 1;
        }

        (double[] totals, double[] weights) = (problem.Totals.Totals[0], problem.Totals.Weights);
        double mean = CommonMean(problem), spread = 0, predictor = function.Predictor(mean);
        for (int i = 0; i < totals.Length; i++)
        {
            spread += Math.Abs(totals[i] - (mean * weights[i]));
        }

        double size = Math.Abs(predictor), reach = spread / Vectors.Sum(weights) / Math.Abs(function.At(predictor).Slope);
        double unit = function.IsDecreasing ? size : size + reach;
        return double.IsNormal(unit) ? unit : 1;
    }

    /// <summary>As near as the design allows to the same mean in every row. It is safe however wild the responses and weights are.</summary>
    public static double[] Level(Problem problem, Execution execution)
    {
        WorkingDesign design = problem.Design;
        double[] levels = LevelPredictors(problem), point = new double[problem.Size];
        if (design.Constant >= 0 && problem.Held?[design.Constant] != true)
        {
            double shift = problem.Offset is null ? 0 : TypicalOffset(problem, problem.Offset);
            for (int k = 0; k < levels.Length; k++)
            {
                point[(k * design.Columns) + design.Constant] = levels[k] - shift;
            }
        }
        else if (!problem.Family.IsMultinomial)
        {
            point = Project(problem, [.. Enumerable.Repeat(levels[0], design.Rows)], null, execution);
        }

        return Boundary.MoveInside(problem, point, execution);
    }

    /// <summary>A least-squares fit to the responses on the link's scale, as R starts. It finds maxima that the level start can miss.</summary>
    public static double[] NearResponses(Problem problem, Execution execution)
    {
        (MeanFunction function, double[] totals, double[] weights) = (problem.Family.MeanFunction, problem.Totals.Totals[0], problem.Totals.Weights);
        double common = CommonMean(problem);
        double[] targets = new double[totals.Length], precisions = new double[totals.Length];
        for (int i = 0; i < totals.Length; i++)
        {
            double response = totals[i] / weights[i], nearEnd = Math.Clamp(weights[i] > 0 ? response : common, function.MeanRange.Lower, function.MeanRange.Upper);
            double mean = double.IsFinite(function.Predictor(response)) && IsInside(function, response) ? response : nearEnd + (0.2 * (common - nearEnd));
            targets[i] = function.Predictor(mean);
            double slope = function.At(targets[i]).Slope, precision = weights[i] * slope / problem.Family.Variance(mean) * slope;
            precisions[i] = precision > 0 && double.IsFinite(precision) ? precision : 0;
        }

        return Boundary.MoveInside(problem, Project(problem, targets, precisions, execution), execution);
    }

    /// <summary>
    /// The end of a climb on which some rows ran off to infinity, with those rows brought back to where coefficients keep their
    /// digits. Under the inverse link a mean changes sign at infinity, so they can also be brought back on the other side.
    /// </summary>
    public static double[] BackFromInfinity(Problem problem, Solution end, double unit, Execution execution, bool onOtherSide)
    {
        double[] predictors = end.Problem.Predictors(end.Point, execution);
        double far = 1e4 * unit, factor = (onOtherSide ? -far : far) / Vectors.Largest(predictors);
        double[] targets = Array.ConvertAll(predictors, predictor => Math.Abs(predictor) > far ? factor * predictor : predictor);
        return Project(problem, targets, Array.ConvertAll(predictors, predictor => Math.Abs(predictor) > far ? 1e-10 : 1), execution);
    }

    private static bool IsInside(MeanFunction function, double mean) => mean > function.MeanRange.Lower && mean < function.MeanRange.Upper;

    private static double[] LevelPredictors(Problem problem)
    {
        if (!problem.Family.IsMultinomial)
        {
            return [problem.Family.MeanFunction.Predictor(CommonMean(problem))];
        }

        double[] totals = Array.ConvertAll(problem.Totals.Totals, category => Vectors.Sum(category));
        return [.. totals.Skip(1).Select(total => total > 0 && totals[0] > 0 ? Math.Log(total / totals[0]) : 0)];
    }

    /// <summary>The mean response, or a mean of its size within the range if it lies outside.</summary>
    private static double CommonMean(Problem problem)
    {
        MeanFunction function = problem.Family.MeanFunction;
        double weight = Vectors.Sum(problem.Totals.Weights), mean = Vectors.Sum(problem.Totals.Totals[0]) / weight;
        if (IsInside(function, mean) && double.IsFinite(function.Predictor(mean)))
        {
            return mean;
        }

        (double lower, double upper) = function.MeanRange;
        double size = problem.Totals.Totals[0].Sum(Math.Abs) / weight, gap = double.IsNormal(size) ? size : 1;
        return double.IsFinite(upper - lower) ? (lower + upper) / 2 : double.IsFinite(lower) ? lower + gap : double.IsFinite(upper) ? upper - gap : gap;
    }

    /// <summary>Under the log link, the offset that gives the same expected total; otherwise the mean offset.</summary>
    private static double TypicalOffset(Problem problem, double[] offset)
    {
        double[] weights = problem.Totals.Weights;
        if (!problem.Family.Link.Equals(Link.Log))
        {
            return Vectors.Dot(offset, weights) / Vectors.Sum(weights);
        }

        double peak = TensorPrimitives.Max(offset), total = TileKernels.Best.SumOfExponentials(offset, peak, weights);
        return peak + (total > 0 ? Math.Log(total / Vectors.Sum(weights)) : 0);
    }

    /// <summary>The point whose predictors are nearest to the targets, which are used up.</summary>
    public static double[] Project(Problem problem, double[] targets, double[]? weights, Execution execution)
    {
        for (int i = 0; i < targets.Length; i++)
        {
            targets[i] = (targets[i] - (problem.Offset?[i] ?? 0)) * (weights?[i] ?? 1);
        }

        double[] gram = problem.Design.Gram(weights, execution), point = new double[problem.Size];
        var solver = new StepSolver(problem.Size, problem.Held, execution);
        if (solver.TryAdopt(gram) || solver.TryAdoptWithRidge(gram))
        {
            solver.Solve(problem.Design.TransposeTimes(targets, execution), point);
        }

        return point;
    }
}
