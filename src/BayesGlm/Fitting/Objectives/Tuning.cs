using BayesGlm.Fitting.Maximiser;

namespace BayesGlm.Fitting.Objectives;

/// <summary>Suits Newton's method to the size and scale of a log posterior.</summary>
internal static class Tuning
{
    /// <summary>Curvature that takes fewer multiply-adds than this is not worth sparing.</summary>
    private const double CheapCurvature = 1e6;

    public static StoppingRule SuitableStop(
        this LogPosterior posterior, Execution execution, int maxIterations = StoppingRule.DefaultIterations)
    {
        // The last step is still taken, so this bounds the error of the information and not that of the estimates.
        double tolerance = Math.Clamp(1e-13 * posterior.Rows.Count, 1e-12, 1e-7);
        double unit = UnitOf(posterior, execution);

        // The parts are logs and logits.
        int ofMean = posterior.Rows.Shape.Design.Columns, all = posterior.Family.HasParts ? posterior.Basis.Columns : 0;
        double[] units = [.. Enumerable.Range(0, all).Select(j => j < ofMean ? unit : 1)];
        return new() { Unit = unit, Units = units, Tolerance = tolerance, MaxIterations = maxIterations };
    }

    public static CurvaturePolicy SuitablePolicy(this LogPosterior posterior)
    {
        if (!posterior.Prior.HasCurvature)
        {
            return CurvaturePolicy.StandIn;
        }

        // Rough counts of multiply-adds. Only X′WX gains in full from wider vectors.
        WorkingDesign design = posterior.Rows.Shape.Design;
        double rows = posterior.Rows.Count, size = posterior.Size, predictors = posterior.Family.Predictors;
        double dense = design.Dense.Length, factors = design.Factors.Length;
        double ofGradient = rows * predictors * (100 + (16 * dense) + (40 * factors));
        double ofProducts = (dense * (dense + 4) / 2 * Lanes.Widest / Lanes.Count) + (factors * (100 + (15 * factors)));

        // The levels of the widest factor make a diagonal block, which costs the factorisation little.
        int widest = design.Factors
            .Select(term => Math.Min(term.Coding.Length, design.Columns) - 1)
            .DefaultIfEmpty()
            .Max();
        double ofCurvature = (rows * predictors * (predictors + 1) / 2 * ofProducts) + (size * size * (size - widest));
        return ofCurvature > CheapCurvature ? CurvaturePolicy.Reused(ofCurvature / ofGradient) : CurvaturePolicy.Fresh;
    }

    /// <summary>The natural scale of η: 1 for a pure number, else set by the responses' size and spread.</summary>
    private static double UnitOf(LogPosterior posterior, Execution execution)
    {
        MeanFunction function = posterior.Family.MeanFunction;
        if (function.IsDimensionless)
        {
            return 1;
        }

        var responses = new ResponseSummary(posterior, execution);
        double mean = responses.CommonMean(), predictor = function.Predictor(mean);
        double size = Math.Abs(predictor);
        double reach = responses.MeanDistanceFrom(mean) / Math.Abs(function.At(predictor).Slope);
        double unit = function.IsDecreasing ? size : size + reach;
        return double.IsNormal(unit) ? unit : 1;
    }
}
