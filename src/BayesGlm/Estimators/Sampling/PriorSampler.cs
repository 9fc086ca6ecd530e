using BayesGlm.Draws;
using BayesGlm.Estimators.Hamiltonian;
using BayesGlm.Estimators.Hierarchical;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Inference;
using BayesGlm.Priors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Sampling;

/// <summary>Draws from a model's prior, in the form that its posterior has.</summary>
internal sealed class PriorSampler
{
    private readonly Likelihood likelihood;
    private readonly ResolvedPrior prior;
    private readonly SpreadTerm[] blocks;

    /// <summary>The prior of the dispersion or size; null if none is drawn.</summary>
    private readonly Spread? residual;

    /// <summary>The fit at whose dispersion and size a conjugate prior is stated; null for any other prior.</summary>
    private readonly Mode? mode;

    private PriorSampler(Likelihood likelihood, Prior stated, Execution execution)
    {
        this.likelihood = likelihood;
        ModelSpecification model = likelihood.Model;
        Family family = model.Family.EstimatesSize ? model.Family.WithEstimatedSize(1) : model.Family;
        prior = new ConditionalModes(likelihood, stated, StoppingRule.DefaultIterations, execution).Resolve(family)!;
        if (prior.PseudoData is { HoldsBeliefs: true })
        {
            mode = ModeFinder.WithoutGroups(likelihood, stated, execution);
        }

        residual = prior.Spreads.Residual ?? (model.Family.EstimatesSize ? Spread.OfSize : null);
        blocks = GroupedPosing.SpreadTerms(likelihood, prior.Spreads);
        Propriety.RequireProperSpreads(prior.Spreads);
        if (!residual?.IsProper ?? model is { Dispersion.IsEstimated: true, HasLikelihood: true })
        {
            throw GlmException.Of(
                $"The prior of the residual spread is improper, so it has no draws.",
                $"Give one with ForResidualSpread, or use Prior.WeaklyInformative.");
        }
    }

    private string ScalarName => likelihood.Model.Family.EstimatesSize ? FreeSize.Name : GroupedPosing.LogDispersion;

    private string[] OtherNames =>
    [
        .. residual is null ? [] : new[] { ScalarName },
        .. prior.Terms.Mixtures.SelectMany(mixture => mixture.Law.Names),
    ];

    public static PosteriorState Run(
        Likelihood likelihood, Prior? prior, SampleOptions options, CancellationToken cancellation)
    {
        options.Check();
        var execution = Execution.Of(options.Threads, cancellation);
        InliningScheduler.ServeMathNet();
        return new PriorSampler(likelihood, (prior ?? Prior.Flat).ForSampling(), execution).Run(options, execution);
    }

    private PosteriorState Run(SampleOptions options, Execution execution)
    {
        ModelSpecification model = likelihood.Model;
        string[] names = [.. model.CoefficientNames(), .. OtherNames];
        int thresholds = model.Encoding.Layout.Thresholds;
        Func<RandomStream, IMarkovChain> ofCoefficients = mode is null
            ? new IndependentDraws(prior.Terms, model.CoefficientNames(), residual is null ? 0 : 1, thresholds).Chain
            : OfBeliefs(mode, options, execution);
        PosteriorState draws = MarkovChains.Run(
            names, options, random => new Chain(this, ofCoefficients(random), random, execution), model.Groups);
        string[] ofSize = model.Family.EstimatesSize ? [SampledPosterior.OfSize(prior.Spreads.Residual)] : [];
        return draws with
        {
            Heading =
            [
                "Draws from the prior",
                .. FitSummary.Heading(model, prior.Description),
                .. SampledPosterior.OfSmooths(model),
                .. ofSize,
            ],
            Chains = mode is null ? 0 : draws.Chains,
            OtherParameters = OtherNames.Length,
            Model = model,
            IsPrior = true,
        };
    }

    /// <summary>A conjugate prior has the form of a likelihood, and is sampled as one.</summary>
    private static Func<RandomStream, IMarkovChain> OfBeliefs(Mode mode, SampleOptions options, Execution execution)
    {
        double dispersion = mode.WeighingDispersion;
        LogPosterior whole = mode.Posterior;
        RowTotals beliefs = mode.Prior!.PseudoData!.At(dispersion);
        LogPosterior alone = whole with { Rows = new Batch(whole.Whole.Predictors, beliefs) };
        Newton newton = alone.Maximiser(whole.SuitableStop(execution), execution, CurvaturePolicy.Fresh);
        MeanFunction link = mode.Family.MeanFunction;
        if (newton.Maximise(mode.Solution.Point) != Outcome.Converged
            || newton.Factor.IsIllConditioned
            || mode.Identification.Aliased.Contains(true)
            || !(link.FallsFast(-1) && link.FallsFast(1)))
        {
            throw GlmException.Of(
                $"The prior {mode.Prior.Description} can be improper under the {mode.Family}, so it has no draws.",
                $"Give beliefs at enough points to fix every coefficient, or use Prior.WeaklyInformative.");
        }

        double[] ColumnOfRoot(int j)
        {
            double[] column = Entry.ToDense([new(j, Math.Sqrt(dispersion))], alone.Size);
            newton.Factor.SolveUpper(column);
            return column;
        }

        var root = Matrix<double>.Build.DenseOfColumnArrays(Enumerable.Range(0, alone.Size).Select(ColumnOfRoot));
        ILogDensity Density() =>
            new PosteriorDensity(alone.Objective(execution with { Threads = 1 }), dispersion, alone.Parameters, [])
            {
                HasWalls = link.IsBounded,
            };
        return random => new HamiltonianChain(
            Density(), new(newton.Point, root, 0), random, options.TargetAcceptance, execution.Cancellation);
    }

    private void DrawSpreads(RandomStream random, Span<double> values)
    {
        ModelSpecification model = likelihood.Model;
        int next = model.Encoding.ColumnNames.Count * model.Family.Predictors;
        if (residual is not null)
        {
            values[next] = Math.Pow(residual.Draw(random), model.Family.EstimatesSize ? -2 : 2);
        }

        next += OtherNames.Length;
        foreach ((int f, GroupFactor factor) in likelihood.Data.Groups.Index())
        {
            int width = factor.Width;
            Span<double> loadings = values.Slice(next, width * width), normals = new double[width];
            foreach (SpreadTerm term in blocks.Where(term => term.Block.Factor == f))
            {
                var chart = new CovarianceChart(term.Priors);
                chart.Draw(random);
                Matrix<double> root = term.StatedToUser * Matrix<double>.Build.DenseOfArray(chart.Root);
                foreach ((int i, int j, double loading) in root.EnumerateIndexed())
                {
                    loadings[((term.Block.First + i) * width) + term.Block.First + j] = loading;
                }
            }

            next += loadings.Length;
            for (int level = 0; level < factor.LevelCount; level++)
            {
                random.FillNormal(normals);
                for (int j = 0; j < width; j++)
                {
                    values[next++] = Vectors.ShortDot(normals, loadings[(j * width)..]);
                }
            }
        }
    }

    /// <summary>Draws of the coefficients, with independent ones of the spreads and the effects.</summary>
    private sealed class Chain(
        PriorSampler sampler, IMarkovChain ofCoefficients, RandomStream random, Execution execution) : IMarkovChain
    {
        public void WarmUp(int? iterations) => ofCoefficients.WarmUp(iterations);

        public bool Advance() => ofCoefficients.Advance();

        public void Read(Span<double> parameters)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            ofCoefficients.Read(parameters);
            sampler.DrawSpreads(random, parameters);
        }
    }
}
