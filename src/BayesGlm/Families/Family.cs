using BayesGlm.Families;

namespace BayesGlm;

/// <summary>How a response varies about its mean, together with a link.</summary>
public sealed class Family
{
    private Family(FamilyDefinition definition, Link? link)
    {
        link ??= definition.DefaultLink;
        definition.Check(link);
        Definition = definition;
        Link = link.Kind == LinkKind.Canonical ? CanonicalLink : link;
    }

    /// <summary>The name, as in a summary.</summary>
    public string Name => Definition.Name;

    /// <summary>The link in use.</summary>
    public Link Link { get; }

    /// <summary>The link under which the linear predictor is the natural parameter.</summary>
    public Link CanonicalLink => Definition.CanonicalLink;

    /// <summary>
    /// The size k of a negative binomial family, whose variance is μ + μ²/k. It is null for other families and until it
    /// has been estimated: read the estimate, which may be infinite, from the fit's family.
    /// </summary>
    public double? Size => Definition.Size;

    /// <summary>
    /// The power p of a Tweedie family, whose variance is φμ^p. It is null for other families and until it has been
    /// estimated: read the estimate from the fit's family.
    /// </summary>
    public double? Power => Definition.Power;

    /// <summary>The κ of the reference prior exp(κθ − λb(θ)), for each category of a multinomial.</summary>
    public double ReferenceKappa => WithQuadraticVariance.Variance.S / 2;

    /// <summary>
    /// The λ of the reference prior exp(κθ − λb(θ)). A multinomial has one once a model has counted its categories.
    /// </summary>
    public double ReferenceLambda => WithQuadraticVariance.ReferenceLambda;

    internal FamilyDefinition Definition { get; }

    internal bool EstimatesSize => Definition.EstimatesSize;

    internal int Predictors => Definition.Predictors;

    internal bool HasUnitDispersion => Definition.HasUnitDispersion;

    /// <summary>Null unless it has predictors with columns of their own, beside the mean's.</summary>
    internal DistributionalFamily? Distributional => Definition as DistributionalFamily;

    /// <summary>Whether it has: thresholds, or parts with formulas.</summary>
    internal bool HasParts => Definition is DistributionalFamily;

    /// <summary>Whether η is the natural parameter, so that the observed information is Fisher's.</summary>
    internal bool IsCanonical => !HasParts && Link.Equals(CanonicalLink);

    /// <summary>
    /// The curvature from which standard errors come. It is Fisher's only where that has a closed form.
    /// </summary>
    internal Derivatives Information => IsCanonical ? Derivatives.Observed : Expected;

    /// <summary>Fisher's information or, where parts have only a stand-in for that, the observed.</summary>
    internal Derivatives Expected => HasParts ? Derivatives.Observed : Derivatives.Fisher;

    /// <summary>Whether the log-likelihood is known to be concave in η, so that it has no second maximum.</summary>
    internal bool IsConcave => Distributional?.IsConcave
        ?? (IsCanonical || (VarianceFunction is { Origin: 0, Unit: > 0 } variance && IsConcaveUnder(variance)));

    /// <summary>The variance function; for a multinomial, that of any one category.</summary>
    internal VarianceFunction VarianceFunction => EstimatesSize && Size is null
        ? throw GlmException.Of(
            $"The size of this {Name} family is not known yet: give a size, or ask the family of a fit.")
        : HasParts ? throw GlmException.Of(
            $"This needs a variance that the mean alone gives, and the {this} has further parameters in it.")
        : Definition.Variance;

    /// <summary>Whether the log-likelihood is a quadratic in the mean's predictor, whatever the spread.</summary>
    internal bool IsLinear => HasParts ? Distributional!.Plain(Link)?.IsLinear == true : Density().IsQuadratic;

    /// <summary>The link as it acts in this family; with categories, on any one against the rest.</summary>
    internal MeanFunction MeanFunction
    {
        get => field ??= new(Link, Definition.Variance);
        private init;
    }

    /// <summary>The way from all of a row's predictors to all its means.</summary>
    internal IMeans Means => field ??= Definition.MeansThrough(MeanFunction);

    /// <summary>The same, in a family without parts.</summary>
    internal IOutcomes Outcomes => (IOutcomes)Means;

    /// <summary>The definition, whose variance must be quadratic for Jeffreys' prior to be a conjugate one.</summary>
    private FamilyDefinition WithQuadraticVariance => VarianceFunction.Shape != VarianceShape.Power
        ? Definition
        : throw GlmException.Of(
            $"The {Name} variance is not quadratic in the mean, so it has no reference prior.",
            $"Use Prior.Jeffreys, or state a belief with Prior.Conjugate.");

    /// <summary>Constant variance.</summary>
    /// <param name="link">The link; the identity by default.</param>
    public static Family Normal(Link? link = null) => new(new NormalFamily(), link);

    /// <summary>Counts, with variance μ.</summary>
    /// <param name="link">The link; the log by default.</param>
    public static Family Poisson(Link? link = null) => new(new PoissonFamily(isQuasi: false), link);

    /// <summary>Variance φμ, with the dispersion φ estimated.</summary>
    /// <param name="link">The link; the log by default.</param>
    public static Family QuasiPoisson(Link? link = null) => new(new PoissonFamily(isQuasi: true), link);

    /// <summary>
    /// Successes out of trials. The mean is the probability of success, with variance μ(1 − μ) a trial.
    /// </summary>
    /// <param name="link">The link; the logit by default.</param>
    public static Family Binomial(Link? link = null) => new(new BinomialFamily(isQuasi: false), link);

    /// <summary>Variance φμ(1 − μ) a trial, with the dispersion φ estimated.</summary>
    /// <param name="link">The link; the logit by default.</param>
    public static Family QuasiBinomial(Link? link = null) => new(new BinomialFamily(isQuasi: true), link);

    /// <summary>Positive amounts, with variance φμ².</summary>
    /// <param name="link">The link; the inverse by default, as in R.</param>
    public static Family Gamma(Link? link = null) => new(new GammaFamily(), link);

    /// <summary>Positive amounts, with variance φμ³.</summary>
    /// <param name="link">The link; 1 / μ² by default, as in R.</param>
    public static Family InverseGaussian(Link? link = null) => new(new InverseGaussianFamily(), link);

    /// <summary>
    /// Amounts that are often exactly zero, with variance φμ^p. The power, between 1 and 2, and φ maximise the
    /// likelihood. <c>dispersion:(Intercept)</c> is log φ, and <c>power:(Intercept)</c> the logit of p − 1.
    /// </summary>
    public static Family Tweedie() => Tweedie(link: null);

    /// <inheritdoc cref="Tweedie()"/>
    /// <param name="link">The link, in place of the log.</param>
    public static Family Tweedie(Link? link) => new(new CompoundPoissonFamily(power: null), link);

    /// <summary>Variance φμ^power. A power between 1 and 2 suits amounts that are often exactly zero.</summary>
    /// <param name="power">The power: 0, or at least 1.</param>
    /// <param name="link">The link; the log by default.</param>
    public static Family Tweedie(double power, Link? link = null) =>
        new(new TweedieFamily(power, TweedieFamily.NameAt(power)), link);

    /// <summary>
    /// One of several categories, given as a factor or as <c>cbind</c> of counts. The first is the baseline.
    /// </summary>
    /// <param name="link">Only the logit, which is the default.</param>
    public static Family Multinomial(Link? link = null) => new(new MultinomialFamily(categories: 0), link);

    /// <summary>Counts with variance μ + μ²/k, the size k being estimated.</summary>
    /// <param name="link">The link; the log by default.</param>
    public static Family NegativeBinomial(Link? link = null) =>
        new(new NegativeBinomialFamily(null, estimatesSize: true), link);

    /// <summary>Counts with variance μ + μ²/size.</summary>
    /// <param name="size">The size, above 0.</param>
    /// <param name="link">The link; the log by default.</param>
    public static Family NegativeBinomial(double size, Link? link = null) => size > 0
        ? new(new NegativeBinomialFamily(size, estimatesSize: false), link)
        : throw GlmException.Of($"The size of a negative binomial family must be above 0, but it is {size}.");

    /// <summary>
    /// Ordered categories, with link P(y ≤ j) = θⱼ − η. The thresholds θ are coefficients, named as in <c>1|2</c>. The
    /// response is numbers, an enum, a factor whose levels are in order, or <c>cbind</c> of counts.
    /// </summary>
    /// <param name="link">The logit, which is the default, the probit or the complementary log-log.</param>
    public static Family Ordinal(Link? link = null) => new(new OrdinalFamily(categories: 0), link);

    /// <summary>
    /// Proportions between 0 and 1, with variance μ(1 − μ) / (1 + φ). The log of the precision φ is the coefficient
    /// <c>precision:(Intercept)</c>.
    /// </summary>
    /// <param name="link">The link; the logit by default.</param>
    public static Family Beta(Link? link = null) => new(new BetaFamily(), link);

    /// <summary>
    /// Counts, some of which are replaced by structural zeros. Coefficients such as <c>zero:(Intercept)</c> give the
    /// logit of that chance.
    /// </summary>
    /// <param name="counts">A Poisson or negative binomial family with the log link.</param>
    /// <param name="zeroFormula">The terms of that logit, as in <c>~ age</c>.</param>
    public static Family ZeroInflated(Family counts, string zeroFormula = "~ 1") =>
        new(new ZeroInflatedFamily(Given(counts), Given(zeroFormula)), null);

    /// <summary>
    /// Counts whose zeros have a model of their own, the others following a distribution that is cut off at 0.
    /// Coefficients such as <c>zero:(Intercept)</c> give the logit of a 0.
    /// </summary>
    /// <inheritdoc cref="ZeroInflated"/>
    public static Family Hurdle(Family counts, string zeroFormula = "~ 1") =>
        new(new HurdleFamily(Given(counts), Given(zeroFormula)), null);

    /// <summary>Variance φ(r + sμ + tμ²). Where that is positive on two branches, the data choose one.</summary>
    /// <param name="r">The constant.</param>
    /// <param name="s">The coefficient of μ.</param>
    /// <param name="t">The coefficient of μ².</param>
    /// <param name="link">The link; the canonical one by default.</param>
    public static Family Quadratic(double r, double s, double t, Link? link = null) =>
        new(new QuadraticFamily(VarianceFunction.Quadratic(r, s, t)), link);

    /// <summary>The variance function v(μ): the variance at unit weight and dispersion.</summary>
    /// <param name="mean">The mean, for one trial of a binomial or one category of a multinomial.</param>
    public double Variance(double mean) => VarianceFunction.At(mean);

    /// <summary>The natural parameter θ, whose slope in the mean is 1 / v(μ). NaN outside the mean's range.</summary>
    /// <param name="mean">The mean.</param>
    public double NaturalParameter(double mean) => VarianceFunction.OnBranchOf(mean).NaturalParameter(mean);

    /// <summary>The cumulant function b(θ), whose slope is the mean. It is NaN outside the range of θ.</summary>
    /// <param name="naturalParameters">
    /// θ: one number, or for a multinomial one for each category after the baseline.
    /// </param>
    public double Cumulant(params ReadOnlySpan<double> naturalParameters)
    {
        if (naturalParameters.IsEmpty || (naturalParameters.Length > 1 && !Definition.HasCategories))
        {
            throw GlmException.Of(
                $"The cumulant of the {Name} family cannot take {naturalParameters.Length} natural parameters.");
        }

        // Each further category is a two-way split between it and all those before it.
        double cumulant = VarianceFunction.Cumulant(naturalParameters[0]);
        foreach (double theta in naturalParameters[1..])
        {
            cumulant += VarianceFunction.Cumulant(theta - cumulant);
        }

        return cumulant;
    }

    /// <summary>The family and its link.</summary>
    public override string ToString() => $"{Name}, {Link} link";

    /// <summary>
    /// Whether the two have the same kind, arguments and link. What their data have settled does not count.
    /// </summary>
    internal bool IsSameAs(Family other) => Definition.SavedName == other.Definition.SavedName
        && HasParts == other.HasParts
        && Definition.Arguments.SequenceEqual(other.Definition.Arguments)
        && Link.Equals(other.Link);

    /// <summary>The kernel of the quasi-likelihood, on the widest vectors that the machine has.</summary>
    internal FamilyDensity Density() => Lanes.Choose(Density<Lanes512>, Density<Lanes256>, Density<Lanes128>);

    internal FamilyDensity Density<T>()
        where T : struct, ILanes<T> => Definition.Density<T>(MeanFunction);

    /// <summary>The full likelihood of a family of amounts, with the log dispersion as a second predictor.</summary>
    internal RowDensity DispersedDensity() =>
        new DispersedDensity(Density(), VarianceFunction.Shape == VarianceShape.Normal, Definition.HasStirlingError);

    internal static Family Of(FamilyDefinition definition, Link link) => new(definition, link);

    internal Family WithDispersionFormula(string formula) =>
        With(Definition.WithDispersionFormula(formula) ?? throw GlmException.Of(
            $"The {Name} family has no dispersion with a likelihood to model or maximise. Those that have are the",
            $"normal, gamma, beta, a Tweedie with a power between 1 and 2,",
            $"and a negative binomial whose size is not given."));

    internal Family With(FamilyDefinition definition) => definition == Definition ? this : new(definition, Link);

    internal Family WithEstimatedSize(double size) => With(new NegativeBinomialFamily(size, estimatesSize: true));

    /// <summary>The family without the size that a fit has estimated.</summary>
    internal Family WithUnknownSize() => EstimatesSize ? NegativeBinomial(Link) : this;

    internal Family WithCategories(int categories) => With(Definition.WithCategories(categories) ?? Definition);

    internal Family WithLink(Link link) => new(Definition, link);

    /// <summary>
    /// For the engine alone: the likelihood with the corner of the link rounded off over this width of odds.
    /// </summary>
    internal Family WithRoundedCorner(double width) =>
        new(Definition, Link) { MeanFunction = new(Link, VarianceFunction, width) };

    internal Family OnBranchOf(double mean) => With(Definition.OnBranchOf(mean));

    /// <summary>
    /// Whether it takes a response of 0 under the variance μ², which has no peak from which to measure a deviance.
    /// </summary>
    internal bool AllowsZerosUnderSquare => Definition is { AllowsEnds: true, Variance.Shape: VarianceShape.Gamma };

    internal bool HasZerosUnderSquare(RowTotals rows)
    {
        bool IsZero(double weight, int row) => weight > 0 && rows.Totals[0][row] == Definition.Variance.Origin * weight;
        return AllowsZerosUnderSquare && rows.Weights.Where(IsZero).Any();
    }

    internal void RequireOneMean(string remedy)
    {
        if (Definition.HasCategories)
        {
            throw GlmException.Of(
                $"The {Name} family has a probability for each category and no single mean. {remedy}");
        }
    }

    internal void RequireRoomForCategories(int room)
    {
        RequireCategories("Use Predict.");
        if (room != Means.Count)
        {
            throw GlmException.Of(
                $"The model has {Means.Count} categories, but there is room for {room} probabilities.",
                $"Give one place for each.");
        }
    }

    internal void RequireCategories(string remedy)
    {
        if (!Definition.HasCategories)
        {
            throw GlmException.Of(
                $"Only a multinomial or ordinal model has a probability for each category,",
                $"and this one is {Name}. {remedy}");
        }
    }

    private static T Given<T>(T value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        value ?? throw new ArgumentNullException(name);

    private bool IsConcaveUnder(VarianceFunction variance) => (variance.Shape, Link.Kind) switch
    {
        (VarianceShape.Binomial, LinkKind.Logit or LinkKind.Probit or LinkKind.CLogLog) => variance.Unit == 1,
        (VarianceShape.Binomial, LinkKind.Log or LinkKind.Identity) => true,
        (VarianceShape.Poisson, LinkKind.Log or LinkKind.Identity or LinkKind.Sqrt) => true,
        (VarianceShape.Geometric, LinkKind.Log) => true,
        (VarianceShape.Gamma, LinkKind.Log or LinkKind.Inverse) => true,
        (VarianceShape.Power, LinkKind.Log) => variance.Power < 2,
        _ => false,
    };
}
