using MathNet.Numerics;

namespace BayesGlm.Predicting;

/// <summary>The distribution of one new response, averaged over the normal uncertainty of η within its range.</summary>
internal sealed class ResponseMixture
{
    /// <summary>The widest and the narrowest step of the trapezoid rule, in standard errors of η.</summary>
    private const double WidestStep = 0.6, NarrowestStep = 0.03;

    /// <summary>
    /// This many standard errors beyond the limits, what is left of the normal distribution is too little to move them.
    /// </summary>
    private const double Margin = 5.5;

    /// <summary>
    /// Five nodes are enough where the mean's error is this slight beside the spread and the link's curvature.
    /// </summary>
    private const double Slight = 0.1;

    /// <summary>The Gauss–Hermite rule of five nodes, for the standard normal distribution.</summary>
    public static readonly (double Score, double Weight)[] Hermite =
    [
        (0, 8.0 / 15),
        .. from sign in new[] { -1, 1 }
           from root in new[] { -Math.Sqrt(10), Math.Sqrt(10) }
           select (sign * Math.Sqrt(5 + root), (7 - (2 * root)) / 60),
    ];

    private readonly IRowResponse response;
    private readonly MeanFunction function;
    private readonly double linear, error;

    /// <summary>The standard errors of η that are averaged over, and their probability.</summary>
    private readonly double from, to, mass;

    /// <summary>The locations of a fixed rule with their probabilities; null where none would serve.</summary>
    private readonly (double Location, double Weight)[]? nodes;

    /// <summary>The reach is that of the wanted limits, in standard deviations.</summary>
    public ResponseMixture(IRowResponse response, MeanFunction function, double linear, double error, double reach)
    {
        (this.response, this.function, this.linear, this.error) = (response, function, linear, error);
        double span = reach + Margin;
        from = Math.Max(-span, (function.PredictorRange.Lower - linear) / error);
        to = Math.Min(span, (function.PredictorRange.Upper - linear) / error);
        mass = 1 - Tails.NormalLower(from) - Tails.NormalLower(-to);

        if (from > -span || to < span)
        {
            return;
        }

        (_, double slope, double secondDerivative) = function.At(linear);
        double relativeError = Math.Max(RelativeErrorAt(-reach), RelativeErrorAt(reach));
        if (relativeError <= Slight && Math.Abs(secondDerivative) * error <= Slight * Math.Abs(slope) && reach < Margin)
        {
            nodes = Array.ConvertAll(Hermite, node => (LocationAt(node.Score), node.Weight));
            return;
        }

        // The trapezoid rule is exact to rounding once a step is short beside both the response's spread and the link's
        // curvature.
        double step = Math.Min(0.5 / relativeError, function.IsDimensionless ? 0.5 / error : 1);
        nodes = step >= NarrowestStep ? Nodes(Math.Min(step, WidestStep), span) : null;
    }

    /// <summary>The probability of at most a value, or of more, to within a tolerance.</summary>
    public double Tail(double value, bool isUpper, double tolerance)
    {
        return nodes is null
            ? AdaptiveQuadrature.Integrate(Integrand, from, to, tolerance * mass) / mass
            : nodes.Sum(node => node.Weight * Given(node.Location, AllowedAt(node.Weight)));

        // The nodes share the tolerance, so that little work goes into those of little weight.
        double AllowedAt(double weight) => tolerance / Math.Min(weight * nodes.Length, 1);

        double Integrand(double z) => Math.Exp(-z * z / 2) / Constants.Sqrt2Pi * Given(LocationAt(z), tolerance);

        double Given(double location, double allowed)
        {
            TailAreas areas = response.AtMost(value, location, allowed);
            return isUpper ? areas.Upper : areas.Lower;
        }
    }

    /// <summary>The mean so many standard errors from the estimate, or its limit beyond the end of η's range.</summary>
    public double MeanAt(double z) => function.MeanOrLimit(linear + (z * error));

    private double LocationAt(double z) => response.Locate(linear + (z * error));

    /// <summary>The mean's standard error at that place, as a share of the response's spread there.</summary>
    private double RelativeErrorAt(double z)
    {
        double slope = function.At(linear + (z * error)).Slope;
        return slope == 0 ? 0 : Math.Abs(slope) * error / response.Spread(linear + (z * error));
    }

    private (double Location, double Weight)[] Nodes(double step, double span)
    {
        int half = (int)(span / step);
        double[] scores = [.. Enumerable.Range(-half, (2 * half) + 1).Select(k => k * step)];
        double[] weights = Array.ConvertAll(scores, z => Math.Exp(-z * z / 2));
        Vectors.Scale(weights, 1 / Vectors.Sum(weights));
        return [.. scores.Select(LocationAt).Zip(weights)];
    }
}
