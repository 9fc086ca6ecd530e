namespace BayesGlm.Numerics;

/// <summary>The probabilities below and above a point, kept apart so that the smaller keeps its digits.</summary>
internal readonly record struct TailAreas(double Lower, double Upper)
{
    public static TailAreas Undefined => new(double.NaN, double.NaN);

    public TailAreas Mirrored => new(Upper, Lower);

    public static TailAreas FromLower(double lower) => new(lower, 1 - lower);

    public static TailAreas FromUpper(double upper) => new(1 - upper, upper);

    public static TailAreas FromLogLower(double logLower) => new(Math.Exp(logLower), -Special.Expm1(logLower));
}
