using BayesGlm.Estimators.Hamiltonian;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Estimators.Sampling;

/// <summary>
/// What the chains draw: the coefficients and, where the model lets it move, the log of its dispersion or its size.
/// </summary>
internal sealed class SampledPosterior
{
    /// <summary>Rounding that may move a log density by more than this would disturb the sampler.</summary>
    private const double TolerableNoise = 0.01;

    private readonly Mode mode;
    private readonly LogPosterior posterior;

    public SampledPosterior(SamplingTarget target, Execution execution)
    {
        mode = target.Mode;
        Dispersion dispersion = mode.Likelihood.Model.Dispersion;
        Spread? spread = mode.Prior?.Spreads.Residual;
        if (dispersion.IsEstimated && mode.Likelihood.Model.HasLikelihood)
        {
            posterior = WithEnoughDigits(WithDensitiesApart(mode), target, execution);
            FreeDispersion = new(posterior, target, execution);
            Parameters = FreeDispersion.Parameters;
            PriorTerm? ofSpread = spread is null ? null : new ResidualTerm(spread, Parameters.Size - 1, isSize: false);
            posterior = posterior with { Prior = posterior.Prior.With(ofSpread) };
            Treatment = [OfDispersion(spread) + FreeDispersion.Limit];
        }
        else if (mode.Family.EstimatesSize && dispersion.Value == 1 && !Propriety.OutgrowsSmallSizes(mode))
        {
            posterior = WithFreeSize(mode, spread ?? Spread.OfSize);
            Parameters = posterior.Parameters;
            Treatment = [OfSize(spread)];
        }
        else
        {
            posterior = WithEnoughDigits(target.Posterior with { Dispersion = target.Dispersion }, target, execution);
            Parameters = posterior.Parameters;
            Treatment = [.. HeldValues(mode, target.Dispersion)];
        }

        Other = Parameters.Size > target.Centre.Length ? Parameters.Blocks[^1] : null;
    }

    public Parameters Parameters { get; }

    /// <summary>What is drawn besides the coefficients; null if nothing is.</summary>
    public ParameterBlock? Other { get; }

    /// <summary>Null unless the dispersion is drawn.</summary>
    public FreeDispersion? FreeDispersion { get; }

    /// <summary>The lines of a summary that say what became of the dispersion and the size.</summary>
    public string[] Treatment { get; }

    public static string OfDispersion(Spread? spread) =>
        spread is null ? "Dispersion: sampled, under the prior 1/dispersion" : "Dispersion: sampled";

    public static string[] OfSmooths(ModelSpecification model) =>
        model.Encoding.Smooths.Count == 0 ? [] : ["Smooths: each SD is half-t(df 3), with a scale of 2.5 units"];

    public static string OfSize(Spread? spread) =>
        spread is null ? "Size: sampled, with 1/sqrt(size) exponential with mean 1" : "Size: sampled";

    public static IEnumerable<string> HeldValues(Mode mode, double held)
    {
        Dispersion dispersion = mode.Likelihood.Model.Dispersion;
        if (dispersion.IsEstimated || held != 1)
        {
            string ofResponses = mode.Likelihood.Model.HasResponseDispersion ? "; responses take the likelihood's" : "";
            yield return $"Dispersion: held at {TextTable.Number(held, 7)} ({dispersion}{ofResponses})";
        }

        Family family = mode.Family;
        if (family.Size is { } size)
        {
            string estimate = dispersion.Value == 1
                ? "its estimate: under this prior a free size makes the posterior improper"
                : "its estimate";
            yield return $"Size: held at {TextTable.Number(size, 7)} ({(family.EstimatesSize ? estimate : "fixed")})";
        }
    }

    /// <summary>A density with work space of its own.</summary>
    public ILogDensity CreateDensity(Execution execution)
    {
        IObjective likelihood = new RowSum(posterior.Rows, posterior.Density, execution);
        var order = PriorTerm.OfOrder(mode.Likelihood);
        Objective objective = (posterior with { Prior = posterior.Prior.With(order) })
            .Objective(FreeDispersion?.Over(likelihood) ?? likelihood, execution);
        return new PosteriorDensity(objective, posterior.Dispersion, Parameters, mode.Identification.Aliased)
        {
            // The density is 0 where two thresholds meet, and steps can cross there if few rows lie between.
            HasWalls = mode.Family.Definition.IsOrdered
                || mode.Family.MeanFunction.IsBounded
                || mode.Family.Link.HasCorner
                || FreeDispersion?.Ceiling < double.PositiveInfinity,
            HasNecks = mode.Family.HasParts || mode.Family.EstimatesSize,
        };
    }

    /// <summary>
    /// Counted pseudo-data are divided by φ as the data are. Those that state a density are not, so they become a term.
    /// </summary>
    private static LogPosterior WithDensitiesApart(Mode mode)
    {
        LogPosterior atMode = mode.Solution.Posterior;
        LogPosterior apart = atMode with { PriorRows = atMode.Whole, Dispersion = 1 };
        if (mode.Prior?.PseudoData is not { Density: { } density } pseudoData)
        {
            return apart;
        }

        RowTotals counted = (pseudoData with { Density = null }).AddTo(atMode.Whole.Observed, dispersion: 1);
        PriorTerms prior = atMode.Prior.With(new ConjugateTerm(density));
        return apart with { Rows = atMode.Whole with { Responses = counted }, Prior = prior };
    }

    /// <summary>The prior of the coefficients stays what it was at the mode's size.</summary>
    private static LogPosterior WithFreeSize(Mode mode, Spread spread)
    {
        LogPosterior atMode = mode.Solution.Posterior;
        LogPosterior free = FreeSize.Of(atMode);
        PriorTerm? conjugate = mode.Prior?.PseudoData is { } pseudoData
            ? new ConjugateTerm(pseudoData.At(dispersion: 1))
            : null;
        PriorTerm ofSize = new ResidualTerm(spread, free.Parameters[FreeSize.Name].Start, isSize: true);
        PriorTerms prior = atMode.Prior.With(conjugate).With(ofSize);
        return free with { Prior = prior, PriorRows = atMode.Whole };
    }

    /// <summary>
    /// Where the sum over rows is so large that rounding hides its changes, as with vast counts, the deviance stands
    /// in.
    /// </summary>
    private static LogPosterior WithEnoughDigits(LogPosterior posterior, SamplingTarget target, Execution execution)
    {
        Evaluation SumOf(RowDensity density) => new RowSum(posterior.Rows, density, execution).At(target.Centre);
        if (SumOf(posterior.Density).Noise <= TolerableNoise * target.Dispersion || posterior.HasZerosUnderSquare)
        {
            return posterior;
        }

        // A prior's row with a total and no weight has no deviance.
        var deviance = new DevianceDensity(posterior.Density);
        return SumOf(deviance).IsValid ? posterior with { Density = deviance } : posterior;
    }

    /// <summary>A density measured from its peak in each row.</summary>
    private sealed class DevianceDensity(RowDensity inner) : RowDensity
    {
        public override int Predictors => inner.Predictors;

        public override int ScratchRows => inner.ScratchRows;

        public override void Evaluate(RowBlock block, Derivatives wanted)
        {
            inner.Evaluate(block, wanted);
            inner.Misfit(block);
            block.Deviance.CopyTo(block.Value);
            Vectors.Scale(block.Value, -0.5);
        }

        public override void Misfit(RowBlock block) => inner.Misfit(block);
    }
}
