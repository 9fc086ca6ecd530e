namespace BayesGlm.Families.Densities;

/// <summary>
/// The likelihood of a family of amounts, with the log of the dispersion as a second predictor that is the same in all
/// rows. It leaves out the terms in which neither predictor appears.
/// </summary>
/// <param name="plain">The family's density at unit dispersion.</param>
/// <param name="isNormal">Whether its value is minus half the deviance already.</param>
/// <param name="hasStirlingError">Whether the log saddlepoint density is too high by that, at the precision.</param>
internal sealed class DispersedDensity(FamilyDensity plain, bool isNormal, bool hasStirlingError) : RowDensity
{
    private const int Mean = 0, LogDispersion = 1;

    public override int Predictors => 2;

    public override int ScratchRows => plain.ScratchRows;

    public override bool IsQuadratic => plain.IsQuadratic;

    [MethodImpl(Lanes.Hot)]
    public override void Evaluate(RowBlock block, Derivatives wanted)
    {
        double log = block.Predictor(LogDispersion)[0], precision = Math.Exp(-log);
        plain.Evaluate(block, wanted);
        Span<double> value = block.Value, halfDeviance = block.Curvature(LogDispersion, LogDispersion);
        if (!isNormal)
        {
            plain.Misfit(block);
        }

        TileKernels kernels = TileKernels.Best;
        kernels.Pack(isNormal ? value : block.Deviance, 0, (isNormal ? -1 : 0.5) * precision, halfDeviance);
        kernels.Pack(halfDeviance, -log / 2, -1, value);
        kernels.Pack(halfDeviance, 0.5, 1, block.Score(LogDispersion));
        Vectors.Scale(block.Score(Mean), precision);
        Vectors.Scale(block.Curvature(Mean, Mean), precision);
        kernels.Pack(block.Score(Mean), 0, wanted == Derivatives.Fisher ? 0 : 1, block.Curvature(LogDispersion, Mean));
        if (hasStirlingError)
        {
            TakeOutSaddlepointError(block, precision);
        }
    }

    public override void Misfit(RowBlock block) => plain.Misfit(block);

    [MethodImpl(Lanes.Hot)]
    public override void CurvatureSlopes(RowBlock block, bool isDimensionless)
    {
        double precision = Math.Exp(-block.Predictor(LogDispersion)[0]);
        Span<double> inLog = stackalloc double[block.Padded];
        plain.Evaluate(block, Derivatives.Observed);
        TileKernels.Best.Pack(block.Curvature(Mean, Mean), 0, -precision, inLog);
        plain.CurvatureSlopes(block, isDimensionless);
        Vectors.Scale(block.Score(Mean), precision);
        inLog.CopyTo(block.Score(LogDispersion));
    }

    /// <summary>Its curvature is left out: that in the dispersion only ever guides a step.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void TakeOutSaddlepointError(RowBlock block, double precision)
    {
        ReadOnlySpan<double> weights = block.Responses.Weights.AsSpan(block.Start, block.Count);
        Span<double> value = block.Value, score = block.Score(LogDispersion);
        (double error, double slope) = (0, 0);
        for (int i = 0; i < weights.Length; i++)
        {
            if (i == 0 || weights[i] != weights[i - 1])
            {
                (error, slope) = Stirling.Error(weights[i] * precision);
            }

            value[i] -= error;
            score[i] += slope;
        }
    }
}
