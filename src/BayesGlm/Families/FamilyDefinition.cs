using BayesGlm.Text.Json;

namespace BayesGlm.Families;

/// <summary>
/// All that sets a family apart, except its link. The defaults are those of a quasi-likelihood for one number a row,
/// which has a variance function and nothing more. A definition is immutable.
/// </summary>
/// <param name="name">The name in summaries and messages.</param>
/// <param name="variance">The variance function; with categories, that of any one.</param>
/// <param name="defaultLink">The link if the user names none.</param>
internal abstract class FamilyDefinition(string name, VarianceFunction variance, Link defaultLink)
{
    public string Name => name;

    /// <summary>
    /// The letters of the name, less any arguments. <see cref="FamilyJson"/> lists the family's reader under them.
    /// </summary>
    public virtual string SavedName =>
        string.Concat(name.TakeWhile(c => c != '(').Where(char.IsLetter)).ToLowerInvariant();

    public VarianceFunction Variance => variance;

    public Link DefaultLink => defaultLink;

    public virtual Link CanonicalLink => Link.Canonical;

    /// <summary>The numbers that tell two families of this kind apart.</summary>
    public virtual double[] Arguments => [];

    public virtual double? Size => null;

    public virtual double? Power => null;

    /// <summary>Whether the size is a parameter. It stays so once <see cref="Size"/> holds the estimate.</summary>
    public virtual bool EstimatesSize => false;

    /// <summary>Whether the dispersion is 1 unless the user says otherwise.</summary>
    public virtual bool HasUnitDispersion => false;

    /// <summary>Whether the response counts events, so that it has a variance of its own to exceed.</summary>
    public virtual bool IsForCounts => false;

    /// <summary>
    /// Whether the response is an amount, for which an offset does not weigh each row by its exposure.
    /// </summary>
    public virtual bool IsForAmounts => false;

    /// <summary>Whether the log of a column in an offset is most likely meant as the exposure of an amount.</summary>
    public virtual bool ReadsOffsetAsExposure => false;

    /// <summary>Whether a row shares its trials out between outcomes, and has a total for each.</summary>
    public virtual bool HasTrials => false;

    /// <summary>Whether the response counts events over an exposure.</summary>
    public bool IsForRates => IsForCounts && !HasTrials;

    /// <summary>Whether a row has a probability for each category in place of one mean.</summary>
    public virtual bool HasCategories => false;

    /// <summary>The number of those categories, once the family has met its data; otherwise 0.</summary>
    public virtual int Categories => 0;

    /// <summary>Whether those have an order, so that one predictor moves a row along them.</summary>
    public virtual bool IsOrdered => false;

    /// <summary>How many predictors share all the columns of the design, each with coefficients of its own.</summary>
    public virtual int Predictors => 1;

    /// <summary>The parameters beside the mean that have columns of their own.</summary>
    public virtual FamilyPart[] Parts => [];

    /// <summary>All the linear predictors of one row, of either kind.</summary>
    public virtual int LinearPredictors => Predictors + Parts.Length;

    public virtual bool TakesOffset => true;

    /// <summary>
    /// Whether a response may lie at an end of the range. The estimating equations of the variance μ² take a 0.
    /// </summary>
    public virtual bool AllowsEnds => variance.AllowsEnds || variance.Shape == VarianceShape.Gamma;

    /// <summary>The λ of the reference prior, if the variance is quadratic.</summary>
    public virtual double ReferenceLambda => 0 - variance.T;

    /// <summary>
    /// Counted as data, a negative λ would inflate every mean by a share that does not fade with the dispersion.
    /// </summary>
    public virtual bool ReferenceIsDensity => ReferenceLambda < 0;

    /// <summary>Whether the log saddlepoint density is too high by Stirling's error at the precision.</summary>
    public virtual bool HasStirlingError => false;

    /// <summary>Null if the family gives none.</summary>
    public virtual IDistribution? Distribution => null;

    /// <summary>Null if one number a row can be neither drawn nor given a density.</summary>
    public virtual IResponseLaw? Law => null;

    /// <summary>
    /// The power of a quasi-likelihood whose distribution is compound Poisson; otherwise null. Its dispersion sets the
    /// chance of a zero, which an estimate from the residuals' squares can miss by far.
    /// </summary>
    public virtual double? CompoundPower => null;

    public virtual string WhyNoDistribution => $"the {name} family gives only a mean and a variance";

    /// <summary>The marginal on which empirical Bayes rests; null if there is none.</summary>
    public virtual Mixture? Mixture => null;

    /// <summary>What to do for want of a <see cref="Mixture"/>.</summary>
    public virtual string ShrinkageRemedy => "Choose one of those.";

    public virtual string OverdispersionRemedy => "Estimate the dispersion with Dispersion.Pearson.";

    /// <summary>
    /// Jeffreys' prior gives an empty cell half an event however small its exposure, so it suits only trials.
    /// Ordered categories do not take it.
    /// </summary>
    public string SeparationRemedy => HasTrials && !IsOrdered
        ? "Merge rare levels, or use a prior such as Prior.Jeffreys, Prior.Normal or Prior.AtPoints"
        : "Merge rare levels with similar ones, or shrink them towards the rest with Prior.Normal";

    /// <summary>Throws unless the family can take the link.</summary>
    public virtual void Check(Link link)
    {
    }

    /// <summary>The definition with what only the response can settle, and the response's categories.</summary>
    public virtual (FamilyDefinition Settled, string[] Categories) Settle(Response response) => (this, []);

    /// <summary>The definition for a response of so many categories; null if it cannot have them.</summary>
    public virtual FamilyDefinition? WithCategories(int count) => count == 0 ? this : null;

    /// <summary>
    /// The definition on the branch of the variance that holds this mean, if the data are to choose one.
    /// </summary>
    public virtual FamilyDefinition OnBranchOf(double mean) => this;

    /// <summary>The family whose spread has this formula; null if it can have none.</summary>
    public virtual FamilyDefinition? WithDispersionFormula(string formula) => null;

    /// <summary>The names of the thresholds between ordered categories.</summary>
    public virtual string[] Thresholds(string[] categories) => [];

    /// <summary>Checks the response, and turns it into totals and weights.</summary>
    public virtual RowTotals Read(Response response, string[] categories, double[]? weights) =>
        response.Parts.Length == 1
            ? response.Totals([response.Within(variance.MeanRange, AllowsEnds)], weights)
            : throw GlmException.Of(
                $"A cbind() response suits the binomial and multinomial families, not the {name} family.");

    /// <summary>What the names of each predictor's coefficients begin with.</summary>
    public virtual string[] Prefixes(string[] categories) => [""];

    /// <summary>What a message calls the contents of one array of totals.</summary>
    public virtual string OutcomeName(int outcome, string[] categories) => outcome == 0 ? "events" : "failures";

    /// <summary>The row kernel.</summary>
    public virtual FamilyDensity Density<T>(MeanFunction link)
        where T : struct, ILanes<T> => FamilyDensity.Of<T>(variance, link.ToStandardMean);

    public virtual IMeans MeansThrough(MeanFunction link) => link;

    /// <summary>
    /// For each mean, a model of it alone, with its responses and its η. Their deviances add up to the whole's.
    /// </summary>
    public virtual (Family Family, RowTotals Responses, double[] Linear)[] Split(
        Family family, RowTotals responses, double[][] linear) =>
        [(family, responses, linear[0])];

    /// <summary>Each category as Poisson counts, given its probability in every row.</summary>
    public static (Family Family, RowTotals Responses, double[] Linear)[] AsCounts(
        RowTotals responses, double[][] probabilities) =>
        [.. probabilities.Zip(responses.Totals, (own, counts) =>
            (Family.Poisson(), new RowTotals([counts], responses.Weights), Array.ConvertAll(own, Math.Log)))];

    /// <summary>Whether there is a full likelihood at a fixed dispersion or, given NaN, at an estimated one.</summary>
    public virtual bool HasLikelihoodAt(double dispersion) => false;

    /// <summary>The log-likelihood when every mean is its response, continued to counts that are not whole.</summary>
    public virtual double Saturated(WeightedResponses rows, double dispersion) => double.NaN;

    /// <summary>
    /// Where there is a likelihood: the saturated one less half the scaled deviance, which unlike a sum of densities
    /// does not cancel. It is null if these responses have none.
    /// </summary>
    public virtual double? LogLikelihood(WeightedResponses rows, double deviance, double dispersion) => null;

    /// <summary>Saves the family's arguments, so that loading checks them as a user's are checked.</summary>
    public virtual void Write(SavedWriter writer)
    {
    }

    protected void RequireLink(Link link, params Link[] allowed)
    {
        if (link.Kind != LinkKind.Canonical && !allowed.Contains(link))
        {
            throw GlmException.Of(
                $"The {name} family cannot take the {link} link. Use {string.Join<Link>(" or ", allowed)}.");
        }
    }
}

/// <summary>Responses, with what their weights mean.</summary>
/// <param name="Responses">The totals and weights.</param>
/// <param name="RowWeights">The user's weights, of any kind.</param>
/// <param name="Frequencies">The same, if they count copies of their rows.</param>
/// <param name="StatesTrials">Whether the response is <c>cbind</c> of counts.</param>
internal readonly record struct WeightedResponses(
    RowTotals Responses, double[]? RowWeights, double[]? Frequencies, bool StatesTrials);
