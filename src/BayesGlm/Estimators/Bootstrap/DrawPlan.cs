using BayesGlm.Fitting;
using BayesGlm.Fitting.Correlated;
using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>What all the draws of a run share, and only read: where their climbs start, and how they go.</summary>
internal sealed class DrawPlan
{
    /// <summary>How far a draw may lie from its maximiser, in standard errors.</summary>
    private const double Error = 1e-4;

    /// <summary>
    /// Without its true curvature a climb's steps shrink erratically and say less about what remains, so it aims
    /// nearer.
    /// </summary>
    private const double ErrorUnderStandIn = Error / 30;

    /// <summary>The largest packed copy of a design that is kept, in doubles.</summary>
    private const int MostPacked = 1 << 25;

    /// <summary>
    /// On large data the full fit's curvature serves a draw for as long as it promises an end within about this many
    /// passes.
    /// </summary>
    private const int CostOfCurvature = 5;

    /// <summary>On small data only the last pass, which confirms the end, does without its own curvature.</summary>
    private const double CostOfSmallCurvature = 0.1;

    /// <summary>After so many slow steps in a row, a draw goes to the full solver.</summary>
    private const int Patience = 10;

    private readonly Likelihood likelihood;
    private readonly StoppingRule stop;
    private readonly CurvaturePolicy policy;

    public DrawPlan(Mode mode, BootstrapOptions options, int seed, Execution execution)
    {
        (Seed, likelihood, Threads) = (seed, mode.Likelihood, new(mode.Likelihood, execution));
        Rows = likelihood.Streamed is null ? new(mode, options) : null;
        Source = Rows is not null ? null : new(likelihood, options, execution);
        Redraw = mode.Prior is { IsInformative: true } ? new(mode, Units.Units) : null;

        // A prior that is made from the rows stays that of the full fit.
        IRows rows = Rows?.Batch ?? mode.Posterior.Rows;
        LogPosterior posterior = mode.Posterior with { Rows = rows, PriorRows = rows };
        Inside = mode.Solution.Separation is null ? null : Solver.Start(posterior, execution);
        int[] touching = Boundary.TouchingRows(posterior, mode.Solution.Point, double.PositiveInfinity, execution);
        IsNearBoundary = touching.Length > 0 || Inside is not null;
        bool isWorthSharing = Rows is null or { AreOnlyScaled: true, Batch.Design.Blocks: > 1 };
        SharesPasses = isWorthSharing && !posterior.Prior.ReadsRows && !IsNearBoundary;
        Start = mode.Solution with { Posterior = posterior };
        if (Rows?.Batch.Design is { } design && (long)design.Blocks * design.TileLength <= MostPacked)
        {
            // The draws read it thousands of times.
            design.KeepPacked();
        }

        CurvaturePolicy usual = posterior.SuitablePolicy();
        policy = mode.Likelihood.Model.IsCorrelated ? CorrelatedModeFinder.Policy
            : usual.Cost > 0 ? CurvaturePolicy.Reused(usual.Cost + CostOfCurvature)
            : usual == CurvaturePolicy.Fresh ? CurvaturePolicy.Reused(CostOfSmallCurvature)
            : usual;
        double error = (policy.IsStandIn ? ErrorUnderStandIn : Error) * Math.Sqrt(LeastDispersion(mode));
        stop = posterior.SuitableStop(execution) with
        {
            Accuracy = new(Start.Information!, error),
            Patience = mode.Likelihood.Model.IsCorrelated ? int.MaxValue : Patience,
            EndsInFull = false,
        };
    }

    public int Seed { get; }

    /// <summary>The full fit, if the draws solve its estimating equations and maximise nothing.</summary>
    public CorrelatedMode? Correlated { get; init; }

    public DrawThreads Threads { get; }

    /// <summary>Null if the rows lie in a source.</summary>
    public DrawRows? Rows { get; }

    /// <summary>Null if they are in memory.</summary>
    public SourceWeighting? Source { get; }

    public ReweightedUnits Units => Rows?.Weighting ?? (ReweightedUnits)Source!;

    /// <summary>
    /// The full fit, posed on the rows that the draws use. Every climb starts from its point, with its curvature.
    /// </summary>
    public Solution Start { get; }

    public LogPosterior Posterior => Start.Posterior;

    /// <summary>How each draw gets its own pseudo-data; null if the prior stays as it is.</summary>
    public PriorRedraw? Redraw { get; }

    /// <summary>Where climbs start if the full fit is a limit, which none would leave; otherwise null.</summary>
    public double[]? Inside { get; }

    /// <summary>Whether a plain climb could end at the wrong point, against an end of a predictor's range.</summary>
    public bool IsNearBoundary { get; }

    /// <summary>Whether draws are fitted side by side.</summary>
    public bool SharesPasses { get; }

    /// <summary>The full fit's log posterior, with prior terms of its own for one draw at a time to move.</summary>
    public LogPosterior ForDraws() => Posterior with { Prior = Posterior.Prior.Select(term => term.ForDraws()) };

    public Newton Maximiser(IObjective objective, Execution execution) =>
        new(objective, stop, execution, Posterior.Held, policy);

    /// <summary>
    /// Fills in a draw's multipliers and moves its prior's terms. The rest of its stream is for the pseudo-data.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public RandomStream Draw(int draw, double[] multipliers, PriorTerms prior)
    {
        var random = new RandomStream(Seed, draw);
        Rows!.Weighting.Draw(random, multipliers);
        prior.Redraw(random);
        return random;
    }

    /// <summary>The same for a run of draws from a source, given the prior of each.</summary>
    public DrawnWeights[] Draw(int first, PriorTerms[] priors, Execution execution)
    {
        RandomStream[] streams = [.. priors.Select((_, k) => new RandomStream(Seed, first + k))];
        DrawnWeights[] weights = Source!.Draw(streams, execution);
        foreach ((PriorTerms prior, RandomStream random) in priors.Zip(streams))
        {
            prior.Redraw(random);
        }

        return weights;
    }

    /// <summary>A source's rows with one draw's totals.</summary>
    public IRows RowsUnder(DrawnWeights weights) =>
        Posterior.Rows.Select(new Reweighted(Source!.Index, weights), likelihood);

    public ISharedPass SharedPass(int slots, Execution execution) =>
        Source is null ? new HeldPass(this, slots, execution) : new SourcePass(this, likelihood, execution);

    /// <summary>The model's dispersion, or Pearson's estimate if the data vary less than the model says.</summary>
    private static double LeastDispersion(Mode mode)
    {
        double pearson = mode.Solution.Pearson / mode.ResidualDegreesOfFreedom;
        return pearson > 0 && pearson < mode.Dispersion ? pearson : mode.Dispersion;
    }
}
