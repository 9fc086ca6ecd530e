using BayesGlm.Priors;
using BayesGlm.Priors.Terms;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm;

/// <summary>
/// A prior for a model's coefficients and spreads. The numbers that it is given refer to them as they are reported, and
/// are never rescaled.
/// </summary>
public abstract class Prior
{
    private protected Prior()
    {
    }

    /// <summary>
    /// The reference prior of Eaves and Chang (1992): Jeffreys' prior for the mean of each distinct row of the design,
    /// weighted so that the weights sum to the number of coefficients. It costs hardly more than a plain fit.
    /// </summary>
    public static Prior Reference { get; } = WeightedReference(PatternWeights.BySize);

    /// <summary>
    /// Jeffreys' prior, the root of the determinant of the information. Under a canonical link its mode is Firth's
    /// estimate.
    /// </summary>
    public static Prior Jeffreys { get; } = new JeffreysPrior();

    /// <summary>No preference among the coefficients' values. A fit under it is the fit with no prior.</summary>
    public static Prior Flat { get; } = new FlatPrior();

    /// <summary>
    /// A proper prior on everything, scaled to the data as rstanarm's defaults are. Each coefficient is normal with a
    /// standard deviation of 2.5 over its column's, times the response's under the identity link. The intercept's prior
    /// concerns the predictor at the columns' means. A summary prints the numbers.
    /// </summary>
    public static Prior WeaklyInformative { get; } = new WeakPrior();

    /// <summary>Whether the posterior has a mode that means something. One with unknown scales has a pole.</summary>
    internal virtual bool HasMode => true;

    /// <summary>Ways in which it may mislead, whatever the estimator.</summary>
    internal virtual string[] Warnings => [];

    /// <summary>Whether some part is a penalty, whose estimates have exact zeros and no standard errors.</summary>
    internal virtual bool HasPenalty => false;

    /// <summary>Whether the user gave the residual spread a prior, as against one that comes by default.</summary>
    internal virtual bool StatesResidualSpread => false;

    /// <summary>How it weighs the data's patterns; null if it does not.</summary>
    internal virtual PatternWeights? Weighting => null;

    /// <summary>The reference prior, with the weights ω found another way.</summary>
    /// <param name="weights">How much the prior counts at each pattern.</param>
    public static Prior WeightedReference(PatternWeights weights) => new ReferencePrior(Given(weights));

    /// <summary>
    /// One belief about the mean at every distinct row of the design, weighted as the reference prior is.
    /// </summary>
    /// <param name="belief">The belief.</param>
    public static Prior Conjugate(Belief belief) => Conjugate(belief, PatternWeights.BySize);

    /// <summary>One belief about the mean at every distinct row of the design.</summary>
    /// <param name="belief">The belief.</param>
    /// <param name="weights">How much the prior counts at each pattern.</param>
    public static Prior Conjugate(Belief belief, PatternWeights weights) =>
        new ConjugatePrior(Given(belief), null, Given(weights));

    /// <summary>A belief that depends on the row, weighted as the reference prior is.</summary>
    /// <param name="beliefAt">The belief at a row of the model's data. Rows of one pattern share its weight.</param>
    public static Prior Conjugate(Func<DatasetRow, Belief> beliefAt) => Conjugate(beliefAt, PatternWeights.BySize);

    /// <summary>A belief that depends on the row.</summary>
    /// <param name="beliefAt">The belief at a row of the model's data. Rows of one pattern share its weight.</param>
    /// <param name="weights">How much the prior counts at each pattern.</param>
    public static Prior Conjugate(Func<DatasetRow, Belief> beliefAt, PatternWeights weights) =>
        new ConjugatePrior(null, Given(beliefAt), Given(weights));

    /// <summary>
    /// The prior of Annis (2007): a belief about the mean at each of some covariate values, where there need be no
    /// data.
    /// </summary>
    /// <param name="points">
    /// A row for each point, with the formula's predictors. Offsets and exposure are not read.
    /// </param>
    /// <param name="beliefAt">The belief at a point. It is asked at once.</param>
    public static Prior AtPoints(Dataset points, Func<DatasetRow, Belief> beliefAt) =>
        new PointsPrior(Given(points), Given(beliefAt), null);

    /// <summary>
    /// Beliefs at chosen covariate values, their sizes scaled to a fixed total however many points there are.
    /// </summary>
    /// <param name="points">
    /// A row for each point, with the formula's predictors. Offsets and exposure are not read.
    /// </param>
    /// <param name="beliefAt">The belief at a point. It is asked at once.</param>
    /// <param name="totalSize">The number of trials or observations that the whole prior is worth.</param>
    public static Prior AtPoints(Dataset points, Func<DatasetRow, Belief> beliefAt, double totalSize) =>
        new PointsPrior(Given(points), Given(beliefAt), PositiveSize(totalSize));

    /// <summary>
    /// A belief, at its full size, once at each complete row of the model's own data, whatever its weight. It grows
    /// with the data.
    /// </summary>
    /// <param name="beliefAt">The belief at a row.</param>
    public static Prior AtRows(Func<DatasetRow, Belief> beliefAt) => new RowsPrior(Given(beliefAt), null);

    /// <summary>
    /// A belief at each row of the model's own data, the sizes scaled to a fixed total so that the prior fades as data
    /// grow.
    /// </summary>
    /// <param name="beliefAt">The belief at a row.</param>
    /// <param name="totalSize">The number of trials or observations that the whole prior is worth.</param>
    public static Prior AtRows(Func<DatasetRow, Belief> beliefAt, double totalSize) =>
        new RowsPrior(Given(beliefAt), PositiveSize(totalSize));

    /// <summary>
    /// Independent normal priors on all coefficients but the intercept, which is flat unless <c>For</c> names
    /// it.
    /// </summary>
    /// <param name="mean">The prior mean of each coefficient.</param>
    /// <param name="standardDeviation">The prior standard deviation of each. Infinity leaves them flat.</param>
    public static Prior Normal(double mean, double standardDeviation) =>
        IndependentPrior.OfNormal(mean, standardDeviation);

    /// <summary>A joint normal prior on all the coefficients, in the model's order, the intercept included.</summary>
    /// <param name="means">The prior means.</param>
    /// <param name="covariance">Their covariance matrix, which must be positive definite.</param>
    public static Prior Normal(IEnumerable<double> means, Matrix<double> covariance) =>
        new JointNormalPrior(null, [.. Given(means)], Given(covariance));

    /// <summary>
    /// A joint normal prior on some coefficients. The others are flat unless <c>For</c> names them.
    /// </summary>
    /// <param name="coefficients">The names of the coefficients.</param>
    /// <param name="means">Their prior means.</param>
    /// <param name="covariance">Their covariance matrix, which must be positive definite.</param>
    public static Prior Normal(
        IEnumerable<string> coefficients, IEnumerable<double> means, Matrix<double> covariance) =>
        new JointNormalPrior([.. Given(coefficients)], [.. Given(means)], Given(covariance));

    /// <summary>
    /// Independent Student's t priors on all coefficients but the intercept, which is flat unless <c>For</c> names it.
    /// Their long tails let the data overrule them.
    /// </summary>
    /// <param name="degreesOfFreedom">
    /// The fewer they are, the longer the tails. 1 gives the Cauchy distribution.
    /// </param>
    /// <param name="mean">The centre of each coefficient's prior.</param>
    /// <param name="scale">The factor on the standard variable.</param>
    public static Prior StudentT(double degreesOfFreedom, double mean, double scale) =>
        IndependentPrior.OfStudent(degreesOfFreedom, mean, scale);

    /// <summary>
    /// The regularised horseshoe (Piironen and Vehtari, 2017), scaled to the data: most coefficients are near 0, and a
    /// few may be large. The intercept and the spreads are as under <see cref="WeaklyInformative"/>. It has no mode, so
    /// it is for sampling.
    /// </summary>
    /// <param name="expectedNonZero">A guess at the number of coefficients that are far from 0.</param>
    public static Prior Horseshoe(double expectedNonZero) => new HorseshoePrior(expectedNonZero);

    /// <summary>
    /// The regularised horseshoe with stated scales, on the coefficients as they are reported. The intercept is flat
    /// unless <c>For</c> names it.
    /// </summary>
    /// <param name="globalScale">The scale of the half-Cauchy prior of τ, which all the coefficients share.</param>
    /// <param name="slabScale">The scale of the t distribution that the large coefficients follow.</param>
    /// <param name="slabDegreesOfFreedom">Its degrees of freedom.</param>
    public static Prior Horseshoe(double globalScale, double slabScale, double slabDegreesOfFreedom) =>
        new HorseshoePrior(globalScale, slabScale, slabDegreesOfFreedom);

    /// <summary>
    /// The penalty λ Σ [α s|β| + ½(1 − α)(sβ)²] beside minus the mean log-likelihood, where s is the standard deviation
    /// of β's column, as in glmnet. The intercept is free. It is for <c>Fit</c> and <c>FitPath</c>, whose estimates
    /// then have exact zeros and no standard errors.
    /// </summary>
    /// <param name="lambda">The strength λ, from 0 up.</param>
    /// <param name="alpha">The mix α: 1 for the lasso, and 0 for ridge.</param>
    public static Prior ElasticNet(double lambda, double alpha) => new ElasticNetPrior(lambda, alpha);

    /// <summary>
    /// A prior of Demirhan and Hamurkaroglu (2006) on every coefficient, the intercept included, beside the exact
    /// likelihood. With a random shrinkage it has no mode, and is for sampling.
    /// </summary>
    /// <param name="scales">The prior. Its lists follow the order of the coefficients that it covers.</param>
    public static Prior FromScales(ScalePrior scales) => new ShrinkagePrior(Given(scales));

    /// <summary>This prior with a normal one for a coefficient, or for each coefficient of a term.</summary>
    /// <param name="name">A coefficient or a term, as in <see cref="For(string, Prior)"/>.</param>
    /// <param name="mean">The prior mean.</param>
    /// <param name="standardDeviation">The prior standard deviation. Infinity leaves it flat.</param>
    /// <exception cref="GlmException">This prior is not stated on the coefficients.</exception>
    public Prior For(string name, double mean, double standardDeviation) => For(name, Normal(mean, standardDeviation));

    /// <summary>
    /// This prior with another for one coefficient, or for those of a term. A coefficient's own prior outranks its
    /// term's.
    /// </summary>
    /// <param name="name">
    /// A coefficient, such as <c>(Intercept)</c> or <c>zoneB</c>, or a term. In a multinomial, a name without a
    /// category covers all.
    /// </param>
    /// <param name="prior">Their prior.</param>
    /// <exception cref="GlmException">
    /// Either prior is not stated on the coefficients, as Jeffreys' and the conjugate ones are not.
    /// </exception>
    public Prior For(string name, Prior prior) => ComposedPrior.Of(this).With(Given(name), Given(prior));

    /// <summary>This prior with one for the standard deviation of each effect of a grouping factor.</summary>
    /// <param name="factor">The factor, as <see cref="GlmFit.Groups"/> names it.</param>
    /// <param name="spread">The prior. Any correlations are uniform.</param>
    public Prior ForGroupSpread(string factor, Spread spread) =>
        WithSpread(new(Given(factor), null, Given(spread)));

    /// <summary>This prior with one for the standard deviation of one effect, which outranks its factor's.</summary>
    /// <param name="factor">The grouping factor.</param>
    /// <param name="effect">The effect, such as <c>(Intercept)</c> or the name of a slope's column.</param>
    /// <param name="spread">The prior.</param>
    public Prior ForGroupSpread(string factor, string effect, Spread spread) =>
        WithSpread(new(Given(factor), Given(effect), Given(spread)));

    /// <summary>
    /// This prior with one for the root of the dispersion, which is a normal's σ and a gamma's coefficient of
    /// variation, or for one over the root of a negative binomial's size.
    /// </summary>
    /// <param name="spread">The prior.</param>
    public Prior ForResidualSpread(Spread spread) =>
        ComposedPrior.Of(this).With(spreads => spreads with { Residual = Given(spread) });

    /// <summary>The prior as a summary names it.</summary>
    public abstract override string ToString();

    /// <inheritdoc cref="EarlierFitPrior"/>
    internal static Prior OfEarlierFit(
        Estimates earlier, double[] shrinkage, double weight, Formulas.WidenedEncoding widened, Likelihood likelihood,
        string source, string[] warnings) =>
        new EarlierFitPrior(earlier, shrinkage, weight, widened, likelihood, source, warnings);

    /// <summary>The prior as plain data for one model. Throws if the two do not go together.</summary>
    internal abstract ResolvedPrior Resolve(PriorContext context);

    /// <summary>The prior given that the marked columns have coefficients of 0.</summary>
    internal Prior GivenZeros(bool[] omitted) =>
        new AdaptedPrior(this, context => Resolve(context).GivenZeros(omitted), HasMode);

    /// <summary>The prior with the defaults that a sampler needs. Its mode is where that starts.</summary>
    internal Prior ForSampling()
    {
        // An adapted prior brings its own spreads, which composing it would replace.
        Prior whole = this is AdaptedPrior ? this : ComposedPrior.Of(this);
        return new AdaptedPrior(this, context => whole.Resolve(context with { IsForSampling = true }), hasMode: true);
    }

    /// <summary>The prior with any part that is a dispersion held near the weak prior's centre.</summary>
    internal Prior WithDispersionHeld() => ResolvedBy(context =>
    {
        const double Firmness = 100;
        var held = Enumerable.Range(0, context.Names.Length)
            .Where(j => context.Likelihood.Model.IsOfDispersion(j) && !context.Aliased[j]);
        PenaltyRow[] rows = Array.ConvertAll(WeakPrior.Of(held, context).Rows, row => new PenaltyRow(
            [.. row.Coefficients.Select(entry => entry with { Value = Firmness * entry.Value })],
            Firmness * row.Target));
        ResolvedPrior resolved = Resolve(context);
        return resolved with { Terms = resolved.Terms.With(new NormalTerm(rows)) };
    });

    /// <summary>The prior under its own name, but resolved in another way.</summary>
    internal Prior ResolvedBy(Func<PriorContext, ResolvedPrior> resolve) => new AdaptedPrior(this, resolve, HasMode);

    /// <summary>The prior of the coefficients alone, under which models with different spreads compare.</summary>
    internal Prior WithoutSpreads() =>
        new AdaptedPrior(this, context => Resolve(context) with { Spreads = new() }, HasMode);

    /// <summary>The prior at each λ of an elastic net's path, with any α in place of its own.</summary>
    internal Func<double, Prior> AlongPath(double? alpha) => ElasticNetPrior.AlongPath(this, alpha);

    private static T Given<T>(T? value, [CallerArgumentExpression(nameof(value))] string? name = null)
        where T : class => value ?? throw new ArgumentNullException(name);

    private static double PositiveSize(double size) => size > 0 && double.IsFinite(size)
        ? size
        : throw GlmException.Of($"The total size of a prior must be a finite number above 0, but it is {size}.");

    private ComposedPrior WithSpread(GroupSpread spread) => ComposedPrior.Of(this).With(all => all.With(spread));

    private sealed class JeffreysPrior : Prior
    {
        public override string ToString() => "Jeffreys";

        internal override ResolvedPrior Resolve(PriorContext context)
        {
            context.RequireNoParts(this);
            return new(ToString()) { Terms = new(new JeffreysTerm()) };
        }
    }

    /// <summary>The user's prior, if there is one, with those that the formula's smooths bring.</summary>
    internal static Prior BesideSmooths(Prior? stated) => new SmoothedPrior(stated);

    /// <summary>This prior with a change to what it resolves to.</summary>
    internal Prior Changed(Func<ResolvedPrior, ResolvedPrior> change) =>
        ResolvedBy(context => change(Resolve(context)));
}
