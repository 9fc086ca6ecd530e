using BayesGlm.Numerics;
using BayesGlm.Rows;
using MathNet.Numerics;

namespace BayesGlm.Fitting;

/// <summary>The slope of a negative binomial log-likelihood in α = 1 / size, at given means. It keeps its digits down to α = 0.</summary>
internal sealed class SizeScore
{
    private readonly double[] responses, weights;
    private readonly Dictionary<double, double> weightByResponse = [];

    public SizeScore(RowTotals data)
    {
        weights = data.Weights;
        responses = [.. data.Totals[0].Zip(weights, (total, weight) => total / weight)];
        for (int i = 0; i < responses.Length; i++)
        {
            weightByResponse[responses[i]] = weightByResponse.GetValueOrDefault(responses[i]) + weights[i];
        }
    }

    /// <summary>The α at which the variances match the squared residuals; not above 0 if the counts are not overdispersed.</summary>
    public double MomentEstimate(double[] means) =>
        weights.Select((weight, i) => weight * (Math.Pow(responses[i] - means[i], 2) - responses[i])).Sum() / weights.Select((weight, i) => weight * means[i] * means[i]).Sum();

    /// <summary>The slope, as the log of the ratio of the terms that raise it to those that lower it: nearly linear in log α.</summary>
    public double Balance(double alpha, double[] means)
    {
        // With k the size and z = (y − μ) / (k + μ), the slope in k is e(k + y) − e(k) − (z − log(1 + z)), where e(x) = ψ(x) − log x.
        double size = 1 / alpha, raising = 0;
        for (int i = 0; i < responses.Length; i++)
        {
            double z = (responses[i] - means[i]) / (size + means[i]);
            raising += weights[i] * (z > -0.5 ? Special.XMinusLog1p(z) : z - Math.Log((size + responses[i]) / (size + means[i])));
        }

        return Math.Log(raising / weightByResponse.Sum(group => group.Value * DigammaExcessRise(size, group.Key)));
    }

    /// <summary>e(k + y) − e(k). For a large k the series is differenced term by term.</summary>
    private static double DigammaExcessRise(double k, double y)
    {
        if (k < 20)
        {
            return SpecialFunctions.DiGamma(k + y) - SpecialFunctions.DiGamma(k) - Special.Log1p(y / k);
        }

        double a = 1 / k, b = 1 / (k + y);
        return (y * a * b * (0.5 + ((a + b) / 12))) + Tail(a * a) - Tail(b * b);

        static double Tail(double s) => s * s * ((-1.0 / 120) + (s * ((1.0 / 252) + (s * ((-1.0 / 240) + (s / 132))))));
    }
}
