using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Estimators.Hierarchical;

/// <summary>
/// A posterior in which some normal priors have unknown scales: those of group effects, or of the coefficients. It is
/// plain data, which the chains share. A draw holds the coefficients, any dispersion or size, what the prior reports of
/// its scales, and then each factor's loadings and effects.
/// </summary>
internal sealed class HierarchicalModel
{
    private readonly Mode plain;
    private readonly Parameters parameters;
    private readonly ScaledNormal[] mixtures;

    /// <summary>The point of the outer climb, with the root of each block's covariance.</summary>
    private readonly double[] roots;

    /// <param name="plain">The mode without groups.</param>
    /// <param name="posterior">The model.</param>
    /// <param name="start">The coefficients, the scalar and the roots, at a mode.</param>
    /// <param name="effects">The standardised effects there; null if there are none.</param>
    /// <param name="execution">Threads and cancellation.</param>
    public HierarchicalModel(
        Mode plain, GroupedPosterior posterior, double[] start, EffectModes? effects, Execution execution)
    {
        int coefficients = posterior.Population.Size;
        (posterior, double[] atMode) = GuideColumns.Choose(plain, posterior, start[..coefficients], execution);
        (this.plain, Posterior, roots) = (plain, posterior, start);
        parameters = Parameters.Of(posterior.Rows);
        (mixtures, Order) = (posterior.Population.Prior.Mixtures, PriorTerm.OfOrder(plain.Likelihood));
        HasScalar = parameters.Size > coefficients;
        Scalar = HasScalar ? start[coefficients] : 0;
        Latent = [.. atMode, .. effects is null ? [] : Unstandardised(effects)];
        double affordable = (2.0 * posterior.Rows.Count) + 5_000;
        Pattern = new(posterior.Groups, coefficients, GuideColumns.IsTooWide(posterior), affordable);
        posterior.Rows.Whole.Design.KeepPacked();
    }

    public GroupedPosterior Posterior { get; }

    public GuidePattern Pattern { get; }

    /// <summary>The coefficients and the effects at the mode.</summary>
    public double[] Latent { get; }

    /// <summary>Whether a log dispersion or a log size is drawn.</summary>
    public bool HasScalar { get; }

    public bool HasDispersion => HasScalar && !Posterior.EstimatesSize;

    /// <summary>Its value at the mode.</summary>
    public double Scalar { get; }

    /// <summary>Its prior; null for a dispersion's default, which is flat in the log.</summary>
    public Spread? Residual =>
        plain.Prior?.Spreads.Residual ?? (HasScalar && !HasDispersion ? Spread.OfSize : null);

    /// <summary>What keeps the thresholds in order, if the rows do not.</summary>
    public PriorTerm? Order { get; }

    public bool HasWalls => plain.Family.MeanFunction.IsBounded || plain.Family.Link.HasCorner || Order is not null;

    /// <summary>The names of what follows the coefficients in a draw, up to the groups.</summary>
    public string[] OtherNames =>
    [
        .. HasScalar ? [parameters.Blocks[^1].Name] : Array.Empty<string>(),
        .. mixtures.SelectMany(each => each.Law.Names),
    ];

    /// <summary>Scale models for one chain.</summary>
    public IEnumerable<IScaleModel> CreateScales()
    {
        int next = parameters.UserSize;
        foreach (ScaledNormal mixture in mixtures)
        {
            yield return new MixtureScales(mixture, Posterior.Population.Parameters, Pattern, next);
            next += mixture.Law.Names.Length;
        }

        foreach ((int f, GroupFactor factor) in Posterior.Groups.Factors.Index())
        {
            foreach (SpreadTerm prior in Posterior.Spreads.Where(prior => prior.Block.Factor == f))
            {
                yield return new EffectScales(prior, roots, Posterior.Groups, Pattern, next);
            }

            next += factor.Width * (factor.Width + factor.LevelCount);
        }
    }

    /// <summary>Writes a draw's coefficients, and its dispersion or size.</summary>
    public void Report(ReadOnlySpan<double> latent, double scalar, Span<double> values)
    {
        parameters.ToUser([.. latent[..Pattern.Coefficients], scalar], values);
        bool[] aliased = plain.Identification.Aliased;
        for (int j = 0; j < aliased.Length; j++)
        {
            values[j] = aliased[j] ? double.NaN : values[j];
        }
    }

    private double[] Unstandardised(EffectModes modes)
    {
        double[] effects = new double[Posterior.Groups.Size];
        foreach (PrincipalAxes axes in modes.Axes)
        {
            Range Of(int column) => Posterior.Groups.EffectsOf(axes.Block.Factor, axes.Block.First + column);
            foreach ((int j, int axis, double loading) in axes.Block.Square(axes.Loading).EnumerateIndexed())
            {
                Vectors.AddScaled(effects.AsSpan(Of(j)), loading, modes.Point.AsSpan(Posterior.FixedSize)[Of(axis)]);
            }
        }

        return effects;
    }
}
