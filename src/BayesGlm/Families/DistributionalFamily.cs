using BayesGlm.Text.Json;

namespace BayesGlm.Families;

/// <summary>
/// A full likelihood with further linear predictors beside the mean's. Each has columns of its own in the one design,
/// so all its parameters are ordinary coefficients. A row's weight always multiplies its log density, and the deviance
/// is minus twice the log-likelihood.
/// </summary>
/// <param name="name">The name in summaries and messages.</param>
/// <param name="variance">A variance function with the mean's range, which gives the link its scale.</param>
/// <param name="defaultLink">The link if the user names none.</param>
internal abstract class DistributionalFamily(string name, VarianceFunction variance, Link defaultLink)
    : FamilyDefinition(name, variance, defaultLink)
{
    private static readonly MeanFunction OfLog = Family.Poisson().MeanFunction;
    private static readonly MeanFunction OfLogit = Family.Binomial().MeanFunction;

    /// <summary>In a fit, the predictor of each part that is the same in all rows; NaN for any other.</summary>
    private double[] constants = [];

    public sealed override bool HasUnitDispersion => true;

    public sealed override bool HasLikelihoodAt(double dispersion) => true;

    public override Link CanonicalLink => DefaultLink;

    public override double? Size => Parts.Any(part => part.Name == "size") ? Estimate("size") : null;

    /// <summary>The factor on the variance function, in a fit where it is the same in all rows; else NaN.</summary>
    public virtual double Dispersion => Array.Find(Parts, part => part.DispersionPower != 0) is { } part
        ? Math.Pow(Estimate(part.Name) ?? double.NaN, part.DispersionPower)
        : 1;

    /// <summary>The place of the part that is a dispersion; −1 if there is none.</summary>
    public int DispersionPart => Array.FindIndex(Parts, part => part.DispersionPower != 0);

    public override string OverdispersionRemedy =>
        "Use a family with more spread, such as the negative binomial for counts, or add group effects.";

    /// <summary>Whether the log-likelihood is concave in the predictors, so that it has no second maximum.</summary>
    public virtual bool IsConcave => false;

    /// <summary>Whether a response can come from two sources, so that even large data may have two maxima.</summary>
    public virtual bool IsMixture => false;

    /// <summary>The names of what can be predicted for a row. The first, which has none, is its mean.</summary>
    public virtual string[] Quantities => ["", .. Parts.Select(part => part.Name)];

    /// <summary>How a row's response is drawn and judged; null if it is a category.</summary>
    public IPartsLaw? PartsLaw => this as IPartsLaw;

    /// <summary>The model without parts from whose fit the mean starts; null to start its coefficients at 0.</summary>
    public abstract Family? Plain(Link link);

    /// <summary>A warning about responses, each times its precision weight, that are valid but ill suited.</summary>
    public virtual string? Doubt(IEnumerable<double> totals) => null;

    /// <summary>
    /// How far the first part's predictor must move, when the last's goes from one value to another, for the responses
    /// to keep their variance. Without that a further start can be absurd.
    /// </summary>
    public virtual double Compensation(double from, double to, RowTotals responses) => 0;

    /// <summary>
    /// Where the likelihood has many narrow hills, how far to move each part to stand on the highest; otherwise null.
    /// </summary>
    /// <param name="last">The last coefficient.</param>
    /// <param name="responses">The totals and weights.</param>
    /// <param name="predictor">Gives the rows' locations, or their values of a later predictor.</param>
    /// <param name="execution">Threads and cancellation.</param>
    public virtual double[]? Scan(
        double last, RowTotals responses, Func<int, double[]> predictor, Execution execution) => null;

    /// <summary>
    /// The family that is left when a part vanishes at one of its ends, or takes a smaller family's given value; null
    /// if there is none.
    /// </summary>
    public virtual Family? Without(FamilyPart part, Link link, Family smaller) => null;

    /// <summary>A start for each predictor after the mean's.</summary>
    public abstract double[] Start(PlainFit plain, MeanFunction link);

    /// <summary>
    /// One quantity on the scale of <see cref="ScaleOf"/>, from the mean's predictor and then the others.
    /// </summary>
    public virtual HyperDual OnScale(int quantity, ReadOnlySpan<HyperDual> predictors, MeanFunction link) =>
        PredictorOf(quantity, predictors);

    /// <summary>The linear predictor that belongs to a quantity.</summary>
    public virtual HyperDual PredictorOf(int quantity, ReadOnlySpan<HyperDual> predictors) =>
        predictors[Math.Max(PartOf(quantity), -1) + 1];

    /// <summary>The way to a quantity from the scale on which its intervals are made.</summary>
    public virtual MeanFunction ScaleOf(int quantity, MeanFunction link) =>
        PartOf(quantity) < 0 ? link : Parts[PartOf(quantity)].IsProbability ? OfLogit : OfLog;

    public sealed override IMeans MeansThrough(MeanFunction link) => new PartMeans(this, link);

    public sealed override double? LogLikelihood(WeightedResponses rows, double deviance, double dispersion) =>
        -deviance / 2;

    public override void Write(SavedWriter writer) => writer.Text("dispersionFormula", DispersionFormula);

    /// <summary>The same family, knowing those predictors of its parts that are the same in all rows.</summary>
    public DistributionalFamily WithConstants(double[] predictors)
    {
        var copy = (DistributionalFamily)MemberwiseClone();
        copy.constants = predictors;
        return copy;
    }

    /// <summary>The formula that <see cref="FamilyDefinition.WithDispersionFormula"/> was given, if any.</summary>
    protected string? DispersionFormula { get; init; }

    /// <summary>A part's value, in a fit where it is the same in all rows.</summary>
    protected double? Estimate(string part)
    {
        int k = Array.FindIndex(Parts, each => each.Name == part);
        return constants is [] || double.IsNaN(constants[k]) ? null
            : Parts[k].IsProbability ? Special.Logistic(constants[k])
            : Math.Exp(constants[k]);
    }

    /// <summary>The parts are the last quantities. Any other has a negative place.</summary>
    private int PartOf(int quantity) => quantity - (QuantityCount - Parts.Length);

    private int QuantityCount => field == 0 ? field = Quantities.Length : field;
}

/// <summary>What the responses, and the fit of a family without parts, say of where the parts should start.</summary>
/// <param name="Shares">The mean of each outcome: of the response itself, or the share of each category.</param>
/// <param name="Zeros">The share of the responses that are 0.</param>
/// <param name="Dispersion">The mean squared Pearson residual.</param>
internal sealed record PlainFit(double[] Shares, double Zeros, double Dispersion)
{
    /// <summary>A negative binomial's by moments, from a Poisson fit, and where its likelihood is not level.</summary>
    public double LogSize => Math.Log(Math.Clamp(Shares[0] / Math.Max(Dispersion - 1, 1e-9), 0.1, 20));
}
