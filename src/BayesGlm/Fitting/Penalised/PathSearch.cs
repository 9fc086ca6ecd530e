using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Penalised;

/// <summary>
/// Follows the mode as λ falls. A negative binomial size, and a dispersion that weighs a prior, are each estimated in
/// turn with the coefficients until they settle.
/// </summary>
internal sealed class PathSearch
{
    public const string Remedy = "A mean may have reached an end of its range: "
        + "use a link that keeps it inside, a larger lambda, or more MaxIterations.";

    /// <summary>The values of λ that share a pass, where X is too large for the cache.</summary>
    private const int Together = 12, LeastElements = 1 << 20;

    private const int MostTurns = 200;

    private readonly PenalisedModel model;
    private readonly int maxSteps;
    private readonly Execution execution;
    private LogPosterior posterior;
    private Screening screening;
    private PenalisedMode last;
    private PenalisedMode? beforeLast;

    public PathSearch(PenalisedModel model, int maxSteps, Execution execution)
    {
        ModeFinder.RequireIterations(maxSteps);
        (this.model, this.maxSteps, this.execution) = (model, maxSteps, execution);
        (Family family, Dispersion dispersion) = (model.Likelihood.Model.Family, model.Likelihood.Model.Dispersion);
        family = family.EstimatesSize ? family.WithEstimatedSize(double.PositiveInfinity) : family;
        posterior = model.Pose(family, dispersion.IsEstimated ? 1 : dispersion.Value);
        screening = new(posterior, model.Unit, maxSteps, execution);
        last = Alternate(
            _ => new(0, screening.At(model.WithoutPenalised(posterior)), posterior.Family, FitStatus.Converged, 0));
        last = last with { Lambda = LargestLambda = model.LargestLambda(last.At.Gradient) };
    }

    /// <summary>The least λ at which every penalised coefficient is 0.</summary>
    public double LargestLambda { get; }

    /// <summary>Why the objective may have optima that the path does not pass; null if it has none.</summary>
    public string? Warning => posterior switch
    {
        { MayHaveSeveralMaxima: true } =>
            "Under this link or prior the penalised objective can have several minima, and no others were looked for. "
            + "The family's canonical link with flat or normal priors has only one.",
        { Family.EstimatesSize: true } when 2 * posterior.Size > posterior.Rows.Count =>
            "With so many columns for the rows, the fit can absorb the counts' spread, so the size may be far too "
            + "large and the penalised objective can have several minima. Give a size.",
        _ => null,
    };

    public Basis Basis => posterior.Basis;

    public int ScreeningFailures => screening.Failures;

    private bool Alternates => posterior.Family.EstimatesSize || model.WeighsPrior;

    /// <summary>The mode at each of some falling values of λ.</summary>
    public IEnumerable<PenalisedMode> Follow(double[] lambdas)
    {
        WorkingDesign design = model.Identification.Design;
        bool isLong = design.Rows > design.Columns && (long)design.Rows * design.Dense.Length >= LeastElements;
        foreach (double[] group in lambdas.Chunk(isLong && !Alternates ? Together : 1))
        {
            PenalisedMode[] modes = Alternates
                ? [Alternate(near => screening.Maximise(group, near ?? last, null)[0])]
                : screening.Maximise(group, last, Extrapolated(group[group.Length / 2]));
            foreach (PenalisedMode mode in modes)
            {
                (beforeLast, last) = (last, mode);
                yield return mode;
            }
        }
    }

    /// <summary>The same, up to the first search that fails.</summary>
    public IEnumerable<PenalisedMode> WhileConverged(double[] lambdas) =>
        Follow(lambdas).TakeWhile(mode => mode.Status == FitStatus.Converged);

    /// <summary>The path is nearly straight in λ between the points where coefficients enter and leave.</summary>
    private double[]? Extrapolated(double lambda)
    {
        double reach = (last.Lambda - lambda) / (beforeLast?.Lambda - last.Lambda) ?? double.NaN;
        return reach is > 0 and < Together
            ? [.. last.At.Point.Zip(beforeLast!.At.Point, (now, then) => now == 0 ? 0 : now + (reach * (now - then)))]
            : null;
    }

    /// <summary>Finds the coefficients, from the last turn's if there was one, and then the rest in turn.</summary>
    private PenalisedMode Alternate(Func<PenalisedMode?, PenalisedMode> find)
    {
        PenalisedMode mode = find(null);
        (FixedPoint sizes, FixedPoint dispersions) = (new(), new());
        for (int turn = 0, used = 0; Alternates && mode.Status == FitStatus.Converged; turn++)
        {
            // The count never falls, lest a coefficient at the edge of 0 go in and out for ever.
            used = Math.Max(used, model.CountInUse(mode.At.Point));
            double size = mode.Family.Size ?? 1, likeliest = mode.Family.EstimatesSize ? SizeAt(mode.At.Point) : size;
            double dispersion = model.WeighsPrior ? model.DispersionAt(mode.At, used) : posterior.Dispersion;
            if (!(dispersion > 0))
            {
                throw GlmException.Of(
                    $"No residuals are left for the dispersion, which weighs the data against the prior of the",
                    $"unpenalised terms. Fix the dispersion, make that prior flat, or raise lambda.");
            }

            bool hasSettled = FixedPoint.HasSettled(size, likeliest)
                && FixedPoint.HasSettled(posterior.Dispersion, dispersion);
            if (hasSettled || turn == MostTurns)
            {
                return hasSettled ? mode : mode with { Status = FitStatus.Unconverged };
            }

            Family family =
                mode.Family.EstimatesSize ? mode.Family.WithEstimatedSize(sizes.Next(size, likeliest)) : mode.Family;
            posterior = model.Pose(family, dispersions.Next(posterior.Dispersion, dispersion));
            screening = new(posterior, model.Unit, maxSteps, execution);
            mode = find(mode with { At = screening.At(mode.At.Point) });
        }

        return mode;
    }

    /// <summary>The size that is likeliest for the means of a point.</summary>
    private double SizeAt(double[] point)
    {
        Observations data = model.Likelihood.Data;
        Observations known = new(new(data.Rows, 0, [], []), data.Responses, posterior.Predictors(point, execution));
        return ModeFinder.Find(model.Likelihood with { Data = known }, null, execution).Family.Size!.Value;
    }
}
