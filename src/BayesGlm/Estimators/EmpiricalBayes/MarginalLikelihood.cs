using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>
/// The likelihood of units whose true means are integrated out. Its parameters are a GLM's coefficients, then the log
/// of the prior precision λ, and then the γ of Whittemore's link or a negative binomial size, if that is free.
/// </summary>
internal sealed class MarginalLikelihood
{
    private const string PrecisionName = "(Prior precision)", GammaName = "(Link gamma)", SizeName = "(Size)";

    /// <summary>Where λ times its size is below this, a negative binomial's prior has all but lost its mean.</summary>
    private const double LeastTail = 1e-4;

    private readonly Mixture mixture;

    public MarginalLikelihood(LogPosterior glm, Units units, bool freesGamma, bool freesSize = false)
    {
        mixture = units.Rows.Mixture;
        Batch rows = glm.Whole.WithOffset(units.Offset);
        rows = rows with { Responses = units.Rows.ToTotals(), Copies = units.Rows.Copies };
        rows = rows.WithScalar(PrecisionName, ParameterScale.Log);
        rows = freesGamma ? rows.WithScalar(GammaName, ParameterScale.Plain) : rows;
        rows = freesSize ? rows.WithScalar(SizeName, ParameterScale.Plain) : rows;
        Parameters = Parameters.Of(rows);
        Precision = Parameters[PrecisionName].Start;
        Gamma = freesGamma ? Parameters[GammaName] : null;
        Size = freesSize ? new(Parameters[SizeName].Start, units.Rows) : null;
        Posterior = new(rows, glm.Family) { Density = DensityOf(glm.Family, rounding: 0) };
    }

    public LogPosterior Posterior { get; }

    public Parameters Parameters { get; }

    /// <summary>The place of log λ in a point. The coefficients come before it.</summary>
    public int Precision { get; }

    /// <summary>Null unless γ is free.</summary>
    public ParameterBlock? Gamma { get; }

    /// <summary>Null unless a size is free.</summary>
    public SizeParameter? Size { get; }

    /// <summary>Whether the link has a corner, or may come to have one.</summary>
    public bool MayHaveCorner => Gamma is not null || Posterior.Family.Link.HasCorner;

    public double GammaAt(double[] point) => Gamma is null ? Posterior.Family.Link.CornerOdds : point[Gamma.Start];

    /// <summary>The same with the link's corner rounded off over this width of odds.</summary>
    public LogPosterior Rounded(double width) => Posterior with { Density = DensityOf(Posterior.Family, width) };

    /// <summary>Whether a point is so near λ = 0 that a negative binomial's prior has lost its mean.</summary>
    public bool LacksMean(double[] point) =>
        Math.Exp(point[Precision]) * (Size?.At(point) ?? Posterior.Family.Size) < LeastTail;

    /// <summary>A point that begins as the given one does, at another λ.</summary>
    public double[] At(double logPrecision, double[] start)
    {
        double[] point = Parameters.Extend(start);
        point[Precision] = logPrecision;
        Size?.MoveOffInfinity(point);
        return point;
    }

    private RowDensity DensityOf(Family family, double rounding) => mixture switch
    {
        Mixture.Multinomial => MarginalDensity.OfCategories(family.Means.Count),
        Mixture.NegativeBinomial =>
            MarginalDensity.OfSize(family.MeanFunction, Size is null ? family.Size : null, rounding),
        _ => MarginalDensity.Of(family.MeanFunction, mixture, Gamma is not null, rounding),
    };
}
