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

    /// <summary>After so many slow steps in a row, a draw goes to the full solver.</summary>
    private const int Patience = 10;

    private readonly StoppingRule stop;
    private readonly CurvaturePolicy policy;

    public DrawPlan(Mode mode, BootstrapOptions options, int seed, Execution execution)
    {
        Seed = seed;
        Rows = new(mode, options);
        Redraw = mode.Prior is { IsInformative: true } ? new(mode, Weighting.Units) : null;

        // A prior that is made from the rows stays that of the full fit.
        LogPosterior posterior = mode.Posterior with { Rows = Rows.Batch, PriorRows = Rows.Batch };
        Inside = mode.Solution.Separation is null ? null : Solver.Start(posterior, execution);
        int[] touching = Boundary.TouchingRows(posterior, mode.Solution.Point, double.PositiveInfinity, execution);
        IsNearBoundary = touching.Length > 0 || Inside is not null;
        bool isLong = Rows.Batch.Design.Blocks > 1;
        SharesPasses = Rows.AreOnlyScaled && !posterior.Prior.ReadsRows && !IsNearBoundary && isLong;
        WorkingDesign design = SharesPasses ? Rows.Batch.Design.InSmallBlocks() : Rows.Batch.Design;
        if ((long)design.Blocks * design.TileLength <= MostPacked)
        {
            design.KeepPacked();
        }

        Start = mode.Solution with { Posterior = posterior.WithDesign(design) };
        CurvaturePolicy usual = posterior.SuitablePolicy();
        policy = mode.Likelihood.Model.IsCorrelated ? CorrelatedModeFinder.Policy
            : usual.Cost > 0 ? CurvaturePolicy.Reused(usual.Cost + CostOfCurvature)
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

    public DrawRows Rows { get; }

    public Weighting Weighting => Rows.Weighting;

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
        Weighting.Draw(random, multipliers);
        prior.Redraw(random);
        return random;
    }

    /// <summary>The model's dispersion, or Pearson's estimate if the data vary less than the model says.</summary>
    private static double LeastDispersion(Mode mode)
    {
        double pearson = mode.Solution.Pearson / mode.ResidualDegreesOfFreedom;
        return pearson > 0 && pearson < mode.Dispersion ? pearson : mode.Dispersion;
    }
}
