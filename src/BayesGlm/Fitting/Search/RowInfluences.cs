using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Search;

/// <summary>
/// How each row stands at a maximum that has its information: how well it is fitted, and how much say it has or could
/// have.
/// </summary>
internal sealed class RowInfluences(Solution maximum, Execution execution)
{
    /// <summary>A row with more leverage than this holds the maximum where it is.</summary>
    public const double HoldingLeverage = 0.3;

    private readonly LogPosterior posterior = maximum.Posterior;

    /// <summary>The variance of each row's predictors at unit dispersion, summed over them.</summary>
    public double[] Variances => field ??= SumVariances();

    public double[] Leverages => field ??= [.. Variances.Zip(Terms[0], (variance, weight) => variance * weight)];

    public double[] Deviances => Terms[1];

    private double[][] Terms => field ??= PredictorPass.Collect(
        posterior.Rows,
        posterior.Density,
        maximum.Point,
        execution,
        terms => terms.Curvature(0, 0),
        terms => terms.Deviance);

    /// <summary>
    /// How far each row's first predictor moves when one row's is pushed, and the rest follow at the least cost.
    /// </summary>
    public double[] ShiftsWith(int row)
    {
        WorkingDesign design = posterior.Whole.Design;
        double[] direction = posterior.Parameters.Extend(design.Row(row));
        maximum.Information!.Solve(direction);
        double[] shifts = design.Times(direction, execution);
        TensorPrimitives.Abs(shifts, shifts);
        return shifts;
    }

    private double[] SumVariances()
    {
        double[] inverse = maximum.Information!.Inverse(), sum = new double[posterior.Whole.Rows];
        int size = posterior.Size;
        LinearPredictor[] predictors = posterior.Whole.Predictors;
        foreach ((LinearPredictor predictor, ParameterBlock block) in predictors.Zip(posterior.Parameters.Blocks))
        {
            ReadOnlySpan<double> diagonalBlock = inverse.AsSpan(block.Start * (size + 1));
            Vectors.AddScaled(sum, 1, predictor.Design.QuadraticForms(diagonalBlock, size, execution));
        }

        return sum;
    }
}
