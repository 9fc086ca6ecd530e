using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Fitting;

/// <summary>
/// Finds the mode of a negative binomial model with its size. Without a prior the log size is one more of Newton's
/// parameters. Under a prior, and where that climb finds no plain maximum, the outer search solves the size's
/// likelihood equation.
/// </summary>
internal sealed class SizeSearch(ConditionalModes modes)
{
    /// <summary>
    /// Steps in the log size are below 1 where the likelihood levels off, so a few slow ones are no sign of infinity.
    /// </summary>
    private const int Patience = 6;

    /// <summary>
    /// The joint climb starts from a size no greater than the inverse of this, where the likelihood is not yet level.
    /// </summary>
    private const double LeastStartingAlpha = 0.01;

    private readonly Execution execution = modes.Execution;

    public static Mode Find(ConditionalModes modes) => new SizeSearch(modes).Find();

    private static ConvergenceException Unknowable() =>
        new("The size of the negative binomial family could not be estimated from these counts. Give a size.");

    private Mode Find()
    {
        // A prior on the size has a density in its log that vanishes at the Poisson limit.
        if (modes.Prior is not null && modes.Resolve(FamilyAt(1))?.Spreads.ProperResidual is not null)
        {
            return modes.AtRoot(AtLogAlpha, Excess, start: -1, step: 0.5) ?? throw Unknowable();
        }

        // The likelihood in α = 1 / size can peak at 0, the Poisson family, and again further on.
        (Mode Mode, double Height)? joint = modes.Prior is null ? Jointly() : null;
        if (joint is (Mode peak, double height) && IsFarAbovePoisson(peak.Solution, height))
        {
            return peak;
        }

        Mode poisson = AtLogAlpha(double.NegativeInfinity);
        return joint?.Height > -poisson.Solution.Deviance / 2 ? joint.Value.Mode : ByOuterSearch(poisson);
    }

    /// <summary>
    /// The maximum over the coefficients and the size together, with its value; null unless the climb is a plain one.
    /// </summary>
    private (Mode Mode, double Height)? Jointly()
    {
        if (!FamilyAt(1).IsConcave)
        {
            return null;
        }

        LogPosterior poisson = Pose(double.PositiveInfinity), joint = FreeSize.Of(poisson);
        ParameterBlock logSize = joint.Parameters[FreeSize.Name];
        StoppingRule stop = poisson.SuitableStop(execution, modes.MaxIterations);
        double[] level = StartingPoints.Level(poisson, execution);
        double alpha = FreeSize.MomentEstimate(poisson, level, execution, SampleStart.StrideFor(poisson));
        double[] start = [.. level, -Math.Log(Math.Clamp(alpha, LeastStartingAlpha, 1))];
        (start, IFactor? curvature) = SampleStart.From(joint, start, stop, execution);
        Newton newton = joint.Maximiser(stop with { Patience = Patience, EndsInFull = false }, execution);
        if (newton.Maximise(start, curvature) != Outcome.Converged || newton.Factor.IsIllConditioned)
        {
            return null;
        }

        // The deviance and the information are those at a known size.
        LogPosterior atSize = Pose(Math.Exp(newton.Point[logSize.Start]));
        double[] coefficients = newton.Point[..logSize.Start];
        Solution? solution = new LocalSearch(atSize, stop, execution).From(coefficients, expectsEnd: true);
        if (solution is not { Status: FitStatus.Converged })
        {
            return null;
        }

        int iterations = solution.Iterations + newton.Iterations;
        return (modes.ModeOf(solution with { Iterations = iterations }, prior: null), newton.Maximum);
    }

    /// <summary>
    /// Whether no Poisson fit comes near a peak, as one pass can show. The Poisson information exceeds the negative
    /// binomial's, so the decrement under the latter is a generous bound on what a Poisson fit could gain from here.
    /// </summary>
    private bool IsFarAbovePoisson(Solution peak, double height)
    {
        LogPosterior atInfiniteSize = Pose(double.PositiveInfinity).InColumnsOf(peak.Posterior);
        Evaluation poisson = atInfiniteSize.Objective(execution).At(peak.Point, wantsMisfit: true);
        return height + (poisson.Deviance / 2) > 4 * poisson.Decrement(peak.Information!);
    }

    private Mode ByOuterSearch(Mode poisson)
    {
        // The likelihood can dip after α = 0 and then rise higher, when the Poisson means have bent towards a few large
        // counts.
        double guess = FreeSize.MomentEstimate(poisson.Unmerged, poisson.Solution.Point, execution);
        bool risesAtOnce = guess > 0;
        bool RisesLater() => modes.Prior is null && Excess(AtLogAlpha(0)) < 0;
        if (poisson.Solution.Status == FitStatus.Unconverged || !(risesAtOnce || RisesLater()))
        {
            return poisson;
        }

        if (Vectors.Largest(modes.Likelihood.Sample.Data.Responses.Totals[0]) == 0)
        {
            throw new ConvergenceException(
                "Every count is 0, so the size of the negative binomial family cannot be estimated. Give a size.");
        }

        Mode mode = modes.AtRoot(AtLogAlpha, Excess, risesAtOnce ? Math.Log(Math.Min(guess, 1)) : 0, step: 0.5)
            ?? throw Unknowable();
        return risesAtOnce || Likelihood(mode, Derivatives.Gradient).Value > -poisson.Solution.Deviance / 2
            ? mode
            : poisson;
    }

    /// <summary>
    /// How far log α is past its peak at a mode's means: the Fisher step in the log size, which lies
    /// within ±1.
    /// </summary>
    private double Excess(Mode mode)
    {
        Evaluation at = Likelihood(mode, Derivatives.Fisher);
        int logSize = mode.Solution.Point.Length;
        return ConditionalModes.Snapped(at.Gradient[logSize] / at.Curvature[logSize, logSize]);
    }

    private Evaluation Likelihood(Mode mode, Derivatives wanted)
    {
        PriorTerm? ofSize = mode.Prior?.Spreads.ProperResidual is { } spread
            ? new ResidualTerm(spread, mode.Solution.Point.Length, isSize: true)
            : null;
        LogPosterior free = FreeSize.Of(mode.Unmerged) with { Prior = PriorTerms.None.With(ofSize) };
        IObjective joint = free.Objective(execution);
        return joint.At([.. mode.Solution.Point, Math.Log(mode.Family.Size!.Value)], wanted);
    }

    private Mode AtLogAlpha(double logAlpha) => DispersionSearch.Find(modes, FamilyAt(Math.Exp(-logAlpha)));

    private LogPosterior Pose(double size)
    {
        Dispersion dispersion = modes.Likelihood.Model.Dispersion;
        return modes.Pose(FamilyAt(size), null, dispersion.IsEstimated ? 1 : dispersion.Value);
    }

    private Family FamilyAt(double size) => modes.Likelihood.Model.Family.WithEstimatedSize(size);
}
