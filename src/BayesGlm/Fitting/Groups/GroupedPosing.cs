using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Formulas;
using BayesGlm.Priors;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// Poses a model with group effects. Its mode without them has settled the columns, the prior and any separation.
/// </summary>
internal static class GroupedPosing
{
    public const string LogDispersion = "(Dispersion)";

    private const int MostNodes = 100;

    /// <summary>The model before any frequency or sampling weights count.</summary>
    public static GroupedPosterior Unweighted(
        Likelihood likelihood, Mode plain, FitOptions options, Execution execution)
    {
        LogPosterior fitted = plain.Solution.Posterior, joint = WithScalar(likelihood, plain.Unmerged);
        bool isQuadratic = joint.Density.IsQuadratic;
        (GroupFactor[] factors, EffectBlock[] blocks) = InWorkingColumns(likelihood, joint.Size, execution);
        double unit = fitted.SuitableStop(execution).Unit;
        bool isLinear = fitted.Family.IsLinear;
        Separation? limit = fitted.Family.HasParts ? plain.Solution.Separation : null;
        LogPosterior population =
            fitted with { Prior = AsDensities(plain, isQuadratic), Held = limit?.HeldBefore ?? fitted.Held };
        var groups = new GroupDesign(factors);
        IRows rows = joint.Rows is IPosedRows
            ? joint.Rows.Select(new WithGroups(Array.ConvertAll(blocks, ColumnsOf), groups.Structure), likelihood)
            : joint.Whole with { Groups = groups };
        SpreadPriors spreads = plain.Prior?.Spreads ?? new();
        double spreadUnit = isLinear ? Math.Sqrt(RowVariance(plain, joint, execution)) : unit;
        EncodedSmooth[] smooths = [.. population.Prior.Each.Select(term => term.Smooth).OfType<EncodedSmooth>()];
        var posterior = new GroupedPosterior(rows, joint.Density, blocks, population)
        {
            Penalties = new(smooths, population.Parameters, blocks.LastOrDefault()?.End ?? joint.Size, spreadUnit),
            Spreads = SpreadTerms(likelihood, spreads, blocks),
            Residual = spreads.ProperResidual,
            IsRestricted = IsRestricted(likelihood.Model, plain, options),
            Nodes = isLinear ? 1 : options.QuadraturePoints,
            PlainDispersion = likelihood.Model.Dispersion.IsEstimated ? plain.Dispersion : null,
            PlainCollapse = Collapse.At(fitted, plain.Solution.Point, execution),
            PlainLimit = limit,
            Unit = unit,
            SpreadUnit = spreadUnit,
        };
        RequireSuitable(posterior, likelihood.Model);
        return posterior;
    }

    public static bool IsRestricted(ModelSpecification model, Mode plain, FitOptions options) => options.Restricted
        ?? (plain.Solution.Posterior.Prior.Each.Any(term => term.Smooth is not null)
            || (plain.Family.IsLinear && !model.IsDesignBased));

    /// <summary>The model with the user's frequency and sampling weights.</summary>
    public static GroupedPosterior Weighted(this GroupedPosterior unweighted, Likelihood likelihood) =>
        likelihood.Stages?.Weights is { } weights ? unweighted.Reweighted(weights)
        : likelihood.Model.Weights is { Kind: not WeightKind.Precision }
            ? unweighted with { Rows = unweighted.Rows.Select(new CountedByWeights(), likelihood) }
        : unweighted;

    /// <summary>The prior of each block's spreads. Blocks that are not given are placed from 0.</summary>
    public static SpreadTerm[] SpreadTerms(Likelihood likelihood, SpreadPriors spreads, EffectBlock[]? blocks = null) =>
        Array.ConvertAll(
            blocks ?? InWorkingColumns(likelihood, 0, Execution.Default).Blocks,
            block => SpreadTerm.Of(block, likelihood.Model.Groups[block.Factor], spreads));

    public static void RequireValid(FitOptions options)
    {
        if (options.QuadraturePoints is < 1 or > MostNodes)
        {
            throw GlmException.Of(
                $"QuadraturePoints must be from 1 to {MostNodes}, but it is {options.QuadraturePoints}.");
        }
    }

    /// <summary>That of a typical response in a linear model.</summary>
    private static double RowVariance(Mode plain, LogPosterior joint, Execution execution)
    {
        if (!joint.Family.HasParts)
        {
            return plain.Dispersion * joint.Rows.Count / new ResponseSummary(joint, execution).Weight;
        }

        var logs = new LogPrecisions(joint.Family, plain.Solution.Point);
        return Math.Exp(-plain.Likelihood.Sum(joint.Rows, logs, execution)[0] / joint.Rows.Count);
    }

    /// <summary>
    /// The data's rows, one observation each, with the dispersion or the size as a further predictor.
    /// </summary>
    private static LogPosterior WithScalar(Likelihood likelihood, LogPosterior fitted)
    {
        ModelSpecification model = likelihood.Model;
        var plain = new LogPosterior(fitted.Rows.Select(new OneObservationEach(), likelihood), fitted.Family);
        if (!model.Dispersion.IsEstimated)
        {
            return model.Family.EstimatesSize ? FreeSize.Of(plain) : plain;
        }

        return plain with
        {
            Rows = plain.Rows.Select(new WithScalar(LogDispersion, ParameterScale.Log)),
            Density = fitted.Family.DispersedDensity(),
        };
    }

    /// <summary>
    /// The columns of Z as the engine uses them, and their blocks, whose roots begin at a given place.
    /// </summary>
    public static (GroupFactor[] Factors, EffectBlock[] Blocks) InWorkingColumns(
        Likelihood likelihood, int start, Execution execution)
    {
        Observations sample = likelihood.Sample.Data;
        List<GroupFactor> factors = [];
        List<EffectBlock> blocks = [];
        foreach ((GroupEncoding group, GroupFactor factor) in likelihood.Model.Groups.Zip(sample.Groups))
        {
            List<double[]?> columns = [];
            foreach ((_, int first, int width) in group.Blocks)
            {
                var working = EffectBasis.Of(factor.Columns[first..(first + width)], sample.Rows)!.Value;
                var toUser = likelihood.Streamed is null || working.Columns is [null]
                    ? working.ToUser
                    : WithGroups.OrthonormalInAll(likelihood, factors.Count, first, working.ToUser, execution);
                columns.AddRange(working.Columns);
                blocks.Add(new(factors.Count, first, toUser, blocks is [] ? start : blocks[^1].End));
            }

            factors.Add(factor with { Columns = [.. columns] });
        }

        return ([.. factors], [.. blocks]);
    }

    public static EffectColumns ColumnsOf(EffectBlock block) =>
        new(block.Factor, block.First, block.ToUser.ToColumnArrays());

    /// <summary>
    /// Pseudo-data concern the population's means, so they cannot join rows that have effects. They keep the weight
    /// that they have in the model without groups. Jeffreys' prior for a linear model is flat.
    /// </summary>
    public static PriorTerms AsDensities(Mode plain, bool isQuadratic)
    {
        PriorTerms terms = plain.Solution.Posterior.Prior;
        double dispersion = plain.WeighingDispersion;
        RowTotals? beliefs = plain.Prior?.PseudoData?.At(dispersion)
            .Select(values => Array.ConvertAll(values, value => value / dispersion));
        return (isQuadratic ? terms.WithoutRows : terms)
            .With(beliefs is null ? null : new ConjugateTerm(beliefs, hasCurvature: true));
    }

    private static void RequireSuitable(GroupedPosterior posterior, ModelSpecification model)
    {
        if (posterior is { Nodes: > 1, Penalties.Count: > 0 })
        {
            model.RequireNoSmooths("Quadrature", "Leave QuadraturePoints at 1.");
        }

        if (posterior.Nodes > 1 && posterior.Groups.Columns.Length > 1)
        {
            throw GlmException.Of(
                $"Quadrature needs one grouping factor with one effect for each level, as in (1 | group),",
                $"but '{model.Groups[^1].Terms[^1].Text}' brings more. Leave QuadraturePoints at 1.");
        }

        string? obstacle = posterior switch
        {
            { IsRestricted: false } => null,
            { Nodes: > 1 } => "quadrature",
            _ when model is { IsDesignBased: true, Groups: not [] } => "sampling weights, clusters or strata",
            { Population.Prior.ReadsRows: true, Density.IsQuadratic: false } => "a conjugate prior or Jeffreys'",
            _ => null,
        };
        if (obstacle is not null)
        {
            throw GlmException.Of($"A restricted likelihood cannot be used with {obstacle}. Leave Restricted out.");
        }
    }

    /// <summary>The sum of the log of each row's precision in its mean.</summary>
    private sealed record LogPrecisions(Family Family, double[] Point) : PosedSum
    {
        public override double[] Of(Batch rows, Likelihood data, Execution execution)
        {
            double[][] terms = PredictorPass.Collect(rows, Family.Density(), Point, execution, Precisions);
            return [terms[0].Sum(Math.Log)];

            static Span<double> Precisions(RowBlock block) => block.Curvature(0, 0);
        }
    }
}
