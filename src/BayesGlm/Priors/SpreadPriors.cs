using BayesGlm.Families;

namespace BayesGlm.Priors;

/// <summary>The prior of a grouping factor's standard deviations, or of that of one of its effects.</summary>
internal sealed record GroupSpread(string Factor, string? Effect, Spread Prior)
{
    public override string ToString() =>
        $"SD {(Effect is null ? "" : $"{TextTable.Clean(Effect)} ")}| {TextTable.Clean(Factor)}: {Prior}";
}

/// <summary>The priors of a model's standard deviations.</summary>
internal sealed record SpreadPriors
{
    public GroupSpread[] Groups { get; init; } = [];

    /// <summary>That of √dispersion, or of 1/√size.</summary>
    public Spread? Residual { get; init; }

    /// <summary>That of a group effect with no prior of its own, if its column has a mean square of 1.</summary>
    public Spread? OtherGroups { get; init; }

    /// <summary>The residual prior, if it moves a mode.</summary>
    public Spread? ProperResidual => Residual is { IsProper: true } ? Residual : null;

    public SpreadPriors With(GroupSpread spread) => this with
    {
        Groups = [.. Groups.Where(old => (old.Factor, old.Effect) != (spread.Factor, spread.Effect)), spread],
    };

    /// <summary>The prior that the user gave one effect of a factor, if any.</summary>
    public Spread? Of(string factor, string effect) =>
        (Array.Find(Groups, each => each.Factor == factor && each.Effect == effect)
            ?? Array.Find(Groups, each => each.Factor == factor && each.Effect is null))?.Prior;

    /// <summary>How a summary names them.</summary>
    public IEnumerable<string> Stated()
    {
        string others = Groups is [] ? "group SDs" : "other group SDs";
        string?[] rest =
        [
            OtherGroups is null ? null : $"{others}: {OtherGroups} on standardised columns",
            Residual is null ? null : $"residual spread: {Residual}",
        ];
        return Groups.Select(each => each.ToString()).Concat(rest.OfType<string>());
    }

    /// <summary>The priors checked against a model, with the defaults that it needs.</summary>
    /// <param name="context">The model.</param>
    /// <param name="coversAll">Whether every spread is to have a prior.</param>
    /// <param name="isInformative">Whether the prior of the coefficients can stand in for data.</param>
    public SpreadPriors Resolve(PriorContext context, bool coversAll, bool isInformative)
    {
        ModelSpecification model = context.Likelihood.Model;
        Array.ForEach(Groups, spread => Require(spread, context.GroupEffects));
        bool hasSize = model.Family.EstimatesSize && model.Dispersion.Value == 1;
        bool hasResidual = hasSize || (model.Dispersion.IsEstimated && model.HasLikelihood);
        static bool IsSpread(FamilyPart part) => !part.IsProbability;
        if (Residual is not null && Array.Find(model.Family.Definition.Parts, IsSpread) is { Name: string name })
        {
            throw GlmException.Of(
                $"The prior has a residual spread, but the {name} of this {model.Family.Name} model has coefficients.",
                $"In place of ForResidualSpread, give its log a prior, as with .For(\"{name}:(Intercept)\", 0, 1).");
        }

        if (Residual is not null && !hasResidual)
        {
            throw GlmException.Of(
                $"The prior has a residual spread, but this {model.Family} has none to estimate by a likelihood.",
                $"Leave ForResidualSpread out, or use a normal, gamma, inverse Gaussian or negative binomial family",
                $"whose dispersion or size is not given.");
        }

        bool isUnknowable = hasSize
            ? Vectors.Largest(context.Likelihood.Sample.Data.Responses.Totals[0]) == 0
            : context.Likelihood.ObservationCount <= context.Rank;
        bool needsResidual = hasResidual && (coversAll || (isInformative && isUnknowable));
        bool needsOthers = (coversAll || context.IsForSampling)
            && context.GroupEffects.Any(group => group.Effects.Any(effect => Of(group.Factor, effect) is null));
        return this with
        {
            Residual = Residual ?? (!needsResidual ? null
                : hasSize ? Spread.OfSize
                : Spread.Exponential(1).Times(context.Scales.Residual)),
            OtherGroups = needsOthers ? Spread.Default(context.Scales.Unit) : null,
        };
    }

    private static void Require(GroupSpread spread, (string Factor, string[] Effects)[] groups)
    {
        string[] factors = Array.ConvertAll(groups, group => group.Factor);
        if (Array.Find(groups, group => group.Factor == spread.Factor).Effects is not { } effects)
        {
            string hint =
                factors is [] ? "It has no group effects." : NearestName.Hint(spread.Factor, factors, "factors");
            throw GlmException.Of(
                $"The prior names the grouping factor {Quoted.Text(spread.Factor)}, which is not in the model. {hint}");
        }

        if (spread.Effect is { } effect && !effects.Contains(effect))
        {
            throw GlmException.Of(
                $"The prior names the effect {Quoted.Text(effect)}, which {Quoted.Text(spread.Factor)} does not have.",
                $"{NearestName.Hint(effect, effects, "effects")}");
        }
    }
}
