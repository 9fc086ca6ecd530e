using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>
/// The likelihood of units whose true means are integrated out. Its parameters are a GLM's coefficients, then the log
/// of the prior precision λ, and then the γ of Whittemore's link if that is free.
/// </summary>
internal sealed class MarginalLikelihood
{
    private const string PrecisionName = "(Prior precision)", GammaName = "(Link gamma)";

    private readonly Mixture mixture;

    public MarginalLikelihood(LogPosterior glm, Units units, bool freesGamma)
    {
        mixture = units.Rows.Mixture;
        Batch rows = glm.Whole.WithOffset(units.Offset);
        rows = rows with { Responses = units.Rows.ToTotals(), Copies = units.Rows.Copies };
        rows = rows.WithScalar(PrecisionName, ParameterScale.Log);
        Posterior = new(freesGamma ? rows.WithScalar(GammaName, ParameterScale.Plain) : rows, glm.Family)
        {
            Density = MarginalDensity.Of(glm.Family.MeanFunction, mixture, freesGamma),
        };
        Parameters = Posterior.Parameters;
        Precision = Parameters[PrecisionName].Start;
        Gamma = freesGamma ? Parameters[GammaName] : null;
    }

    public LogPosterior Posterior { get; }

    public Parameters Parameters { get; }

    /// <summary>The place of log λ in a point. The coefficients come before it.</summary>
    public int Precision { get; }

    /// <summary>Null unless γ is free.</summary>
    public ParameterBlock? Gamma { get; }

    /// <summary>Whether the link has a corner, or may come to have one.</summary>
    public bool MayHaveCorner => Gamma is not null || Posterior.Family.Link.HasCorner;

    public double GammaAt(double[] point) => Gamma is null ? Posterior.Family.Link.CornerOdds : point[Gamma.Start];

    /// <summary>The same with the link's corner rounded off over this width of odds.</summary>
    public LogPosterior Rounded(double width) => Posterior with
    {
        Density = MarginalDensity.Of(Posterior.Family.MeanFunction, mixture, Gamma is not null, width),
    };

    /// <summary>A point that begins as the given one does, at another λ.</summary>
    public double[] At(double logPrecision, double[] start)
    {
        double[] point = Parameters.Extend(start);
        point[Precision] = logPrecision;
        return point;
    }
}
