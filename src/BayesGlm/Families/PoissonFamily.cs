namespace BayesGlm.Families;

internal sealed class PoissonFamily(bool isQuasi)
    : CountFamily(isQuasi ? "quasi-Poisson" : "Poisson", VarianceFunction.Quadratic(0, 1, 0), Link.Log, isQuasi),
        IDistribution,
        IResponseLaw
{
    public override Link CanonicalLink => Link.Log;

    public override IDistribution? Distribution => IsQuasi ? null : this;

    public override IResponseLaw Law => this;

    public override Mixture? Mixture => IsQuasi ? null : Densities.Mixture.PoissonByExposure;

    public override string ShrinkageRemedy => "Use the Poisson family: the prior explains the extra variation.";

    public override string OverdispersionRemedy =>
        IsQuasi ? base.OverdispersionRemedy : "Use Family.QuasiPoisson, which estimates the dispersion.";

    public (double Parts, double Skew) Summands(double mean, double precision) => (mean * precision, 1);

    public TailAreas AtMost(double value, double mean, double precision, double tolerance) =>
        IncompleteIntegrals.Gamma(mean * precision, value + 1).Mirrored;

    public double Draw(RandomStream random, double location, double precision, double size) =>
        random.Poisson(Math.Exp(location) * precision) / precision;

    public double LogPeak(double response, double precision, double size) => CountDensity.Peak(response * precision);

    public double Fall(double response, double location, double precision, double size) =>
        precision * CountDensity.Fall(response, location);

    public int InVectors(double response, ReadOnlySpan<double> locations, double precision, Span<double> destination) =>
        CountKernel.Poisson.Write(
            LogPeak(response, precision, 0), response * precision, precision, locations, destination);
}
