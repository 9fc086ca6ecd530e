namespace BayesGlm.Families;

internal sealed class NormalFamily()
    : AmountFamily("normal", VarianceFunction.Quadratic(1, 0, 0), Link.Identity, power: 0)
{
    public override Link CanonicalLink => Link.Identity;

    public override Mixture? Mixture => Densities.Mixture.Normal;

    public override FamilyDefinition WithDispersionFormula(string formula) =>
        new DispersedFamily(this, new("sigma", formula) { DispersionPower = 2 });

    public override (double Parts, double Skew) Summands(double mean, double precision) => (0, 0);

    public override TailAreas AtMost(double value, double mean, double precision, double tolerance) =>
        ResponseDistribution.Normal((value - mean) * Math.Sqrt(precision));

    public override double Draw(RandomStream random, double location, double precision, double size) =>
        location + (random.Normal() / Math.Sqrt(precision));

    public override double Fall(double response, double location, double precision, double size) =>
        precision * (response - location) * (response - location) / 2;
}
