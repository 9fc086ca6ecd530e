namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// How a model's sampling design turns random numbers into multipliers. A point's multiplier is the product of up to
/// two Dirichlet draws: its own, and its cluster's.
/// </summary>
internal sealed class Weighting
{
    /// <summary>A gamma variate costs about this many exponential ones, so fewer ties are not worth merging.</summary>
    private const int TiesWorthMerging = 8;

    // Past any of these three limits, 95% intervals cover under about 92% (docs/bootstrap.md has the study).
    private const double LeastVarianceShare = 0.8;
    private const int LeastDegreesOfFreedom = 30;
    private const int LeastUnitsPerCoefficient = 12;

    private readonly SurveyDesign survey;
    private readonly ClusterScheme? scheme;
    private readonly BootstrapUnit unit;
    private readonly DirichletMultipliers? ofPoints, ofClusters;
    private readonly int[] clusterOfPoint = [];

    /// <summary>The units that were sampled in each stratum, whether or not the model uses them.</summary>
    private readonly double[] sampled;

    /// <summary>
    /// The design of a likelihood. If its rows are grouped by their predictors, tied points may share one multiplier.
    /// </summary>
    public Weighting(Likelihood likelihood, BootstrapOptions options, Grouping? patterns)
    {
        survey = new(likelihood);
        HasDesign = likelihood.Model.IsDesignBased;
        scheme = survey.Clusters is not null ? options.ClusterScheme ?? ClusterScheme.Whole
            : options.ClusterScheme is null ? null
            : throw GlmException.Of(
                $"The cluster scheme {options.ClusterScheme} needs clusters, but the model has none.",
                $"Name their column in ModelOptions.Clusters.");
        unit = SettleUnit(likelihood, options.Unit);
        Support = unit == BootstrapUnit.Row ? Support.OfRows(likelihood) : Support.OfTrials(likelihood);
        if (patterns is not null)
        {
            var alike = Grouping.By(Support.Points, point => (patterns.Numbers[Support.Rows[point]], GroupOf(point)));
            Grouping ties = scheme == ClusterScheme.Whole ? alike : Support.TiesAmong(alike);
            Support = ties.Count <= Support.Points / TiesWorthMerging ? Support.Merge(ties) : Support;
        }

        sampled = HasDesign ? survey.SampledUnits() : survey.Units;
        if (scheme is null && unit != BootstrapUnit.TrialWithinRow)
        {
            var groups = Grouping.By(Support.Points, GroupOf);
            ofPoints = new(Support.Counts, groups, sampledPerUnit: point => SampledPerUnit(Support.Rows[point]));
        }
        else if (scheme != ClusterScheme.Whole)
        {
            ofPoints = new(Support.Counts, Grouping.By(Support.Points, GroupOf), Support.Totals.Weights);
        }

        if (scheme is ClusterScheme.Whole or ClusterScheme.TwoStage)
        {
            int[] firstRows = survey.Clusters!.Firsts();
            var strata = Grouping.By(firstRows.Length, cluster => survey.Strata.Numbers[firstRows[cluster]]);
            double[] ones = [.. firstRows.Select(_ => 1.0)];
            ofClusters = new(ones, strata, sampledPerUnit: cluster => SampledPerUnit(firstRows[cluster]));
            clusterOfPoint = Array.ConvertAll(Support.Rows, row => survey.Clusters.Numbers[row]);
        }
    }

    public Support Support { get; }

    /// <summary>Whether whole rows are reweighted, and not the trials within them.</summary>
    public bool IsByRow => unit == BootstrapUnit.Row;

    /// <summary>
    /// The length of the array that <see cref="Draw"/> fills: a multiplier for each point, and then one for each
    /// cluster.
    /// </summary>
    public int Length => Support.Points + (ofClusters?.Items ?? 0);

    /// <summary>The number of units that were sampled first, and are in use.</summary>
    public double Units => Top.Units;

    /// <summary>
    /// Whether only the variation within clusters is wanted. <c>Fit</c> takes them as sampled, and so answers another
    /// question.
    /// </summary>
    public bool HoldsClustersFixed => scheme == ClusterScheme.Within;

    /// <summary>The multipliers of the units that were sampled first.</summary>
    private DirichletMultipliers Top => ofClusters ?? ofPoints!;

    /// <summary>Whether <c>Fit</c> gives design-based errors, and <c>Sample</c> is no remedy.</summary>
    private bool HasDesign { get; }

    [MethodImpl(Lanes.Hot)]
    public void Draw(RandomStream random, Span<double> multipliers)
    {
        Span<double> own = multipliers[..Support.Points], shared = multipliers[Support.Points..];
        ofClusters?.Draw(random, shared);
        ofPoints?.Draw(random, own);
        for (int point = 0; point < clusterOfPoint.Length; point++)
        {
            own[point] = shared[clusterOfPoint[point]] * (ofPoints is null ? 1 : own[point]);
        }
    }

    /// <summary>Throws unless the units can move so many coefficients in every direction.</summary>
    public void RequireUnitsFor(int coefficients)
    {
        if (Top.DegreesOfFreedom < coefficients)
        {
            string remedy =
                HoldsClustersFixed ? "Use a smaller model, or ClusterScheme.Whole if the clusters are a sample."
                : HasDesign ? "Use Fit, whose errors follow the design, or a smaller model."
                : "Use Sample, a smaller model, or a finer unit.";
            throw new GlmException("The bootstrap would give falsely narrow intervals: "
                + $"{this} {(Top.Units == 1 ? "is" : "are")} too few for {Counted(coefficients, "coefficient")}. "
                + remedy);
        }

        if (ofClusters is not null || (scheme is null && unit == BootstrapUnit.Row))
        {
            survey.RequireTwoInEachStratum(sampled);
        }
    }

    /// <summary>
    /// Warns where the units are enough, but few. Each coefficient beyond a mean takes one more degree of freedom from
    /// the residuals.
    /// </summary>
    public IEnumerable<string> Warnings(int coefficients, double[][] draws)
    {
        // Where nothing varies within the clusters, a width of 0 is the proper one.
        if (HoldsClustersFixed && Array.TrueForAll(draws, IsConstant))
        {
            yield break;
        }

        double freedom = Top.DegreesOfFreedom;
        double share = Top.VarianceShare * (1 - ((coefficients - 1) / freedom));
        bool areEnough = freedom >= LeastDegreesOfFreedom && freedom + 1 >= LeastUnitsPerCoefficient * coefficients;
        if (share >= LeastVarianceShare && areEnough)
        {
            yield break;
        }

        string extent = share < LeastVarianceShare
            ? Invariant($"they may have only about {10 * Math.Round(10 * Math.Sqrt(share))}% of their proper width")
            : "one of 95% may cover only about 90% of the time";
        string opening = $"With {this} for {Counted(coefficients, "coefficient")}, the intervals are too narrow";
        string remedy = HasDesign ? "Prefer Fit, whose errors follow the design." : "Prefer Fit or Sample.";
        yield return HoldsClustersFixed
            ? $"{opening} even for these clusters alone: {extent}. "
                + "To hold the clusters fixed without that loss, give them as Strata instead, and use Fit."
            : $"{opening}: {extent}. {remedy}";
    }

    /// <summary>What is reweighted, such as "146 observations within 4 strata".</summary>
    public override string ToString()
    {
        string points = Counted(ofPoints?.Units ?? 0, unit == BootstrapUnit.Row ? "observation" : "trial");
        string inner = unit == BootstrapUnit.TrialWithinRow
            ? $"{points} within {Counted(ofPoints!.Groups, "row")}"
            : points;
        return scheme switch
        {
            ClusterScheme.Whole => survey.ToString(),
            ClusterScheme.TwoStage => $"{survey} and the {inner} in them",
            ClusterScheme.Within => $"{inner} within {survey}",
            _ => inner + (survey.Strata.Count > 1 ? Invariant($" in {survey.Strata.Count} strata") : ""),
        };
    }

    private static string Counted(double count, string noun) =>
        Invariant($"{count:G10} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>Whether draws differ only by rounding. Those of an aliased coefficient are all NaN.</summary>
    private static bool IsConstant(double[] draws) =>
        !Array.Exists(draws, draw => Math.Abs(draw - draws[0]) > 1e-12 * Math.Abs(draws[0]));

    private double SampledPerUnit(int row) =>
        sampled[survey.Strata.Numbers[row]] / survey.Units[survey.Strata.Numbers[row]];

    /// <summary>The group whose total the point's own multiplier must keep.</summary>
    private int GroupOf(int point) => unit == BootstrapUnit.TrialWithinRow
        ? Support.Rows[point]
        : (survey.Clusters ?? survey.Strata).Numbers[Support.Rows[point]];

    private BootstrapUnit SettleUnit(Likelihood likelihood, BootstrapUnit? asked)
    {
        Family family = likelihood.Model.Family;
        if (!family.Definition.HasTrials)
        {
            return asked is null or BootstrapUnit.Row
                ? BootstrapUnit.Row
                : throw GlmException.Of(
                    $"Only binomial and multinomial rows hold trials, and this family is {family.Name}.",
                    $"Leave out Unit.");
        }

        if (scheme == ClusterScheme.Whole)
        {
            return BootstrapUnit.Row;
        }

        // The precision weights of a proportion are its trials.
        double[]? rowWeights = likelihood.HasTrials || likelihood.Model.Weights?.Kind != WeightKind.Precision
            ? likelihood.RowWeights
            : null;
        double[] weights = likelihood.Data.Responses.Weights;
        double TrialsIn(int row) => weights[row] / (rowWeights?[row] ?? 1);
        bool IsGrouped(int row) => weights[row] != (rowWeights?[row] ?? 1);
        int grouped = Enumerable.Range(0, weights.Length).FirstOrDefault(IsGrouped, -1);
        if (grouped >= 0)
        {
            return asked ?? throw GlmException.Of(
                $"The counts are grouped ({likelihood.Rows.Name(grouped)} holds {TrialsIn(grouped):G6} trials),",
                $"so say what was sampled: set Unit to BootstrapUnit.Trial if the trials are independent,",
                $"or to BootstrapUnit.Row to allow for overdispersion. The intervals can differ tenfold.");
        }

        return asked != BootstrapUnit.TrialWithinRow
            ? BootstrapUnit.Row
            : throw GlmException.Of(
                $"Each row holds one trial, so nothing varies within rows.",
                $"Leave out Unit, or give the groups as Strata.");
    }
}
