using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Families;

internal sealed class BinomialFamily(bool isQuasi)
    : CountFamily(isQuasi ? "quasi-binomial" : "binomial", VarianceFunction.Quadratic(0, 1, -1), Link.Logit, isQuasi),
        IDistribution,
        IResponseLaw
{
    public override Link CanonicalLink => Link.Logit;

    public override bool HasTrials => true;

    public override IDistribution? Distribution => IsQuasi ? null : this;

    public override IResponseLaw? Law => IsQuasi ? null : this;

    public override Mixture? Mixture => IsQuasi ? null : Densities.Mixture.Binomial;

    public override string ShrinkageRemedy => "Use the binomial family: the prior explains the extra variation.";

    public override string OverdispersionRemedy =>
        IsQuasi ? base.OverdispersionRemedy : "Use Family.QuasiBinomial, which estimates the dispersion.";

    public override (FamilyDefinition Settled, string[] Categories) Settle(Response response)
    {
        if (response.Parts is not [FactorVariable { IsLogical: false } outcome])
        {
            return (this, []);
        }

        string[] levels = outcome.Levels.Length == 2 ? outcome.Levels : Levels.InUse(outcome);
        return levels.Length == 2 ? (this, levels) : throw GlmException.Of(
            $"The binomial response {response.Name} must have two levels, but it has {Quoted.List(levels)}.",
            $"For more, use the multinomial family.");
    }

    public override FamilyDefinition? WithCategories(int count) => count is 0 or 2 ? this : null;

    /// <summary>The successes come first, though the first level of a factor is the failure.</summary>
    public override RowTotals Read(Response response, string[] categories, double[]? weights)
    {
        int columns = response.Parts.Length;
        return columns <= 2
            ? response.Totals(response.Counts(categories, order: [1, 0]), weights)
            : throw GlmException.Of(
                $"A binomial response is cbind(successes, failures), but this one has {columns} columns.",
                $"For more, use the multinomial family.");
    }

    public (double Parts, double Skew) Summands(double mean, double precision) =>
        (mean * precision * (1 - mean), 1 - (2 * mean));

    public TailAreas AtMost(double value, double mean, double precision, double tolerance) =>
        value >= precision ? new(1, 0) : IncompleteIntegrals.Beta(1 - mean, mean, precision - value, value + 1);

    public double Draw(RandomStream random, double location, double precision, double size) =>
        random.Binomial(precision, Math.Exp(location));

    public double LogPeak(double response, double precision, double size) =>
        CountDensity.Peak(response, precision - response);

    public double Fall(double response, double location, double precision, double size) =>
        CountDensity.Fall(response, precision - response, location);

    public int InVectors(double response, ReadOnlySpan<double> locations, double precision, Span<double> destination) =>
        CountKernel.Binomial.Write(
            LogPeak(response, precision, 0), response, precision - response, locations, destination);

    /// <summary>The precision weights of a proportion are its trials.</summary>
    protected override double[]? Copies(WeightedResponses rows) =>
        rows.StatesTrials ? rows.RowWeights : rows.Frequencies;
}
