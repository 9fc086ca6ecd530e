namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>
/// The prior under which λ is integrated out. The density of log λ is the sum of the squares of the units' weights on
/// their own data. It is flat where units keep their own values, and fades as they are pooled. Its square root,
/// Jeffreys' prior for normal units, fades too slowly: intervals would be too narrow where the units happen to look
/// alike.
/// </summary>
internal sealed class PrecisionPrior
{
    private readonly MarginalRows rows;

    /// <summary>For each row, the λ at which it and the regression get equal weights.</summary>
    private readonly double[] ownPrecisions;

    /// <summary>The shape of a typical unit's beta or gamma prior is λ times this.</summary>
    private readonly double shapePerPrecision;

    /// <summary>
    /// Whether the coefficients scale with a positive mean, as under the identity, square root and inverse links.
    /// </summary>
    private readonly bool coefficientsHaveScale;

    /// <summary>
    /// Where the prior mean grows as 1 / λ once λ times this is below 1, as a gamma unit's does; otherwise infinite.
    /// </summary>
    private readonly double tailPerPrecision;

    public PrecisionPrior(Family family, MarginalRows rows, UnitResult[] fitted)
    {
        this.rows = rows;
        coefficientsHaveScale = family.VarianceFunction.Scale == MeanScale.Log && !family.MeanFunction.IsDimensionless;
        double ExpectedCount(int row) => rows.Weights[row] * fitted[row].PriorMean;
        IEnumerable<int> all = Enumerable.Range(0, rows.Totals.Length);
        ownPrecisions = [.. all.Select(row => rows.Mixture switch
        {
            Mixture.PoissonByExpectedCount => ExpectedCount(row),
            Mixture.PoissonAllAlike => 1,
            _ => rows.Precision(row),
        })];

        double Average(Func<int, double> value) => all.Sum(row => Copies(row) * value(row)) / all.Sum(Copies);
        shapePerPrecision = rows.Mixture switch
        {
            Mixture.PoissonByExposure => Average(row => fitted[row].PriorMean),
            Mixture.PoissonAllAlike => Average(ExpectedCount),
            Mixture.NegativeBinomial => Average(row => fitted[row].PriorMean * (rows.Exposure?[row] ?? 1)),
            Mixture.Normal or Mixture.Gamma => double.PositiveInfinity,
            _ => 1,
        };
        tailPerPrecision = rows.Mixture == Mixture.Gamma ? 1 : family.Size ?? double.PositiveInfinity;
    }

    /// <summary>The log of the joint density of log λ and the coefficients, up to a constant.</summary>
    public double LogDensity(double logPrecision, ReadOnlySpan<double> coefficients)
    {
        // The means can grow without end as λ falls, and a prior that was flat in their scale would put all the mass
        // there.
        double ofCoefficients = coefficientsHaveScale
            ? -coefficients.Length * Math.Log(TensorPrimitives.Norm(coefficients))
            : 0;
        return OfPrecision(logPrecision) + (double.IsFinite(ofCoefficients) ? ofCoefficients : 0);
    }

    private double OfPrecision(double logPrecision)
    {
        double precision = Math.Exp(logPrecision), information = 0;
        for (int row = 0; row < ownPrecisions.Length; row++)
        {
            double ownWeight = ownPrecisions[row] / (ownPrecisions[row] + precision);
            information += Copies(row) * ownWeight * ownWeight;
        }

        // Below a shape of 1 the likelihood can level off, so the prior must fade. A prior mean that grows as
        // 1 / λ has an expectation only if the prior fades twice as fast.
        double Fading(double perPrecision) => -Math.Log(1 + (1 / (perPrecision * precision)));
        return Math.Log(information) + Fading(shapePerPrecision) + (2 * Fading(tailPerPrecision));
    }

    private double Copies(int row) => rows.Copies?[row] ?? 1;
}
