using System.Runtime.CompilerServices;
using BayesGlm.Design;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// What all the draws of a run share, and only read. Every row term is linear in the row's totals, so rows with the same
/// predictors are fitted as one, whose totals are the sum of theirs.
/// </summary>
internal sealed class DrawPlan
{
    /// <summary>How far a draw may lie from its maximiser, in standard errors.</summary>
    private const double Error = 1e-4;

    /// <summary>Under Jeffreys' prior the steps shrink erratically and say less about what remains, so the climb aims nearer.</summary>
    private const double ErrorUnderJeffreys = Error / 30;

    /// <summary>The largest packed copy of a design that is kept, in doubles.</summary>
    private const int MostPacked = 1 << 25;

    /// <summary>On large data the full fit's curvature serves a draw for as long as it promises an end within about this many passes.</summary>
    private const int CostOfCurvature = 5;

    /// <summary>After so many slow steps in a row, a draw goes to the full solver.</summary>
    private const int Patience = 10;

    public DrawPlan(Mode mode, BootstrapOptions options, Execution execution)
    {
        Grouping? patterns = Repeats(mode.Likelihood.Data);
        (Seed, Weighting) = (RandomStream.SeedOrFresh(options.Seed), new(mode.Likelihood, options, patterns));
        RowOfPoint = patterns is null ? Weighting.Support.Rows : Array.ConvertAll(Weighting.Support.Rows, row => patterns.Numbers[row]);
        (Problem problem, PriorTotals) = Merge(mode.Solution.Problem, TotalsOfPrior(mode), patterns);
        Redraw = mode.Prior is { IsInformative: true } ? new(mode, Weighting.Units) : null;

        IsNearBoundary = Boundary.TouchingRows(problem, mode.Solution.Point, double.PositiveInfinity, execution).Length > 0;
        bool onlyScalesRows = !problem.IsJeffreys && ReferenceEquals(Weighting.Support.Totals, problem.Totals);
        SharesPasses = onlyScalesRows && !IsNearBoundary && problem.Design.Blocks > 1;

        WorkingDesign design = SharesPasses ? problem.Design.InSmallBlocks() : problem.Design;
        if ((long)design.Blocks * design.TileLength <= MostPacked)
        {
            design.KeepPacked();
        }

        Start = mode.Solution with { Problem = problem with { Design = design, JeffreysTotals = problem.Totals } };
        NewtonRules usual = problem.Rules();
        Rules = usual with
        {
            Accuracy = new(Start.Information!, (problem.IsJeffreys ? ErrorUnderJeffreys : Error) * Math.Sqrt(LeastDispersion(mode))),
            CurvatureCost = usual.CurvatureCost > 0 ? usual.CurvatureCost + CostOfCurvature : 0,
            Patience = Patience,
            EndsInFull = false,
        };
    }

    public int Seed { get; }

    public Weighting Weighting { get; }

    /// <summary>The full fit, posed on the rows that the draws use. Every climb starts from its point, with its curvature.</summary>
    public Solution Start { get; }

    public Problem Problem => Start.Problem;

    /// <summary>The row of the problem to which each point of the support adds.</summary>
    public int[] RowOfPoint { get; }

    /// <summary>What the prior, as stated, adds to each row.</summary>
    public RowTotals? PriorTotals { get; }

    /// <summary>How each draw gets its own prior; null if there is none, or it stays as it is.</summary>
    public PriorRedraw? Redraw { get; }

    public NewtonRules Rules { get; }

    /// <summary>Whether a plain climb could end at the wrong point, against an end of the mean's range.</summary>
    public bool IsNearBoundary { get; }

    /// <summary>Whether draws are fitted side by side. That needs each row's term to be the full fit's times one multiplier.</summary>
    public bool SharesPasses { get; }

    /// <summary>Fills in a draw's multipliers and the shifts of a normal prior's rows. The rest of its stream is for the prior's totals.</summary>
    [MethodImpl(Lanes.Hot)]
    public RandomStream Draw(int draw, double[] multipliers, double[] shifts)
    {
        var random = new RandomStream(Seed, draw);
        Weighting.Draw(random, multipliers);
        random.FillNormal(shifts);
        return random;
    }

    /// <summary>The rows by their predictors and offset, if that at least halves their number.</summary>
    private static Grouping? Repeats(Observations data)
    {
        var patterns = Patterns.Of(data.Design);
        Grouping? repeats = patterns.Count > data.Rows / 2 ? null : Grouping.By(data.Rows, row => (patterns[row], data.Offset?[row] ?? 0));
        return repeats?.Count <= data.Rows / 2 ? repeats : null;
    }

    /// <summary>One row for each pattern of the data. A prior's points follow, and stay apart.</summary>
    private static (Problem Problem, RowTotals? Prior) Merge(Problem whole, RowTotals? prior, Grouping? patterns)
    {
        if (patterns is null)
        {
            return (whole, prior);
        }

        var rows = Grouping.By(whole.Design.Rows, row => row < whole.Data.Rows ? patterns.Numbers[row] : row);
        int[] firsts = rows.Firsts();
        Problem merged = whole with
        {
            Design = whole.Design.Take(firsts),
            Totals = whole.Totals.SumBy(rows),
            Data = whole.Data.SumBy(patterns),
            Offset = whole.Offset is null ? null : DesignMatrix.Gather(whole.Offset, firsts),
        };
        return (merged, prior?.SumBy(rows));
    }

    private static RowTotals? TotalsOfPrior(Mode mode)
    {
        RowTotals? counted = mode.Prior?.Counted, density = mode.Prior?.Density;
        return density is null ? counted : (counted ?? density.Zeros()).Plus(density, mode.Solution.Problem.Dispersion);
    }

    /// <summary>The model's dispersion, or Pearson's estimate if the data vary less than the model says.</summary>
    private static double LeastDispersion(Mode mode)
    {
        double pearson = mode.Solution.Pearson / mode.ResidualDegreesOfFreedom;
        return pearson > 0 && pearson < mode.Dispersion ? pearson : mode.Dispersion;
    }
}
