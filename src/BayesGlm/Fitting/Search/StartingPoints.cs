using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Search;

/// <summary>Points from which to climb, at which every mean is within its range.</summary>
internal static class StartingPoints
{
    /// <summary>
    /// As near as the design allows to the same mean in every row. It is safe however wild the responses and weights
    /// are.
    /// </summary>
    public static double[] Level(LogPosterior posterior, Execution execution)
    {
        var responses = new ResponseSummary(posterior, execution);
        double[] levels = posterior.Family.Outcomes.LevelPredictors(responses.Totals, responses.CommonMean);
        double[] point = new double[posterior.Size];
        int constant = posterior.Rows.Shape.Design.Constant;
        if (constant >= 0 && posterior.Held?[constant] != true)
        {
            double shift = responses.TypicalOffset();
            foreach ((ParameterBlock block, double level) in posterior.Parameters.Blocks.Zip(levels))
            {
                point[block.Start + constant] = level - shift;
            }
        }
        else if (!posterior.Family.Definition.HasCategories)
        {
            var distanceFromLevel = new ShortfallDensity(new(levels[0], levels[0]));
            point = LeastSquares(new(posterior.Rows, distanceFromLevel, execution), posterior.Held);
        }

        return Boundary.MoveInside(posterior, point, execution);
    }

    /// <summary>
    /// A least-squares fit to the responses on the link's scale, as R starts. It finds maxima that the level start can
    /// miss.
    /// </summary>
    public static double[] NearResponses(LogPosterior posterior, Execution execution)
    {
        MeanFunction function = posterior.Family.MeanFunction;
        (double lower, double upper) = function.MeanRange;
        (double[][] totals, double[] weights) = posterior.Sample.Responses;
        double common = new ResponseSummary(posterior, execution).CommonMean();
        double[] targets = new double[weights.Length], precisions = new double[weights.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            // A response at an end of the range is drawn towards the others, so that its predictor is finite.
            double response = totals[0][i] / weights[i];
            bool isUsable = response > lower && response < upper && double.IsFinite(function.Predictor(response));
            double nearEnd = Math.Clamp(weights[i] > 0 ? response : common, lower, upper);
            double mean = isUsable ? response : nearEnd + (0.2 * (common - nearEnd));
            targets[i] = function.Predictor(mean);

            double slope = function.At(targets[i]).Slope;
            double precision = weights[i] * slope / posterior.Family.Variance(mean) * slope;
            precisions[i] = precision > 0 && double.IsFinite(precision) ? precision : 0;
        }

        double[] nearest = Nearest(posterior.Sample, targets, precisions, posterior.Held, execution);
        return Boundary.MoveInside(posterior, nearest, execution);
    }

    /// <summary>
    /// The end of a climb on which some rows ran off to infinity, with those rows brought back to where coefficients
    /// keep their digits. Under the inverse link a mean changes sign at infinity, so they can also be brought back on
    /// the other side.
    /// </summary>
    public static double[] BackFromInfinity(
        LogPosterior posterior, Solution end, double unit, Execution execution, bool onOtherSide)
    {
        double[] predictors = end.Posterior.PredictorsToExtremes(end.Point, execution);
        double far = 1e4 * unit, factor = (onOtherSide ? -far : far) / Vectors.Largest(predictors);
        bool IsFar(double predictor) => Math.Abs(predictor) > far;
        double[] targets = Array.ConvertAll(predictors, predictor => IsFar(predictor) ? factor * predictor : predictor);
        double[] weights = Array.ConvertAll(predictors, predictor => IsFar(predictor) ? 1e-10 : 1);
        return Nearest(posterior.Sample, targets, weights, posterior.Held, execution);
    }

    /// <summary>The coefficients whose product with a design is nearest to some values.</summary>
    public static double[] Regression(WorkingDesign design, double[] values, Execution execution) =>
        Nearest(new(design, null, RowTotals.None), values, Array.ConvertAll(values, _ => 1.0), held: null, execution);

    /// <summary>The point whose predictors are nearest to the targets, in weighted squares.</summary>
    public static double[] Nearest(Batch rows, double[] targets, double[] weights, bool[]? held, Execution execution)
    {
        var responses = new RowTotals([[.. targets.Zip(weights, (target, weight) => target * weight)]], weights);
        return LeastSquares(new(rows with { Responses = responses }, Family.Normal().Density(), execution), held);
    }

    /// <summary>The maximum of a quadratic, which is one Newton step from 0.</summary>
    private static double[] LeastSquares(RowSum squares, bool[]? held)
    {
        double[] point = new double[squares.Size];
        Evaluation at = squares.At(point, Derivatives.Observed);
        var solver = new StepSolver(at.Curvature.NewFactor(squares.Execution), held);
        if (solver.TryFactor(at.Curvature) || solver.TryFactorWithRidge(at.Curvature))
        {
            solver.Solve(at.Gradient, point);
        }

        return point;
    }
}
