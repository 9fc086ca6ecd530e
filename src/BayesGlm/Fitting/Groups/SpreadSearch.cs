using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;

namespace BayesGlm.Fitting.Groups;

/// <summary>Where a climb over the variances ended.</summary>
/// <param name="Point">The point.</param>
/// <param name="Value">The log posterior there.</param>
/// <param name="Held">The parameters that did not move, as a size does not at its limit.</param>
/// <param name="Effects">The effects there.</param>
internal sealed record Summit(double[] Point, double Value, bool[] Held, EffectModes Effects)
{
    public Outcome Outcome { get; init; }

    public int Iterations { get; init; }

    /// <summary>
    /// Whether the dispersion was on its way to 0, where effects that can fit every row make it a pole.
    /// </summary>
    public bool IsPole { get; init; }

    /// <summary>Whether the climb from another start ended at such a pole.</summary>
    public bool IsBesidePole { get; init; }

    /// <summary>Whether the climb went on from here to a pole of Laplace's approximation.</summary>
    public bool IsBeforeFold { get; init; }

    /// <summary>Null unless the family has parts, and some coefficients have run off or mean nothing.</summary>
    public Separation? Limit { get; init; }

    /// <summary>Whether it is a maximum at which every row has an ordinary distribution.</summary>
    public bool IsOrdinary => Outcome == Outcome.Converged && !IsPole && Limit is null or { Meanings: not null };

    /// <summary>The highest end of another climb that was passed over, but for a pole; null if there is none.</summary>
    public Summit? Overtopper { get; init; }

    /// <summary>The next highest maximum that the parts of the family make; null if none was found.</summary>
    public Summit? Rival { get; init; }

    /// <summary>The block with the greatest spread; null if there are no groups.</summary>
    public PrincipalAxes? Widest => Effects.Axes.MaxBy(axes => Vectors.Largest(axes.Roots));
}

/// <summary>
/// The outer climb: over the variances, any dispersion or size and, unless under REML, the coefficients.
/// </summary>
internal sealed class SpreadSearch
{
    /// <summary>A log size that stands for the Poisson limit.</summary>
    public const double InfiniteLogSize = 60;

    /// <summary>A spread of so many natural units, in a climb that fails, was on its way to infinity.</summary>
    public const double Runaway = 20;

    /// <summary>
    /// A limit such as the Poisson is climbed to if, as things are, it is lower by no more than this.
    /// </summary>
    public const double WithinReach = 20;

    /// <summary>Laplace's approximation is believed up to this <see cref="Laplace.Widening"/>.</summary>
    public const double SoundWidening = 2;

    /// <summary>A climb that has come to this is drawn into the pole.</summary>
    private const double FoldedWidening = 20;

    /// <summary>A climb ends within about 10⁻⁵ standard errors of the maximum.</summary>
    private const double EnoughDecrement = 2e-10;

    /// <summary>A simpler point is taken if it is lower by no more than this.</summary>
    private const double Tie = 2e-9;

    /// <summary>A summit that is higher by this much is on another hill.</summary>
    private const double Hill = 1e-3;

    /// <summary>A variance whose effects have fewer degrees of freedom than this may be on its way to 0.</summary>
    private const double Vanishing = 0.01;

    /// <summary>
    /// A climb that fails with the dispersion below this share of that without groups was on its way to 0. So was any
    /// that ends below the square of it.
    /// </summary>
    private const double Vanished = 1e-10;

    /// <summary>
    /// Beyond this spread, in natural units, further starts are tried around a summit, so many times.
    /// </summary>
    private const double RoughSpread = 1.5, MostRounds = 3;

    private readonly GroupedPosterior posterior;
    private readonly StoppingRule stop;
    private readonly Execution execution;

    public SpreadSearch(GroupedPosterior posterior, int maxIterations, Execution execution)
    {
        (this.posterior, this.execution) = (posterior, execution);
        Laplace = new(posterior, execution);
        Objective = posterior.WithSpreads(
            posterior.IntegratesCoefficients ? Laplace : posterior.WithPrior(Laplace, execution), execution);
        stop = new() { Units = posterior.Units, EnoughDecrement = EnoughDecrement, MaxIterations = maxIterations };
    }

    public Laplace Laplace { get; }

    /// <summary>That likelihood with the prior.</summary>
    public IObjective Objective { get; }

    /// <summary>The highest summit from a start and from others on further hills; null if no start is valid.</summary>
    public Summit? Highest(double[] start)
    {
        Summit? best = From(start);
        bool isDoubtful = best is not { Outcome: Outcome.Converged } || IsSingular(best);
        IEnumerable<double[]> further = posterior.Blocks is [] ? []
            : posterior.IsSmall || best is null or { IsPole: true } ? SpreadStarts.Further(posterior, start)
            : isDoubtful ? [SpreadStarts.Wide(posterior, start)]
            : [];
        best = further.Aggregate(best, Challenge);
        if (best is { IsPole: false } && posterior is { IsSmall: true, PlainDispersion: not null, Blocks: not [] })
        {
            best = Challenge(best, SpreadStarts.Tight(posterior, best.Point));
        }

        // Each start changes one smooth, so a better hill is a reason to try the others from there.
        double reached = double.NegativeInfinity;
        for (int round = 0; round < MostRounds && posterior.IsSmall && best?.Value > reached + Hill; round++)
        {
            reached = best.Value;
            best = SpreadStarts.OtherSmoothing(posterior, best.Point).Aggregate(best, ChallengeByMaximum);
        }

        // With a wide spread the approximation is rough, and can have a hill for each way of fitting the groups.
        for (int round = 0; round < MostRounds && posterior.IsSmall && best is not null && IsRough(best); round++)
        {
            Summit last = best;
            best = SpreadStarts.Around(posterior, last.Point).Aggregate((Summit?)last, Challenge)!;
            if (best.Value < last.Value + Tie)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>
    /// The summit of a start's own hill, with exact zeros and limits; null if the start is not valid.
    /// </summary>
    public Summit? From(double[] start, bool[]? held = null)
    {
        Summit? summit = Climb(start, held ?? posterior.Held);
        if (summit is not null && posterior.EstimatesSize && !summit.Held[posterior.Coefficients])
        {
            summit = OrPoissonLimit(summit);
        }

        return summit is null ? null : WithExactZeros(posterior.HasParts ? OrPlateau(summit) : summit);
    }

    /// <summary>The same, with the effects starting from 0.</summary>
    public Summit? Afresh(double[] start, bool[]? held = null)
    {
        Laplace.Effects.Anchor = null;
        return From(start, held);
    }

    /// <summary>The better of a summit and that of another start.</summary>
    public Summit? Challenge(Summit? best, double[] start) =>
        Afresh(start) is { } rival ? best is null ? rival : Better(best, rival) : best;

    /// <summary>The better of two summits, which remembers where the other led.</summary>
    public Summit Better(Summit best, Summit rival)
    {
        (Summit chosen, Summit other) = IsBetter(rival, best) ? (rival, best) : (best, rival);
        Summit?[] passed = [chosen.Overtopper, other.Overtopper, other];
        return chosen with
        {
            IsBesidePole = best.IsBesidePole || best.IsPole || rival.IsPole,
            Overtopper = passed.Where(each => each is { IsPole: false }).MaxBy(each => each!.Value),
        };
    }

    /// <summary>The objective at a summit, which <see cref="Laplace"/> then describes.</summary>
    public Evaluation At(Summit summit, Derivatives wanted = Derivatives.Gradient)
    {
        Laplace.Effects.Anchor = summit.Effects;
        Laplace.Restart();
        return Objective.At(summit.Point, wanted);
    }

    /// <summary>
    /// Only a local maximum is an estimate where the likelihood has a pole. With parts, an ordinary maximum comes
    /// before a limit in which rows are fitted exactly, as it does without groups.
    /// </summary>
    private bool IsBetter(Summit rival, Summit best)
    {
        int Rank(Summit each) => each.IsPole ? 0
            : !posterior.HasParts || each.Outcome != Outcome.Converged ? 1
            : each.IsOrdinary ? 3 : 2;
        return Rank(rival) == Rank(best) ? rival.Value > best.Value + (10 * Tie) : Rank(rival) > Rank(best);
    }

    /// <summary>A curve that separates its rows can climb for ever, which is no reason to leave a maximum.</summary>
    private Summit ChallengeByMaximum(Summit best, double[] start) =>
        Challenge(best, start) is { } rival && (rival.Outcome == Outcome.Converged || best.Outcome != Outcome.Converged)
            ? rival
            : best;

    /// <summary>Starts around a runaway would each take all their steps, and end further out.</summary>
    private bool IsRough(Summit summit) => !posterior.Density.IsQuadratic
        && Vectors.Largest(summit.Widest?.Roots) / posterior.SpreadUnit is > RoughSpread and var spread
        && (spread < Runaway || summit.Outcome == Outcome.Converged);

    private static bool IsSingular(Summit summit) => summit.Effects.Axes.Any(axes => axes.Roots.Contains(0));

    private Summit? Climb(double[] start, bool[] held)
    {
        Laplace.Restart();
        var newton = new Newton(Objective, stop, execution, held, CurvaturePolicy.StandIn);
        if (!posterior.HasParts)
        {
            newton.Maximise(start);
        }
        else if (ClimbUnlessFolded(newton, start) is { } sound)
        {
            return sound with { Held = held, Iterations = newton.Iterations, IsBeforeFold = true };
        }

        Outcome outcome = newton.Outcome;

        // The last step is too short to matter, and without it all that is known of the last point holds.
        if (outcome == Outcome.InvalidStart || Reach(newton.Current.Point, held) is not { } summit)
        {
            return null;
        }

        bool isPole = ShareOfDispersion(summit) < (outcome == Outcome.Converged ? Vanished * Vanished : Vanished);
        return summit with { Outcome = outcome, Iterations = newton.Iterations, IsPole = isPole };
    }

    /// <summary>Null if the climb comes to its own end. Otherwise its last point that can be believed.</summary>
    private Summit? ClimbUnlessFolded(Newton newton, double[] start)
    {
        Summit? sound = null;
        foreach (Evaluation at in newton.Questions(start))
        {
            Objective.Evaluate(at);
            if (at.IsValid && at.Value >= newton.Current.Value)
            {
                if (Laplace.Widening > FoldedWidening && sound is not null)
                {
                    return sound;
                }

                if (sound is null || Laplace.Widening < SoundWidening)
                {
                    sound = new([.. at.Point], at.Value, [], Laplace.Effects.Modes) { Outcome = Outcome.Stuck };
                }
            }
        }

        return null;
    }

    /// <summary>The dispersion, or the least that a row has, as a share of that without groups.</summary>
    private double ShareOfDispersion(Summit summit) =>
        posterior.PlainDispersion is { } plain ? Math.Exp(summit.Point[posterior.Coefficients]) / plain
        : posterior.PlainCollapse is { Least: var least }
            ? Math.Exp(Collapse.At(posterior.Population, summit.Point, execution)!.Least - least)
        : 1;

    /// <summary>The limit that a summit stands for, if any. With that held, the rest may show another.</summary>
    private Summit OrPlateau(Summit summit)
    {
        for (int round = 0; round < MostRounds && summit is { IsPole: false, IsBeforeFold: false }; round++)
        {
            // A spread of 0 is no distribution, so it is left to the warning of a level likelihood.
            if (new SummitPlateau(this, summit, execution).Limit() is not { } far || ShareOfDispersion(far) < Vanished)
            {
                break;
            }

            Laplace.Effects.Anchor = far.Effects;
            if (Climb(far.Point, far.Held) is not { } end || end.Value < summit.Value - (10 * Tie))
            {
                break;
            }

            summit = end with { Limit = far.Limit, Iterations = summit.Iterations + end.Iterations };
            if (end.Iterations == 0)
            {
                break;
            }
        }

        return summit;
    }

    private Summit? Reach(double[] point, bool[] held) =>
        Objective.At(point) is { IsValid: true } at ? new(at.Point, at.Value, held, Laplace.Effects.Modes) : null;

    private Summit OrPoissonLimit(Summit summit)
    {
        (double[] point, bool[] held) = ([.. summit.Point], [.. summit.Held]);
        (point[posterior.Coefficients], held[posterior.Coefficients]) = (InfiniteLogSize, true);
        bool isWithinReach = Reach(point, held)?.Value > summit.Value - WithinReach;
        return isWithinReach && Climb(point, held) is { } limit && limit.Value >= summit.Value - Tie ? limit : summit;
    }

    /// <summary>A root only nears 0, so each that has all but vanished is tried there.</summary>
    private Summit WithExactZeros(Summit summit)
    {
        if (At(summit) is not { IsValid: true } at)
        {
            return summit;
        }

        double least = summit.Value - Tie - at.Noise;
        int[] straightening = [.. Enumerable.Range(0, posterior.Penalties.Count)
            .Where(k => Laplace.OfPenalties!.Freedom(k) < Vanishing)
            .Select(k => posterior.Penalties.Start + k)];
        foreach ((PrincipalAxes axes, _, var freedom) in Laplace.Slopes)
        {
            double[] roots = [.. axes.Roots];
            foreach (int axis in Enumerable.Range(0, roots.Length).Where(j => freedom[j, j] < Vanishing))
            {
                double[] point = axes.Block.With(summit.Point, axes.RootWith(j => j == axis ? 0 : roots[j]));
                roots[axis] = TryMoveTo(point) ? 0 : roots[axis];
            }
        }

        Array.ForEach(
            straightening, place => TryMoveTo([.. summit.Point.Select((value, j) => j == place ? 0 : value)]));
        return summit;

        bool TryMoveTo(double[] point)
        {
            if (Reach(point, summit.Held) is not { } simpler || simpler.Value < least)
            {
                return false;
            }

            summit = summit with { Point = simpler.Point, Value = simpler.Value, Effects = simpler.Effects };
            return true;
        }
    }
}
