using BayesGlm.Draws;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Search;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>The draws of the user's coefficients, as threads enter them. None is ever left out.</summary>
internal sealed class DrawTable(Mode mode, int draws)
{
    private readonly bool[] aliased = mode.Identification.Aliased;
    private readonly Basis ofFullFit = mode.Solution.Posterior.Basis;
    private int onBoundary;

    /// <summary>For each coefficient, its draws; NaN if it is aliased.</summary>
    public double[][] Columns { get; } =
        PosteriorState.RoomFor(draws, mode.Identification.Aliased.Length, "Lower Draws.");

    /// <summary>The draws whose maximum lies on the boundary of the mean's range.</summary>
    public int OnBoundary { get => onBoundary; set => onBoundary = value; }

    public LimitTally Limits { get; } = new(mode.Likelihood.Model.CoefficientNames(), draws);

    public IEnumerable<string> Warnings => BoundaryWarnings.Concat(Limits.Warnings);

    private IEnumerable<string> BoundaryWarnings => onBoundary == 0 ? [] :
    [
        Invariant($"{onBoundary} of {draws} draws have their maximum on the boundary of the mean's range. ")
            + "They are kept, so the posterior has mass there.",
    ];

    /// <summary>What is thrown for a draw that has no maximum.</summary>
    public static ConvergenceException Failure(int draw, string cause, string remedy) => new(
        Invariant($"Bootstrap draw {draw + 1} reached no maximum,"),
        "and leaving it out would bias the posterior.",
        cause,
        remedy);

    /// <summary>Enters a maximum, given in the working coefficients of the full fit.</summary>
    public void Set(int draw, double[] point) => Set(draw, point, ofFullFit, null);

    /// <summary>Enters a maximum or a limit, and throws for anything else.</summary>
    public void Set(int draw, Solution solution)
    {
        if (solution.Status == FitStatus.Unconverged)
        {
            string withPrior = mode.Prior is null ? "" : " with this prior";
            throw Failure(
                draw,
                $"Under some weights the {mode.Family}{withPrior} has no smooth peak.",
                "Use another link or prior, or Sample.");
        }

        Interlocked.Add(ref onBoundary, solution.Status == FitStatus.OnBoundary ? 1 : 0);
        int[]? infinities = solution.Separation?.Signs;
        if (solution.Separation is { Level: not null } limit)
        {
            Limits.Add(limit);
            infinities = null;
        }

        Set(draw, solution.Point, solution.Posterior.Basis, infinities);
    }

    [MethodImpl(Lanes.Hot)]
    private void Set(int draw, double[] point, Basis basis, int[]? infinities)
    {
        Span<double> coefficients = stackalloc double[aliased.Length];
        basis.ToUser(point, coefficients);
        for (int j = 0; j < coefficients.Length; j++)
        {
            Columns[j][draw] = aliased[j] ? double.NaN
                : infinities is null || infinities[j] == 0 ? coefficients[j]
                : infinities[j] * double.PositiveInfinity;
        }
    }
}
