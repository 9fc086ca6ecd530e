using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// Finds the maximum of a model with group effects. Only the true Hessian says when that is done: a climb can also stop
/// on a saddle, as every variance of 0 is a stationary point of its root.
/// </summary>
internal sealed class GroupedModeFinder
{
    /// <summary>A summit is polished while a Newton step promises more than half of this.</summary>
    private const double Polished = 2e-9;

    /// <summary>If rounding prevents that, it is a maximum up to this: a thousandth of a standard error.</summary>
    private const double Converged = 1e-6;

    private const int MostRounds = 12;

    private readonly Likelihood likelihood;
    private readonly Mode plain;
    private readonly GroupedPosterior unweighted, posterior;
    private readonly SpreadSearch search;
    private readonly Execution execution;

    public GroupedModeFinder(Likelihood likelihood, Mode plain, FitOptions options, Execution execution)
    {
        plain = Smoothing.InSuitableColumns(plain, execution);
        plain = GroupedPosing.IsRestricted(likelihood.Model, plain, options) ? WithIntercept(plain, execution) : plain;
        (this.likelihood, this.plain, this.execution) = (likelihood, plain, execution);
        unweighted = GroupedPosing.Unweighted(likelihood, plain, options, execution);
        posterior = unweighted.Weighted(likelihood);
        search = new(posterior, options.MaxIterations, execution);
    }

    /// <summary>
    /// Whether the coefficients' covariance is the one at the estimated variances, as lme4's and nlme's is.
    /// </summary>
    private bool IsConditional => !posterior.HasParts
        && (posterior.IntegratesCoefficients || (posterior.Density.IsQuadratic && likelihood.Stages is null));

    /// <summary>
    /// Whether no error rests on the smooths' σ, and an evaluation is too dear to spend on each. A sandwich, a linear
    /// model's degrees of freedom and coefficients that are climbed all depend on them.
    /// </summary>
    private bool TrustsSmooths => likelihood.Stages is null
        && posterior is { IsRestricted: true, HasParts: false, Density.IsQuadratic: false, IsSmall: false };

    /// <summary>The maximum, if it is of a kind that the options accept.</summary>
    public static GroupedMode Find(Likelihood likelihood, Prior? prior, FitOptions options, Execution execution)
    {
        GroupedPosing.RequireValid(options);
        Mode plain = PlainMode(likelihood, prior, options, execution);
        var finder = new GroupedModeFinder(likelihood, plain, options, execution);
        GroupedMode mode = finder.Find(options.MaxIterations);
        mode.Settled.Require(new() { AllowLimitingFit = options.AllowLimitingFit });
        return mode.IsMaximum || options.AllowUnconverged ? mode : throw finder.Unconverged(mode.Summit, options);
    }

    /// <summary>Throws if the mode without groups lies on the boundary of the mean's range.</summary>
    public static void RequireInside(Mode plain)
    {
        if (plain.Solution.Status == FitStatus.OnBoundary)
        {
            throw new BoundaryException(
                plain.BoundaryRows,
                $"Under the {plain.Family.Link} link some means reach an end of their range without group effects, "
                + "which would take them past it. Use a link that keeps the mean inside.");
        }
    }

    private static Mode PlainMode(Likelihood likelihood, Prior? prior, FitOptions options, Execution execution)
    {
        if (options.MaxIterations < 1)
        {
            throw GlmException.Of($"MaxIterations must be at least 1, but it is {options.MaxIterations}.");
        }

        Mode plain = ModeFinder.WithoutGroups(likelihood, prior, execution);
        RequireInside(plain);

        // In a mixture, the effects can explain zeros that were separated without them.
        bool mayLeave = plain.Family.Distributional?.IsMixture == true;
        plain.Require(new() { AllowLimitingFit = options.AllowLimitingFit || mayLeave });
        return plain.Dispersion > 0 ? plain : throw FitsExactly();
    }

    /// <summary>REML integrates over the mean's intercept, so an ordinal mean takes one from the thresholds.</summary>
    private static Mode WithIntercept(Mode plain, Execution execution) => plain.Family.Definition.IsOrdered
        ? plain.InColumns(plain.Solution.Posterior.Rows.Select(new InterceptForThreshold()), execution)
        : plain;

    private static ConvergenceException FitsExactly() => new(
        "The model fits the responses exactly, so the likelihood rises without end as the dispersion falls to 0.",
        "Drop a term, keep one row of those that repeat a group's response, or fix the dispersion.");

    public GroupedMode Find(int maxIterations)
    {
        Summit? summit = posterior.HasParts
            ? new PartHills(search, plain, execution).Highest()
            : search.Highest(SpreadStarts.ByMoments(posterior, plain, execution));
        GroupedMode mode = Polish(summit ?? throw NoSummit(), maxIterations);
        return PriorPeaks.Highest(mode, search, other => Polish(other, maxIterations), execution);
    }

    private GroupedMode Polish(Summit summit, int maxIterations)
    {
        for (int round = 1; ; round++)
        {
            if (summit.IsPole || search.At(summit) is not { IsValid: true } at)
            {
                throw Unconverged(summit, new() { MaxIterations = maxIterations });
            }

            var described = new SummitDescription(search.Laplace, execution);

            // The smooths' own curvature is nearly exact, and no error rests on it.
            bool hasOnlySmooths = posterior is { Blocks: [], Penalties.Count: > 0, HasParts: false };
            if (hasOnlySmooths && summit.Outcome == Outcome.Converged)
            {
                return ModeAt(summit, described, [], ConditionalCovariance(at));
            }

            var information = new ObservedInformation(search, summit, IsConditional, Probe, execution, TrustsSmooths);
            bool mayGoOn = round < MostRounds && summit.Iterations < maxIterations && information.IsKnown;
            if (!mayGoOn || summit.IsBeforeFold || Higher(summit, information) is not { } higher)
            {
                return ModeAt(summit, described, information);
            }

            int iterations = summit.Iterations + higher.Iterations + 1;
            summit = higher with
            {
                Iterations = iterations,
                IsBesidePole = summit.IsBesidePole,
                Overtopper = summit.Overtopper,
                Rival = summit.Rival,
            };
        }
    }

    /// <summary>A summit beyond a saddle or a Newton step; null if there is none.</summary>
    private Summit? Higher(Summit summit, ObservedInformation information)
    {
        double[] lengths = [1, 0.25, 0.03, 0.003];
        IEnumerable<(double[] Direction, double Length)> offSaddle =
            from length in information.Saddle is null ? [] : lengths
            from side in new[] { length, -length }
            select (information.Saddle, side);
        double[] step = information.NewtonStep();
        var steps = information.Decrement > Polished ? lengths.Select(length => (step, length)) : [];
        foreach ((double[] direction, double length) in offSaddle.Concat(steps))
        {
            double[] point = [.. summit.Point];
            Vectors.AddScaled(point, length, direction);
            Evaluation at = search.Objective.At(point);
            if (at.Value > summit.Value + at.Noise + (Polished / 10) && search.From(point, summit.Held) is { } higher)
            {
                return higher.Value > summit.Value ? higher : null;
            }
        }

        return null;
    }

    private double[] Probe(Evaluation at) =>
        likelihood.Stages is { } stages ? StageSandwich.Values(search.Laplace, stages.Hierarchy, execution)
        : IsConditional ? ConditionalCovariance(at)
        : [];

    private double[] ConditionalCovariance(Evaluation at)
    {
        int size = posterior.Coefficients;
        int stride = posterior.IntegratesCoefficients ? posterior.FixedSize : posterior.Size;
        double[]? inverse = posterior.IsRestricted ? search.Laplace.Inverse.Dense
            : posterior.IntegratesCoefficients ? search.Laplace.Effects.InverseWithAllCoefficients(execution)
            : at.Factor([.. posterior.Held.Select((isHeld, j) => isHeld || j >= size)], execution)?.Inverse();
        double Element(int i, int j) => inverse?[(i * stride) + j] ?? double.NaN;
        return [.. from i in Enumerable.Range(0, size) from j in Enumerable.Range(0, size) select Element(i, j)];
    }

    private GroupedMode ModeAt(Summit summit, SummitDescription described, ObservedInformation information)
    {
        double[][] root = likelihood.Stages is null || !information.IsKnown
            ? information.Root
            : StageSandwich.Root(likelihood, posterior, summit, information, execution);
        double[] covariance =
            IsConditional ? information.ProbedAtCentre : described.Covariance(root, information.IsKnown);
        int size = posterior.Coefficients;
        double InflationOf(int j) => described.Information[j, j] * covariance[j * (size + 1)];

        // Along a level direction, which comes first, the covariance changes only by rounding.
        IEnumerable<double[]> determined = information.ProbeSlopes.Skip(information.LevelDirections.Length);
        return ModeAt(summit, described, root, covariance) with
        {
            IsMaximum = information.IsKnown && information.Decrement < Converged + (10 * described.Noise),
            CovarianceSlopes = IsConditional && posterior.Density.IsQuadratic ? [.. determined] : null,
            Inflation = Enumerable.Range(0, size).Select(InflationOf).Append(1).Max(),
            LevelDirections = information.LevelDirections,
        };
    }

    private GroupedMode ModeAt(Summit summit, SummitDescription described, double[][] root, double[] covariance) =>
        new(likelihood, plain, unweighted, summit)
        {
            IsMaximum = true,
            Adjustment = described.Adjustment,
            Groups = described.Estimates(root, covariance, likelihood),
            Covariance = covariance,
            Information = described.Information,
            Widening = described.Widening,
        };

    private ConvergenceException NoSummit() => posterior.Blocks is []
        ? new(
            $"No smoothing was found for {Quoted.List([.. likelihood.Model.Encoding.Smooths.Select(s => s.Name)])},",
            "as happens when a curve can separate its rows or pass through them all.",
            "Lower k, merge rare levels, take the logarithm of a skewed variable, or use Sample.")
        : new(
            $"No spread of the groups was found at which their effects have a mode under the {plain.Family}.",
            "Use a link that keeps the mean inside its range, such as the log or the logit.");

    private ConvergenceException Unconverged(Summit summit, FitOptions options)
    {
        if (summit.IsPole)
        {
            return Collapse.At(posterior.Population, summit.Point, execution) is not { Depth: > 1 } collapse
                ? FitsExactly()
                : new(
                    "The likelihood has no maximum: it keeps rising as the mean and the effects fit",
                    $"{likelihood.Sample.Rows.Name(collapse.Row)} exactly and the spread there runs to 0.",
                    Collapse.Remedy);
        }

        if (summit.IsBeforeFold)
        {
            return new("The likelihood has no maximum by Laplace's approximation.", GroupWarnings.TwoWays);
        }

        if (summit.Widest is { } widest && Vectors.Largest(widest.Roots) > SpreadSearch.Runaway * posterior.SpreadUnit)
        {
            return new(
                $"The spread of {Quoted.Text(likelihood.Model.Groups[widest.Block.Factor].Name)} keeps growing,",
                "as it does when the effects can fit each group's rows exactly or separate them.",
                "Drop a slope or the term, or set AllowUnconverged for the last point.");
        }

        string cause = summit.Outcome == Outcome.OutOfIterations || summit.Iterations >= options.MaxIterations
            ? Invariant($"MaxIterations ({options.MaxIterations}) was reached")
            : "no step improves the fit";
        string[] factors =
        [
            .. likelihood.Model.Groups.Select(group => group.Name),
            .. likelihood.Model.Encoding.Smooths.Select(smooth => smooth.Name),
        ];

        // Where a peak of the coefficients is about to vanish, Laplace's integral over them has a pole.
        string remedy = posterior is { IsRestricted: true, Population.Prior.IsConcave: false }
            ? "Set Restricted to false"
            : "Drop such a term";
        return new(
            $"The fit of the {plain.Family}, with effects of {Quoted.List(factors)}, did not converge: {cause}.",
            $"{remedy}, use another link or Prior.Normal, or set AllowUnconverged for the last point.");
    }
}
