using BayesGlm.Families;
using BayesGlm.Numerics;
using MathNet.Numerics;

namespace BayesGlm.Inference;

/// <summary>The distribution of one new response, averaged over the normal uncertainty of η within its range.</summary>
internal sealed class ResponseMixture
{
    /// <summary>The widest and the narrowest step of the trapezoid rule, in standard errors of η.</summary>
    private const double WidestStep = 0.6, NarrowestStep = 0.03;

    /// <summary>This many standard errors beyond the limits, what is left of the normal distribution is too little to move them.</summary>
    private const double Margin = 5.5;

    private readonly ResponseDistribution distribution;
    private readonly MeanFunction function;
    private readonly double linear, error, precision;

    /// <summary>The standard errors of η that are averaged over, and their probability.</summary>
    private readonly double from, to, mass;

    /// <summary>The means of the trapezoid rule with their probabilities; null where that rule would not serve.</summary>
    private readonly (double Mean, double Weight)[]? nodes;

    /// <summary>The reach is that of the wanted limits, in standard deviations.</summary>
    public ResponseMixture(ResponseDistribution distribution, MeanFunction function, double linear, double error, double precision, double reach)
    {
        (this.distribution, this.function, this.linear, this.error, this.precision) = (distribution, function, linear, error, precision);
        double span = reach + Margin;
        from = Math.Max(-span, (function.PredictorRange.Lower - linear) / error);
        to = Math.Min(span, (function.PredictorRange.Upper - linear) / error);
        mass = 1 - Tails.NormalLower(from) - Tails.NormalLower(-to);

        // The rule is exact to rounding once a step is short beside both the response's spread and the link's bend.
        double step = Math.Min(Math.Min(StepAt(-reach), StepAt(reach)), function.IsDimensionless ? 0.5 / error : 1);
        nodes = from == -span && to == span && step >= NarrowestStep ? Nodes(Math.Min(step, WidestStep), span) : null;
    }

    /// <summary>The probability of at most a value, or of more, to within a tolerance.</summary>
    public double Tail(double value, bool isUpper, double tolerance)
    {
        return nodes is null
            ? AdaptiveQuadrature.Integrate(z => Math.Exp(-z * z / 2) / Constants.Sqrt2Pi * Given(MeanAt(z)), from, to, tolerance * mass) / mass
            : nodes.Sum(node => node.Weight * Given(node.Mean));

        double Given(double mean)
        {
            TailAreas areas = distribution.RoughlyAtMost(value, mean, precision, tolerance);
            return isUpper ? areas.Upper : areas.Lower;
        }
    }

    /// <summary>The mean so many standard errors from the estimate, or its limit beyond the end of η's range.</summary>
    public double MeanAt(double z)
    {
        double at = linear + (z * error);
        if (at <= function.PredictorRange.Lower)
        {
            return function.Limit(-1);
        }

        return at >= function.PredictorRange.Upper ? function.Limit(1) : function.Mean(at);
    }

    private double StepAt(double z)
    {
        (double mean, double slope, _) = function.At(linear + (z * error));
        double doubt = Math.Abs(slope) * error;
        return doubt == 0 ? 1 : distribution.Spread(mean, precision) / doubt / 2;
    }

    private (double Mean, double Weight)[] Nodes(double step, double span)
    {
        int half = (int)(span / step);
        double[] scores = [.. Enumerable.Range(-half, (2 * half) + 1).Select(k => k * step)];
        double[] means = Array.ConvertAll(scores, z => linear + (z * error)), weights = Array.ConvertAll(scores, z => Math.Exp(-z * z / 2));
        function.ToMeans(means);
        Vectors.Scale(weights, 1 / Vectors.Sum(weights));
        return [.. means.Zip(weights)];
    }
}
