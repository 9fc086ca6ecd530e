using BayesGlm.Priors.Terms;

namespace BayesGlm.Priors;

/// <summary>A prior for the whole model, with exceptions by name and with priors for the spreads.</summary>
internal sealed class ComposedPrior(
    Prior general, (string Name, CoefficientPrior Prior)[] exceptions, SpreadPriors spreads) : Prior
{
    public ComposedPrior(Prior general)
        : this(general, [], new())
    {
    }

    public Prior General => general;

    internal override PatternWeights? Weighting => general.Weighting;

    /// <summary>The prior of the whole model, and then those of the exceptions.</summary>
    public IEnumerable<Prior> Parts => exceptions.Select(each => each.Prior).Prepend(general);

    internal override bool HasPenalty => Parts.Any(part => part.HasPenalty);

    internal override bool StatesResidualSpread => spreads.Residual is not null;

    internal override bool HasMode => general.HasMode && Array.TrueForAll(exceptions, each => each.Prior.HasMode);

    internal override string[] Warnings => general.Warnings;

    public static ComposedPrior Of(Prior prior) => prior as ComposedPrior ?? new(prior);

    public ComposedPrior With(string name, Prior prior)
    {
        if (general is not CoefficientPrior)
        {
            throw GlmException.Of(
                $"A prior can be set for {Quoted.Text(name)} only beside one that is stated on the coefficients,",
                $"but this prior is {general}. Start from Prior.Normal, Prior.WeaklyInformative or Prior.Flat.");
        }

        return prior is CoefficientPrior own
            ? new(general, [.. exceptions.Where(old => old.Name != name), (name, own)], spreads)
            : throw GlmException.Of(
                $"{Quoted.Text(name)} cannot have the prior {prior}, which concerns a whole model.",
                $"Give it a single prior such as Prior.Normal, Prior.StudentT or Prior.Flat.");
    }

    public ComposedPrior With(Func<SpreadPriors, SpreadPriors> change) => new(general, exceptions, change(spreads));

    public ComposedPrior WithGeneral(CoefficientPrior prior) => new(prior, exceptions, spreads);

    /// <summary>The same change to each part that is stated on the coefficients.</summary>
    public ComposedPrior Select(Func<CoefficientPrior, CoefficientPrior> change) => new(
        general is CoefficientPrior whole ? change(whole) : general,
        Array.ConvertAll(exceptions, each => (each.Name, change(each.Prior))),
        spreads);

    public override string ToString() =>
        Join([general.ToString(), .. exceptions.Select(each => Named(each.Name, each.Prior.Law)), .. spreads.Stated()]);

    internal override ResolvedPrior Resolve(PriorContext context)
    {
        ResolvedPrior resolved = general is CoefficientPrior whole ? Combine(whole, context) : general.Resolve(context);
        bool coversSpreads = general is CoefficientPrior { CoversSpreads: true };
        return resolved with { Spreads = spreads.Resolve(context, coversSpreads, resolved.Terms.Confined is not []) };
    }

    private static string Join(IEnumerable<string> parts) => string.Join("; ", parts);

    private static string Named(string name, string law) => $"{TextTable.Clean(name)}: {law}";

    private ResolvedPrior Combine(CoefficientPrior whole, PriorContext context)
    {
        int[] reach = whole.Reach(context);
        int?[] owners = Owners(context, whole.IsJoint ? reach : []);
        int[] Owned(int exception) => [.. Enumerable.Range(0, owners.Length).Where(j => owners[j] == exception)];
        PriorPart PartOf(CoefficientPrior prior, int[] covered, string? label) =>
            Array.FindAll(covered, j => !context.Penalised.Contains(j)) is [_, ..] open
                ? prior.On(open, label, context)
                : new(prior.Law);

        PriorPart rest = PartOf(whole, Array.FindAll(reach, j => owners[j] is null), label: null);
        PriorPart[] own = [.. exceptions.Select((each, e) => PartOf(each.Prior, Owned(e), each.Name))];
        IEnumerable<string> particular = exceptions.Zip(own, (each, part) => Named(each.Name, part.Description));
        bool IsFlat(int j) => owners[j] is { } e ? exceptions[e].Prior.IsFlat : whole.IsFlat || !reach.Contains(j);
        PriorPart[] defaults = Defaults([.. Enumerable.Range(0, owners.Length).Where(IsFlat)], owners, context);
        return new(Join([rest.Description + whole.Extent, .. particular, .. defaults.Select(part => part.Description)]))
        {
            Terms = new([.. own.Prepend(rest).Concat(defaults).SelectMany(part => part.Terms)]),
        };
    }

    /// <summary>
    /// What a sampler puts in place of a flat prior on a part whose likelihood levels off. A dispersion's does so
    /// towards 0 if the mean can fit every row.
    /// </summary>
    private static PriorPart[] Defaults(int[] flat, int?[] owners, PriorContext context)
    {
        ModelSpecification model = context.Likelihood.Model;
        bool isSaturated = (model with { Groups = context.Groups }).CanFitAll(context.Likelihood.ObservationCount);
        bool LevelsOff(int j) => (isSaturated && model.IsOfDispersion(j))
            || model.Family.Definition.Parts.ElementAtOrDefault(model.PartOf(j)) is { LevelsOff: true };
        bool NeedsOne(int j) => LevelsOff(j) && !context.Aliased[j];
        if (!context.IsForSampling || Array.FindAll(flat, NeedsOne) is not [_, ..] open)
        {
            return [];
        }

        if (Array.FindAll(open, j => owners[j] is not null) is [int named, ..])
        {
            throw GlmException.Of(
                $"Sampling needs a proper prior on {Quoted.Text(context.Names[named])}, but it is flat.",
                $"Use one such as Prior.Normal, or leave it out for the default.");
        }

        (PenaltyRow[] rows, string[] text) = WeakPrior.Of(open, context);
        return [new($"by default ({Join(text)})", new NormalTerm(rows, isStated: false))];
    }

    /// <summary>For each coefficient, the exception that covers it, if any does.</summary>
    private int?[] Owners(PriorContext context, int[] joint)
    {
        int?[] owners = new int?[context.Names.Length];

        // The wider a name, the earlier it is applied, so that the narrower wins.
        var byWidth = exceptions
            .Select((each, e) => (Covered: context.PositionsOf(each.Name), each.Name, Exception: e))
            .OrderByDescending(each => each.Covered.Length);
        foreach ((int[] covered, string name, int exception) in byWidth)
        {
            if (covered.Any(j => joint.Contains(j) || (owners[j] is { } owner && exceptions[owner].Prior.IsJoint)))
            {
                throw GlmException.Of(
                    $"{Quoted.Text(name)} has both a joint prior and one of its own.", $"Give it one of the two.");
            }

            Array.ForEach(covered, j => owners[j] = exception);
        }

        return owners;
    }
}
