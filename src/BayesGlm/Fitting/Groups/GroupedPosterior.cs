using BayesGlm.Families;
using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// A model with groups or smooths, as plain data. A point holds the coefficients, then the log of any dispersion or
/// size, then the root of each block's covariance, then the σ of each smooth's penalties. The effects and the smooths'
/// bending coefficients are integrated out, and under REML all those of the mean.
/// </summary>
/// <param name="Rows">The data's rows, with their groups in working columns.</param>
/// <param name="Density">Their density.</param>
/// <param name="Blocks">The blocks of correlated effects.</param>
/// <param name="Population">
/// The model without the effects, on whose rows the prior is stated. It holds the prior as densities alone.
/// </param>
internal sealed record GroupedPosterior(IRows Rows, RowDensity Density, EffectBlock[] Blocks, LogPosterior Population)
{
    /// <summary>How many times the density of each effect counts.</summary>
    public double[] Weights { get; private init; } = [.. Enumerable.Repeat(1.0, Rows.Shape.Groups!.Size)];

    public required Penalties Penalties { get; init; }

    /// <summary>The prior of each block's spreads.</summary>
    public SpreadTerm[] Spreads { get; init; } = [];

    /// <summary>That of the dispersion or size; null if there is none.</summary>
    public Spread? Residual { get; init; }

    public bool IsRestricted { get; init; }

    /// <summary>The nodes of quadrature; 1 for Laplace's approximation.</summary>
    public int Nodes { get; init; } = 1;

    /// <summary>The natural scale of a coefficient of the mean.</summary>
    public double Unit { get; init; } = 1;

    /// <summary>That of a group effect, which has no share in the responses' mean.</summary>
    public double SpreadUnit { get; init; } = 1;

    /// <summary>The dispersion without group effects, if it is estimated.</summary>
    public double? PlainDispersion { get; init; }

    /// <summary>The least dispersion without them, if that is a part of the family.</summary>
    public Collapse? PlainCollapse { get; init; }

    /// <summary>
    /// Any limit of a family with parts without them. Only what it holds in the mean is sure to stay.
    /// </summary>
    public Separation? PlainLimit { get; init; }

    public GroupDesign Groups => Rows.Shape.Groups!;

    /// <summary>Whether the family has parts or thresholds, whose coefficients follow the mean's.</summary>
    public bool HasParts => Population.Family.HasParts;

    public int MeanCoefficients => Rows.Shape.Design.Columns;

    /// <summary>The mean's, and those of any parts.</summary>
    public int Coefficients =>
        HasParts ? Rows.Shape.Predictors.Sum(each => each.Design.Columns) : MeanCoefficients;

    /// <summary>Whether the coefficients are followed by a log dispersion or a log size.</summary>
    public bool HasScalar => Rows.Shape.Predictors.Length > 1 && !HasParts;

    public bool EstimatesSize => Population.Family.EstimatesSize;

    /// <summary>The parameters before the roots of the covariances.</summary>
    public int FixedSize => Coefficients + (HasScalar ? 1 : 0);

    public int Size => Penalties.Start + Penalties.Count;

    /// <summary>Whether any coefficient is integrated out.</summary>
    public bool IntegratesCoefficients => IsRestricted || Penalties.Count > 0;

    /// <summary>
    /// Whether an evaluation takes well under a millisecond, so that many more can be spent on safety.
    /// </summary>
    public bool IsSmall =>
        ((double)Rows.Count * (10 + Groups.Pairs.Length + ((Groups.Columns.Length + Penalties.Count) * Coefficients)))
        + Groups.Pattern.Work + (Math.Pow(Size - FixedSize, 2) * Groups.Size / 4) < 2e5;

    /// <summary>The natural scale of each parameter.</summary>
    public double[] Units =>
        [.. Enumerable.Range(0, Size).Select(j => j < MeanCoefficients ? Unit : j < FixedSize ? 1 : SpreadUnit)];

    /// <summary>The parameters that the climb over the variances leaves alone.</summary>
    public bool[] Held => [.. Enumerable.Range(0, Size).Select(j => j < Coefficients && (Integrates(j) || IsHeld(j)))];

    /// <summary>The same for the climb over the effects, whose point has them in place of the roots.</summary>
    public bool[] HeldWithEffects => [.. Enumerable.Range(0, FixedSize + Groups.Size)
        .Select(j => j < FixedSize && !(j < Coefficients && Integrates(j) && !IsHeld(j)))];

    public bool Integrates(int coefficient) =>
        (IsRestricted && coefficient < MeanCoefficients) || Penalties.Covered.Contains(coefficient);

    /// <summary>Whether a coefficient stays still, as one does that separation has taken to infinity.</summary>
    public bool IsHeld(int coefficient) => Population.Held?[coefficient] == true
        || (coefficient < MeanCoefficients && PlainLimit?.Held[coefficient] == true);

    /// <summary>Each part of the family, with its coefficients. Thresholds are no parts.</summary>
    public IEnumerable<(FamilyPart Part, ParameterBlock Block)> Parts() =>
        Population.Family.Definition.Parts.Zip(Population.Parameters.Blocks.Skip(1));

    /// <summary>The same model, in which rows and levels count so many times more.</summary>
    public GroupedPosterior Reweighted(NestedWeights weights) =>
        Reweighted(CountedByWeights.Repeated(Rows.Whole, weights.Rows), weights.Levels);

    /// <summary>The same, given the rows as they are then counted.</summary>
    public GroupedPosterior Reweighted(IRows rows, double[][] ofLevels)
    {
        double[] ofEffects = [.. Groups.Columns.SelectMany(column => ofLevels[column.Factor])];
        TensorPrimitives.Multiply(ofEffects, Weights, ofEffects);
        return this with { Rows = rows, Weights = ofEffects };
    }

    /// <summary>The prior's terms added to a function whose point begins with the coefficients.</summary>
    public Objective WithPrior(IObjective likelihood, Execution execution) =>
        new(likelihood, Population.Prior.WithoutSmooths.Bind(Context(execution)));

    /// <summary>The priors of the spreads added to a function of a whole point.</summary>
    public Objective WithSpreads(IObjective function, Execution execution)
    {
        PriorTerms residual = Residual is null ? new() : new(new ResidualTerm(Residual, Coefficients, EstimatesSize));
        IEnumerable<Action<Evaluation>> ofGroups =
            Spreads.Where(term => !term.IsFlat).Select(Action<Evaluation> (term) => term.AddTo);
        return new(function, [.. residual.Bind(Context(execution)), .. ofGroups]);
    }

    /// <summary>The same model with no prior on anything.</summary>
    public GroupedPosterior WithoutPriors() =>
        this with { Population = Population with { Prior = PriorTerms.None }, Spreads = [], Residual = null };

    /// <summary>The coefficients' prior alone, with its curvature, less any part whose scales are unknown.</summary>
    public Evaluation PriorAt(ReadOnlySpan<double> coefficients, Execution execution)
    {
        var at = new Evaluation(new RowSum(Population.Rows, Population.Density, execution));
        at.Ask(coefficients, Derivatives.Fisher);
        Array.ForEach(Population.Prior.WithoutMixtures.Bind(Context(execution)), addTerm => addTerm(at));
        return at;
    }

    public TermContext Context(Execution execution) =>
        new(Population.Parameters, Population.Rows, Population.Family.Density(), 1, false, execution);
}
