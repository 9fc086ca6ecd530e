namespace BayesGlm.Families;

internal sealed class PoissonFamily(bool isQuasi)
    : CountFamily(isQuasi ? "quasi-Poisson" : "Poisson", VarianceFunction.Quadratic(0, 1, 0), Link.Log, isQuasi),
        IDistribution
{
    public override Link CanonicalLink => Link.Log;

    public override IDistribution? Distribution => IsQuasi ? null : this;

    public override Mixture? Mixture => IsQuasi ? null : Densities.Mixture.PoissonByExposure;

    public override string ShrinkageRemedy => "Use the Poisson family: the prior explains the extra variation.";

    public override string OverdispersionRemedy =>
        IsQuasi ? base.OverdispersionRemedy : "Use Family.QuasiPoisson, which estimates the dispersion.";

    public (double Parts, double Skew) Parts(double mean, double precision) => (mean * precision, 1);

    public TailAreas AtMost(double value, double mean, double precision, double tolerance) =>
        IncompleteIntegrals.Gamma(mean * precision, value + 1).Mirrored;
}
