using BayesGlm.Families;

namespace BayesGlm;

/// <summary>How a response varies about its mean, together with a link.</summary>
public sealed class Family
{
    private Family(FamilyKind kind, VarianceFunction? variance, Link link, int categories = 0)
    {
        Kind = kind;
        KnownVariance = variance;
        Categories = categories;
        Link = link.Kind == LinkKind.Canonical ? CanonicalLink : link;
    }

    /// <summary>The name, as in a summary.</summary>
    public string Name => Kind switch
    {
        FamilyKind.Poisson => "Poisson",
        FamilyKind.QuasiPoisson => "quasi-Poisson",
        FamilyKind.QuasiBinomial => "quasi-binomial",
        FamilyKind.NegativeBinomial => "negative binomial",
        FamilyKind.InverseGaussian => "inverse Gaussian",
        FamilyKind.Tweedie => FormattableString.Invariant($"Tweedie({VarianceFunction.Power:G6})"),
        FamilyKind.Quadratic => FormattableString.Invariant($"quadratic({VarianceFunction.R:G6}, {VarianceFunction.S:G6}, {VarianceFunction.T:G6})"),
        _ => Kind.ToString().ToLowerInvariant(),
    };

    /// <summary>The link in use.</summary>
    public Link Link { get; }

    /// <summary>The link under which the linear predictor is the natural parameter.</summary>
    public Link CanonicalLink => Kind switch
    {
        FamilyKind.Normal => Link.Identity,
        FamilyKind.Poisson or FamilyKind.QuasiPoisson => Link.Log,
        FamilyKind.Binomial or FamilyKind.QuasiBinomial or FamilyKind.Multinomial => Link.Logit,
        _ => Link.Canonical,
    };

    /// <summary>
    /// The size k of a negative binomial family, whose variance is μ + μ²/k. It is null for other families and until it has
    /// been estimated: read the estimate, which may be infinite, from the fit's family.
    /// </summary>
    public double? Size { get; private init; }

    /// <summary>The κ of the reference prior exp(κθ − λb(θ)), for each category of a multinomial.</summary>
    public double ReferenceKappa => QuadraticVariance.S / 2;

    /// <summary>The λ of the reference prior exp(κθ − λb(θ)). A multinomial has one once a model has counted its categories.</summary>
    public double ReferenceLambda => Kind != FamilyKind.Multinomial ? 0 - QuadraticVariance.T
        : Categories > 0 ? Categories / 2.0
        : throw new GlmException("The reference λ of a multinomial is half its number of categories: ask the family of a model or a fit.");

    internal FamilyKind Kind { get; }

    /// <summary>The number of categories of a multinomial that has met its data; otherwise 0.</summary>
    internal int Categories { get; }

    /// <summary>Whether the size is a parameter. It stays so once <see cref="Size"/> holds the estimate.</summary>
    internal bool EstimatesSize { get; private init; }

    internal bool IsMultinomial => Kind == FamilyKind.Multinomial;

    internal bool IsBinomial => Kind is FamilyKind.Binomial or FamilyKind.QuasiBinomial;

    /// <summary>The linear predictors of one row.</summary>
    internal int Predictors => IsMultinomial ? Categories - 1 : 1;

    /// <summary>Whether the dispersion is 1 unless the user says otherwise.</summary>
    internal bool HasUnitDispersion => Kind is FamilyKind.Poisson or FamilyKind.Binomial or FamilyKind.Multinomial or FamilyKind.NegativeBinomial;

    /// <summary>Whether the log-likelihood is known to be concave in η, so that it has no second maximum.</summary>
    internal bool IsConcave => Link.Equals(CanonicalLink) || (VarianceFunction is { Origin: 0, Unit: > 0 } variance && (variance.Shape, Link.Kind) switch
    {
        (VarianceShape.Binomial, LinkKind.Logit or LinkKind.Probit or LinkKind.CLogLog) => variance.Unit == 1,
        (VarianceShape.Binomial, LinkKind.Log or LinkKind.Identity) => true,
        (VarianceShape.Poisson, LinkKind.Log or LinkKind.Identity or LinkKind.Sqrt) => true,
        (VarianceShape.Geometric or VarianceShape.Gamma, LinkKind.Log) or (VarianceShape.Gamma, LinkKind.Inverse) => true,
        (VarianceShape.Power, LinkKind.Log) => variance.Power < 2,
        _ => false,
    });

    /// <summary>The variance function; for a multinomial, that of any one category.</summary>
    internal VarianceFunction VarianceFunction => KnownVariance
        ?? throw new GlmException("The size of this negative binomial family is not known yet: give a size, or ask the family of a fit.");

    /// <summary>The variance function, which must be quadratic for Jeffreys' prior to be a conjugate one.</summary>
    private VarianceFunction QuadraticVariance => VarianceFunction.Shape != VarianceShape.Power
        ? VarianceFunction
        : throw GlmException.Of(
            $"The {Name} variance is not quadratic in the mean, so it has no reference prior.",
            $"Use Prior.Jeffreys, or state a belief with Prior.Conjugate.");

    /// <summary>The link as it acts in this family.</summary>
    internal MeanFunction MeanFunction
    {
        get => field ??= new(Link, KnownVariance ?? VarianceFunction.Quadratic(0, 1, 0));
        private init;
    }

    private VarianceFunction? KnownVariance { get; }

    /// <summary>Constant variance.</summary>
    /// <param name="link">The link; the identity by default.</param>
    public static Family Normal(Link? link = null) => new(FamilyKind.Normal, VarianceFunction.Quadratic(1, 0, 0), link ?? Link.Identity);

    /// <summary>Counts, with variance μ.</summary>
    /// <param name="link">The link; the log by default.</param>
    public static Family Poisson(Link? link = null) => new(FamilyKind.Poisson, VarianceFunction.Quadratic(0, 1, 0), link ?? Link.Log);

    /// <summary>Variance φμ, with the dispersion φ estimated.</summary>
    /// <param name="link">The link; the log by default.</param>
    public static Family QuasiPoisson(Link? link = null) => new(FamilyKind.QuasiPoisson, VarianceFunction.Quadratic(0, 1, 0), link ?? Link.Log);

    /// <summary>Successes out of trials. The mean is the probability of success, with variance μ(1 − μ) a trial.</summary>
    /// <param name="link">The link; the logit by default.</param>
    public static Family Binomial(Link? link = null) => new(FamilyKind.Binomial, VarianceFunction.Quadratic(0, 1, -1), link ?? Link.Logit);

    /// <summary>Variance φμ(1 − μ) a trial, with the dispersion φ estimated.</summary>
    /// <param name="link">The link; the logit by default.</param>
    public static Family QuasiBinomial(Link? link = null) => new(FamilyKind.QuasiBinomial, VarianceFunction.Quadratic(0, 1, -1), link ?? Link.Logit);

    /// <summary>Positive amounts, with variance φμ².</summary>
    /// <param name="link">The link; the inverse by default, as in R.</param>
    public static Family Gamma(Link? link = null) => new(FamilyKind.Gamma, VarianceFunction.Quadratic(0, 0, 1), link ?? Link.Inverse);

    /// <summary>Positive amounts, with variance φμ³.</summary>
    /// <param name="link">The link; 1 / μ² by default, as in R.</param>
    public static Family InverseGaussian(Link? link = null) => new(FamilyKind.InverseGaussian, VarianceFunction.OfPower(3), link ?? Link.InverseSquare);

    /// <summary>Variance φμ^power. A power between 1 and 2 suits amounts that are often exactly zero.</summary>
    /// <param name="power">The power: 0, or at least 1.</param>
    /// <param name="link">The link; the log by default.</param>
    public static Family Tweedie(double power, Link? link = null) => new(FamilyKind.Tweedie, VarianceFunction.OfPower(power), link ?? Link.Log);

    /// <summary>One of several categories, given as a factor or as <c>cbind</c> of counts. The first is the baseline.</summary>
    /// <param name="link">Only the logit, which is the default.</param>
    public static Family Multinomial(Link? link = null) => link is null or { Kind: LinkKind.Logit or LinkKind.Canonical }
        ? new(FamilyKind.Multinomial, VarianceFunction.Quadratic(0, 1, -1), Link.Logit)
        : throw GlmException.Of($"The multinomial family takes only the logit link, not the {link} link.");

    /// <summary>Counts with variance μ + μ²/k, the size k being estimated.</summary>
    /// <param name="link">The link; the log by default.</param>
    public static Family NegativeBinomial(Link? link = null) => link?.Kind != LinkKind.Canonical
        ? new(FamilyKind.NegativeBinomial, null, link ?? Link.Log) { EstimatesSize = true }
        : throw new GlmException("The canonical link of the negative binomial family depends on the size. Give a size, or use the log link.");

    /// <summary>Counts with variance μ + μ²/size.</summary>
    /// <param name="size">The size, above 0.</param>
    /// <param name="link">The link; the log by default.</param>
    public static Family NegativeBinomial(double size, Link? link = null) => size > 0
        ? new(FamilyKind.NegativeBinomial, VarianceFunction.Quadratic(0, 1, 1 / size), link ?? Link.Log) { Size = size }
        : throw GlmException.Of($"The size of a negative binomial family must be above 0, but it is {size}.");

    /// <summary>Variance φ(r + sμ + tμ²). Where that is positive on two branches, the data choose one.</summary>
    /// <param name="r">The constant.</param>
    /// <param name="s">The coefficient of μ.</param>
    /// <param name="t">The coefficient of μ².</param>
    /// <param name="link">The link; the canonical one by default.</param>
    public static Family Quadratic(double r, double s, double t, Link? link = null) =>
        new(FamilyKind.Quadratic, VarianceFunction.Quadratic(r, s, t), link ?? Link.Canonical);

    /// <summary>The variance function v(μ): the variance at unit weight and dispersion.</summary>
    /// <param name="mean">The mean, for one trial of a binomial or one category of a multinomial.</param>
    public double Variance(double mean) => VarianceFunction.At(mean);

    /// <summary>The natural parameter θ, whose slope in the mean is 1 / v(μ). It is NaN outside the mean's range.</summary>
    /// <param name="mean">The mean.</param>
    public double NaturalParameter(double mean) => VarianceFunction.OnBranchOf(mean).NaturalParameter(mean);

    /// <summary>The cumulant function b(θ), whose slope is the mean. It is NaN outside the range of θ.</summary>
    /// <param name="naturalParameters">θ: one number, or for a multinomial one for each category after the baseline.</param>
    public double Cumulant(params ReadOnlySpan<double> naturalParameters)
    {
        if (naturalParameters.IsEmpty || (naturalParameters.Length > 1 && !IsMultinomial))
        {
            throw GlmException.Of($"The cumulant of the {Name} family cannot take {naturalParameters.Length} natural parameters.");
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

    internal Family WithEstimatedSize(double size) =>
        new(Kind, VarianceFunction.Quadratic(0, 1, 1 / size), Link) { Size = size, EstimatesSize = true };

    internal Family WithCategories(int categories) => new(Kind, KnownVariance, Link, categories);

    internal Family WithLink(Link link) => new(Kind, KnownVariance, link, Categories) { Size = Size, EstimatesSize = EstimatesSize };

    /// <summary>For the engine alone: the likelihood with the corner of Whittemore's link rounded off over this width of odds.</summary>
    internal Family WithRoundedCorner(double width) => new(Kind, KnownVariance, Link) { MeanFunction = new(Link, VarianceFunction, width) };

    /// <summary>A general quadratic family on the branch that holds this mean; any other family as it is.</summary>
    internal Family OnBranchOf(double mean) => Kind == FamilyKind.Quadratic ? new(Kind, VarianceFunction.OnBranchOf(mean), Link) : this;
}
