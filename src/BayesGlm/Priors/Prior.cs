using BayesGlm.Priors;
using BayesGlm.Priors.Terms;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm;

/// <summary>A prior for a model's coefficients. It refers to them as reported, and is never rescaled.</summary>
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
        new ConjugatePrior(Given(belief).ToString(), _ => belief, Given(weights));

    /// <summary>A belief that depends on the row, weighted as the reference prior is.</summary>
    /// <param name="beliefAt">The belief at a row of the model's data. Rows of one pattern share its weight.</param>
    public static Prior Conjugate(Func<DatasetRow, Belief> beliefAt) => Conjugate(beliefAt, PatternWeights.BySize);

    /// <summary>A belief that depends on the row.</summary>
    /// <param name="beliefAt">The belief at a row of the model's data. Rows of one pattern share its weight.</param>
    /// <param name="weights">How much the prior counts at each pattern.</param>
    public static Prior Conjugate(Func<DatasetRow, Belief> beliefAt, PatternWeights weights) =>
        new ConjugatePrior("a belief for each row", Given(beliefAt), Given(weights));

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
    /// Independent normal priors on all coefficients but the intercept, which is flat unless <see cref="For"/> names
    /// it.
    /// </summary>
    /// <param name="mean">The prior mean of each coefficient.</param>
    /// <param name="standardDeviation">The prior standard deviation of each. Infinity leaves them flat.</param>
    public static Prior Normal(double mean, double standardDeviation) =>
        NormalPrior.Independent(mean, standardDeviation);

    /// <summary>A joint normal prior on all the coefficients, in the model's order, the intercept included.</summary>
    /// <param name="means">The prior means.</param>
    /// <param name="covariance">Their covariance matrix, which must be positive definite.</param>
    public static Prior Normal(IEnumerable<double> means, Matrix<double> covariance) =>
        NormalPrior.Joint(null, [.. Given(means)], Given(covariance));

    /// <summary>
    /// A joint normal prior on some coefficients. The others are flat unless <see cref="For"/> names them.
    /// </summary>
    /// <param name="coefficients">The names of the coefficients.</param>
    /// <param name="means">Their prior means.</param>
    /// <param name="covariance">Their covariance matrix, which must be positive definite.</param>
    public static Prior Normal(
        IEnumerable<string> coefficients, IEnumerable<double> means, Matrix<double> covariance) =>
        NormalPrior.Joint([.. Given(coefficients)], [.. Given(means)], Given(covariance));

    /// <summary>
    /// This normal prior with one coefficient, or each coefficient of a term, set apart. A coefficient's own prior
    /// outranks its term's.
    /// </summary>
    /// <param name="name">
    /// A coefficient, such as <c>(Intercept)</c> or <c>zoneB</c>, or a term. In a multinomial, a name without a
    /// category covers all.
    /// </param>
    /// <param name="mean">The prior mean.</param>
    /// <param name="standardDeviation">The prior standard deviation. Infinity leaves it flat.</param>
    /// <exception cref="GlmException">This is not a normal prior.</exception>
    public Prior For(string name, double mean, double standardDeviation) => this is NormalPrior normal
        ? normal.With(Given(name), mean, standardDeviation)
        : throw GlmException.Of(
            $"Only a normal prior can be set for a coefficient, but this prior is {this}. Start from Prior.Normal.");

    /// <summary>The prior as a summary names it.</summary>
    public abstract override string ToString();

    /// <summary>The prior as plain data for one model. Throws if the two do not go together.</summary>
    internal abstract ResolvedPrior Resolve(PriorContext context);

    private static T Given<T>(T? value, [CallerArgumentExpression(nameof(value))] string? name = null)
        where T : class => value ?? throw new ArgumentNullException(name);

    private static double PositiveSize(double size) => size > 0 && double.IsFinite(size)
        ? size
        : throw GlmException.Of($"The total size of a prior must be a finite number above 0, but it is {size}.");

    private sealed class JeffreysPrior : Prior
    {
        public override string ToString() => "Jeffreys";

        internal override ResolvedPrior Resolve(PriorContext context) =>
            new(ToString()) { Terms = new(new JeffreysTerm()) };
    }

    /// <summary>The prior given that the marked columns have coefficients of 0.</summary>
    internal Prior GivenZeros(bool[] omitted) => new PriorWithout(this, omitted);
}
