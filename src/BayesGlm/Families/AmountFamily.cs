using MathNet.Numerics;

namespace BayesGlm.Families;

/// <summary>
/// A family of amounts with the variance φ μ^power and a density in closed form. A precision weight divides φ.
/// </summary>
internal abstract class AmountFamily(string name, VarianceFunction variance, Link defaultLink, double power)
    : FamilyDefinition(name, variance, defaultLink), IDistribution, IResponseLaw
{
    public override bool IsForAmounts => true;

    public override IDistribution Distribution => this;

    public override IResponseLaw Law => this;

    public override bool HasLikelihoodAt(double dispersion) => true;

    public override double? LogLikelihood(WeightedResponses rows, double deviance, double dispersion) =>
        dispersion == 0 ? double.PositiveInfinity : Saturated(rows, dispersion) - (deviance / dispersion / 2);

    public override double Saturated(WeightedResponses rows, double dispersion)
    {
        (double[][] totals, double[] weights) = rows.Responses;
        double sum = 0, lastPrecision = double.NaN, constant = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            double precision = (rows.Frequencies is null ? weights[i] : 1) / dispersion;
            if (precision != lastPrecision)
            {
                lastPrecision = precision;
                constant = LogPeakOfOne(precision, HasStirlingError ? Stirling.Error(precision).Value : 0);
            }

            double logSpread = power == 0 ? 0 : power / 2 * Math.Log(totals[0][i] / weights[i]);
            sum += (rows.Frequencies?[i] ?? 1) * (constant - logSpread);
        }

        return sum;
    }

    public abstract (double Parts, double Skew) Summands(double mean, double precision);

    public abstract TailAreas AtMost(double value, double mean, double precision, double tolerance);

    public abstract double Draw(RandomStream random, double location, double precision, double size);

    public virtual double LogPeak(double response, double precision, double size) =>
        LogPeakOfOne(precision, 0) - (power == 0 ? 0 : power / 2 * Math.Log(response));

    public abstract double Fall(double response, double location, double precision, double size);

    private static double LogPeakOfOne(double precision, double saddlepointError) =>
        (Math.Log(precision) / 2) - Constants.LogSqrt2Pi - saddlepointError;
}
