namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// How a model's sampling design turns random numbers into multipliers, for rows in memory. A point's multiplier is the
/// product of up to two Dirichlet draws: its own, and its cluster's.
/// </summary>
internal sealed class Weighting : ReweightedUnits
{
    /// <summary>A gamma variate costs about this many exponential ones, so fewer ties are not worth merging.</summary>
    public const int TiesWorthMerging = 8;

    private readonly SurveyDesign survey;
    private readonly DirichletMultipliers? ofPoints;
    private readonly int[] clusterOfPoint = [];

    /// <summary>Null if the points take their variates in turn.</summary>
    private readonly NumberedVariates? numbered;

    /// <summary>
    /// The design of a likelihood. If its rows are grouped by their predictors, tied points may share one multiplier.
    /// </summary>
    public Weighting(Likelihood likelihood, BootstrapOptions options, Grouping? patterns)
        : this(likelihood, new(likelihood), options, patterns)
    {
    }

    private Weighting(Likelihood likelihood, SurveyDesign survey, BootstrapOptions options, Grouping? patterns)
        : base(likelihood, survey, options, Execution.Default)
    {
        this.survey = survey;
        Support = Support.Of(likelihood, Unit);
        numbered = Support.Points > NumberedVariates.MostListed ? new(Support) : null;
        if (patterns is not null)
        {
            var alike = Grouping.By(Support.Points, point => (patterns.Numbers[Support.Rows[point]], GroupOf(point)));
            Grouping ties = ReweightsPoints ? Support.TiesAmong(alike) : alike;
            if (ties.Count <= Support.Points / TiesWorthMerging)
            {
                (Support, numbered) = (Support.Merge(ties), null);
            }
        }

        int StratumOf(int row) => likelihood.Strata?.Codes[row] ?? 0;
        ofPoints = ForPoints(
            Support.Counts,
            Support.Totals.Weights,
            () => Grouping.By(Support.Points, GroupOf),
            point => StratumOf(Support.Rows[point]));
        PointTally = ofPoints?.Tally;
        OfClusters = ForClusters(Array.ConvertAll(survey.Clusters?.Firsts() ?? [], StratumOf));
        if (OfClusters is not null)
        {
            clusterOfPoint = Array.ConvertAll(Support.Rows, row => survey.Clusters!.Numbers[row]);
        }
    }

    public Support Support { get; }

    /// <summary>
    /// The length of the array that <see cref="Draw"/> fills: a multiplier for each point, and then one for each
    /// cluster.
    /// </summary>
    public int Length => Support.Points + (OfClusters?.Items ?? 0);

    [MethodImpl(Lanes.Hot)]
    public void Draw(RandomStream random, Span<double> multipliers)
    {
        Span<double> own = multipliers[..Support.Points], shared = multipliers[Support.Points..];
        OfClusters?.Draw(random, shared);
        ofPoints?.Draw(random, own, numbered);
        for (int point = 0; point < clusterOfPoint.Length; point++)
        {
            own[point] = shared[clusterOfPoint[point]] * (ofPoints is null ? 1 : own[point]);
        }
    }

    /// <summary>The group whose total the point's own multiplier must keep.</summary>
    private int GroupOf(int point) => Unit == BootstrapUnit.TrialWithinRow
        ? Support.Rows[point]
        : (survey.Clusters ?? survey.Strata).Numbers[Support.Rows[point]];
}
