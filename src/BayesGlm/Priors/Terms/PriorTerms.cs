namespace BayesGlm.Priors.Terms;

/// <summary>The factors of a prior's density, and what they can do together: see <see cref="PriorTerm"/>.</summary>
internal sealed class PriorTerms(params PriorTerm[] terms)
{
    public static PriorTerms None { get; } = new();

    public bool IsEmpty => terms.Length == 0;

    public IReadOnlyList<PriorTerm> Each => terms;

    public PenaltyRow[] Confined => [.. terms.SelectMany(term => term.Confined)];

    public ScaledNormal[] Mixtures => [.. terms.Select(term => term.Mixture).OfType<ScaledNormal>()];

    /// <summary>The terms that have no unknown scales.</summary>
    public PriorTerms WithoutMixtures => new(Array.FindAll(terms, term => term.Mixture is null));

    public CoefficientPenalty[] Penalties => [.. terms.SelectMany(term => term.Penalties)];

    /// <summary>The terms that have derivatives everywhere.</summary>
    public PriorTerms WithoutPenalties => new(Array.FindAll(terms, term => term.Penalties is []));

    public PriorTerms WithoutSmooths => new(Array.FindAll(terms, term => term.Smooth is null));

    public PenaltyRow[] Squares => [.. terms.SelectMany(term => term.Squares)];

    public bool IsConcave => Array.TrueForAll(terms, term => term.IsConcave);

    public bool HasCurvature => Array.TrueForAll(terms, term => term.HasCurvature);

    public bool ReadsRows => Array.Exists(terms, term => term.ReadsRows);

    public bool RulesOutInfinity => Array.Exists(terms, term => term.RulesOutInfinity);

    public bool IsUnboundedAtBoundary => Array.Exists(terms, term => term.IsUnboundedAtBoundary);

    /// <summary>The terms that cost no pass.</summary>
    public PriorTerms WithoutRows => new(Array.FindAll(terms, term => !term.ReadsRows));

    public PriorTerms With(PriorTerm? term) => term is null ? this : new([.. terms, term]);

    public PriorTerms Select(Converter<PriorTerm, PriorTerm> change) => new(Array.ConvertAll(terms, change));

    /// <summary>Terms that read the rows come first, as they may take the evaluation's information as theirs.</summary>
    public Action<Evaluation>[] Bind(TermContext context) =>
        [.. terms.OrderBy(term => !term.ReadsRows).Select(term => term.Bind(context))];

    [MethodImpl(Lanes.Hot)]
    public void Redraw(RandomStream random)
    {
        foreach (PriorTerm term in terms)
        {
            term.Redraw(random);
        }
    }
}
