using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Distributions;

/// <summary>The densities of the families with parts, straight from their definitions.</summary>
internal static class PlainLikelihood
{
    /// <summary>The log density at the mean's predictor and then the others. A category is counted from 1.</summary>
    public static double Of(string kind, double y, double[] at)
    {
        double mean = Math.Exp(at[0]), second = Math.Exp(at[1]), share = SpecialFunctions.Logistic(at[0]), zero = SpecialFunctions.Logistic(at[1]);
        double OfCount(double count) => at.Length == 3 ? OfNegativeBinomial(count, mean, Math.Exp(at[2])) : (count * at[0]) - mean - SpecialFunctions.GammaLn(count + 1);
        double AtMost(int category) => category == 0 ? 0 : category == at.Length ? 1 : Cumulative(kind, at[category] - at[0]);
        return kind switch
        {
            "beta" => Beta.PDFLn(share * second, (1 - share) * second, y),
            "zip" or "zinb" => y == 0 ? Math.Log(zero + ((1 - zero) * Math.Exp(OfCount(0)))) : Math.Log(1 - zero) + OfCount(y),
            "hurdle" or "hurdle nb" => y == 0 ? Math.Log(zero) : Math.Log(1 - zero) + OfCount(y) - Math.Log(1 - Math.Exp(OfCount(0))),
            "sigma" => Normal.PDFLn(at[0], second, y),
            "shape" => Gamma.PDFLn(second, second / mean, y),
            "size" => OfNegativeBinomial(y, mean, second),
            _ => Math.Log(AtMost((int)y) - AtMost((int)y - 1)),
        };
    }

    private static double OfNegativeBinomial(double y, double mean, double size) =>
        SpecialFunctions.GammaLn(y + size) - SpecialFunctions.GammaLn(size) - SpecialFunctions.GammaLn(y + 1)
        + (size * Math.Log(size / (size + mean))) + (y * Math.Log(mean / (size + mean)));

    private static double Cumulative(string link, double x) => link switch
    {
        "logit" => SpecialFunctions.Logistic(x),
        "probit" => Normal.CDF(0, 1, x),
        _ => 1 - Math.Exp(-Math.Exp(x)),
    };
}
