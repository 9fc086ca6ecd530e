namespace BayesGlm.Families;

internal sealed class GammaFamily() : AmountFamily("gamma", VarianceFunction.Quadratic(0, 0, 1), Link.Inverse, power: 2)
{
    public override bool AllowsEnds => false;

    public override bool HasStirlingError => true;

    public override Mixture? Mixture => Densities.Mixture.Gamma;

    public override FamilyDefinition WithDispersionFormula(string formula) =>
        new DispersedFamily(this, new("shape", formula) { DispersionPower = -1 });

    public override (double Parts, double Skew) Summands(double mean, double precision) => (precision, 2);

    public override TailAreas AtMost(double value, double mean, double precision, double tolerance) =>
        IncompleteIntegrals.Gamma(value / mean * precision, precision);

    public override double Draw(RandomStream random, double location, double precision, double size) =>
        random.Gamma(Math.Exp(location), precision);

    public override double LogPeak(double response, double precision, double size) =>
        base.LogPeak(response, precision, size) - Special.StirlingError(precision);

    public override double Fall(double response, double location, double precision, double size) =>
        precision * Special.Expm1MinusX(Math.Log(response) - location);
}
