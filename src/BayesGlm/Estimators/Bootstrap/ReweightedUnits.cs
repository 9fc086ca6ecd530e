using BayesGlm.Model.Streaming;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>Which units a model's sampling design reweights, and whether they are enough.</summary>
internal abstract class ReweightedUnits
{
    // Past any of these three limits, 95% intervals cover under about 92% (docs/bootstrap.md has the study).
    private const double LeastVarianceShare = 0.8;
    private const int LeastDegreesOfFreedom = 30;
    private const int LeastUnitsPerCoefficient = 12;

    private readonly SurveyUnits survey;
    private readonly Dictionary<int, int> placeOfStratum;

    /// <summary>The units that were sampled in each stratum, whether or not the model uses them.</summary>
    private readonly double[] sampled;

    protected ReweightedUnits(Likelihood likelihood, SurveyUnits survey, BootstrapOptions options, Execution execution)
    {
        this.survey = survey;
        HasDesign = likelihood.Model.IsDesignBased;
        Scheme = likelihood.Sample.Clusters is not null ? options.ClusterScheme ?? ClusterScheme.Whole
            : options.ClusterScheme is null ? null
            : throw GlmException.Of(
                $"The cluster scheme {options.ClusterScheme} needs clusters, but the model has none.",
                $"Name their column in ModelOptions.Clusters.");
        Unit = SettleUnit(likelihood, options.Unit, execution);
        sampled = HasDesign ? survey.SampledUnits() : survey.Units;
        placeOfStratum = survey.StratumLevels.Index().ToDictionary(each => each.Item, each => each.Index);
    }

    /// <summary>Whether whole rows are reweighted, and not the trials within them.</summary>
    public bool IsByRow => Unit == BootstrapUnit.Row;

    /// <summary>The number of units that were sampled first, and are in use.</summary>
    public double Units => Top.Units;

    /// <summary>
    /// Whether only the variation within clusters is wanted. <c>Fit</c> takes them as sampled, and so answers another
    /// question.
    /// </summary>
    public bool HoldsClustersFixed => Scheme == ClusterScheme.Within;

    protected ClusterScheme? Scheme { get; }

    protected BootstrapUnit Unit { get; }

    /// <summary>Whether a point has a multiplier of its own.</summary>
    protected bool ReweightsPoints => Scheme != ClusterScheme.Whole;

    /// <summary>Whether a group of points keeps its number of units, and not its weight.</summary>
    protected bool KeepsUnits => Scheme is null && Unit != BootstrapUnit.TrialWithinRow;

    /// <summary>Null unless the points are reweighted.</summary>
    protected UnitTally? PointTally { get; init; }

    /// <summary>Null unless the clusters are.</summary>
    protected DirichletMultipliers? OfClusters { get; init; }

    /// <summary>The units that were sampled first.</summary>
    private UnitTally Top => OfClusters?.Tally ?? PointTally!;

    /// <summary>Whether <c>Fit</c> gives design-based errors, and <c>Sample</c> is no remedy.</summary>
    private bool HasDesign { get; }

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

        if (OfClusters is not null || (Scheme is null && IsByRow))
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
        string points = Counted(PointTally?.Units ?? 0, IsByRow ? "observation" : "trial");
        string inner = Unit == BootstrapUnit.TrialWithinRow
            ? $"{points} within {Counted(PointTally!.Groups, "row")}"
            : points;
        return Scheme switch
        {
            ClusterScheme.Whole => survey.ToString(),
            ClusterScheme.TwoStage => $"{survey} and the {inner} in them",
            ClusterScheme.Within => $"{inner} within {survey}",
            _ => inner + (survey.Units.Length > 1 ? Invariant($" in {survey.Units.Length} strata") : ""),
        };
    }

    /// <summary>The multipliers of some points, if they have any.</summary>
    /// <param name="counts">The units in each.</param>
    /// <param name="weights">Their weights.</param>
    /// <param name="groups">The points by the group whose total they must keep.</param>
    /// <param name="stratumOf">The level of a point's stratum.</param>
    protected DirichletMultipliers? ForPoints(
        double[] counts, double[] weights, Func<Grouping> groups, Func<int, int> stratumOf) => !ReweightsPoints ? null
        : KeepsUnits ? new(counts, groups(), sampledPerUnit: point => SampledPerUnit(stratumOf(point)))
        : new(counts, groups(), weights);

    /// <summary>Those of the clusters, if they have any, given the level of each one's stratum.</summary>
    protected DirichletMultipliers? ForClusters(int[] strata) => Scheme is null or ClusterScheme.Within ? null : new(
        Array.ConvertAll(strata, _ => 1.0),
        Grouping.By(strata.Length, cluster => strata[cluster]),
        sampledPerUnit: cluster => SampledPerUnit(strata[cluster]));

    private static string Counted(double count, string noun) =>
        Invariant($"{count:G10} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>Whether draws differ only by rounding. Those of an aliased coefficient are all NaN.</summary>
    private static bool IsConstant(double[] draws) =>
        !Array.Exists(draws, draw => Math.Abs(draw - draws[0]) > 1e-12 * Math.Abs(draws[0]));

    private double SampledPerUnit(int stratum) =>
        sampled[placeOfStratum[stratum]] / survey.Units[placeOfStratum[stratum]];

    private BootstrapUnit SettleUnit(Likelihood likelihood, BootstrapUnit? asked, Execution execution)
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

        if (Scheme == ClusterScheme.Whole)
        {
            return BootstrapUnit.Row;
        }

        if (new FirstGrouped().Over(likelihood, execution) is [string grouped])
        {
            return asked ?? throw GlmException.Of(
                $"The counts are grouped ({grouped}),",
                $"so say what was sampled: set Unit to BootstrapUnit.Trial if the trials are independent,",
                $"or to BootstrapUnit.Row to allow for overdispersion. The intervals can differ tenfold.");
        }

        return asked != BootstrapUnit.TrialWithinRow
            ? BootstrapUnit.Row
            : throw GlmException.Of(
                $"Each row holds one trial, so nothing varies within rows.",
                $"Leave out Unit, or give the groups as Strata.");
    }

    /// <summary>Describes the first row that holds several trials, if any does.</summary>
    private sealed record FirstGrouped : RowsJob<string[]>
    {
        /// <summary>The data set brings the names of its rows.</summary>
        public override BatchContents Reads() => BatchContents.Source;

        public override string[] Of(IEnumerable<Likelihood> batches, Execution execution) =>
            [.. batches.SelectMany(Grouped).Take(1)];

        public override string[] Merge(string[] earlier, string[] later) => earlier is [] ? later : earlier;

        private static IEnumerable<string> Grouped(Likelihood rows)
        {
            // The precision weights of a proportion are its trials.
            double[]? own = rows.HasTrials || rows.Model.Weights?.Kind != WeightKind.Precision ? rows.RowWeights : null;
            double[] weights = rows.Data.Responses.Weights;
            return Enumerable.Range(0, weights.Length)
                .Where(row => weights[row] != (own?[row] ?? 1))
                .Select(row => Invariant($"{rows.Rows.Name(row)} holds {weights[row] / (own?[row] ?? 1):G6} trials"));
        }
    }
}
