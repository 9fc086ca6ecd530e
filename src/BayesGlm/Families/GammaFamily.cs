namespace BayesGlm.Families;

internal sealed class GammaFamily() : AmountFamily("gamma", VarianceFunction.Quadratic(0, 0, 1), Link.Inverse, power: 2)
{
    public override bool AllowsEnds => false;

    public override Func<double, (double Error, double Slope)> SaddlepointError => Stirling.Error;

    public override Mixture? Mixture => Densities.Mixture.Gamma;

    public override (double Parts, double Skew) Parts(double mean, double precision) => (precision, 2);

    public override TailAreas AtMost(double value, double mean, double precision, double tolerance) =>
        IncompleteIntegrals.Gamma(value / mean * precision, precision);
}
