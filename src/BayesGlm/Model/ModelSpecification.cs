using BayesGlm.Families;
using BayesGlm.Formulas;
using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Model;

/// <summary>A model without its rows: plain data that says how to read any rows as the fitted ones were read.</summary>
/// <param name="Family">The family, with its categories and branch; in a fit, with its size too.</param>
/// <param name="Encoding">How rows become X.</param>
/// <param name="Categories">
/// The categories of a multinomial, or the failure and success of a factor response; otherwise empty.
/// </param>
/// <param name="Dispersion">How φ is found.</param>
internal sealed record ModelSpecification(
    Family Family, DesignEncoding Encoding, string[] Categories, Dispersion Dispersion)
{
    /// <summary>How rows become Z: the grouping factors whose effects count in a prediction.</summary>
    public GroupEncoding[] Groups { get; init; } = [];

    /// <summary>By the name of a grouping factor, the column of its levels' sampling weights.</summary>
    public Dictionary<string, string> GroupWeights { get; init; } = [];

    /// <summary>Those of <see cref="FittedRanges"/>, by column; null if the model was saved without them.</summary>
    public Dictionary<string, Interval>? Ranges { get; init; }

    public string? Exposure { get; init; }

    public Weights? Weights { get; init; }

    public string? Clusters { get; init; }

    public string? Strata { get; init; }

    public WorkingCorrelation WorkingCorrelation { get; init; }

    public string? Times { get; init; }

    public bool IsCorrelated => WorkingCorrelation != WorkingCorrelation.Independent;

    public ModelSpecification WithoutCorrelation => this with { WorkingCorrelation = WorkingCorrelation.Independent };

    /// <summary>The model without any clusters, strata or times for which some data have no column.</summary>
    public ModelSpecification WithDesignIn(Dataset data)
    {
        string? IfThere(string? column) => column is not null && data.Contains(column) ? column : null;
        return this with { Clusters = IfThere(Clusters), Strata = IfThere(Strata), Times = IfThere(Times) };
    }

    /// <summary>Whether the rows come from a survey design, so that theirs is only a pseudo-likelihood.</summary>
    public bool IsDesignBased => HasSamplingWeights || Clusters is not null || Strata is not null;

    /// <summary>Whether it has groups or smooths, whose normal priors have spreads to be estimated.</summary>
    public bool HasSpreads => Groups is not [] || Encoding.Smooths.Count > 0;

    public bool HasSamplingWeights => Weights?.Kind == WeightKind.Sampling || GroupWeights.Count > 0;

    /// <summary>Whether the family has a full likelihood at this dispersion, and not just a quasi-likelihood.</summary>
    public bool HasLikelihood => Family.Definition.HasLikelihoodAt(Dispersion.Value);

    /// <summary>
    /// Whether the distribution of a response takes the likelihood's dispersion, and not the estimate behind the
    /// errors.
    /// </summary>
    public bool HasResponseDispersion => Dispersion.IsEstimated && Family.Definition.CompoundPower is not null;

    /// <summary>The columns that the options name, as against the formula.</summary>
    public IEnumerable<string> OptionColumns =>
        new[] { Weights?.Column, Exposure, Clusters, Strata, Times }.OfType<string>().Concat(GroupWeights.Values);

    private string[] Prefixes => Family.Definition.Prefixes(Categories);

    /// <summary>The fitted range of a numeric column. The remedy is another way on, should it be unknown.</summary>
    public Interval RangeOf(string column, string remedy = "") => Ranges?[column] ?? throw GlmException.Of(
        $"The fitted range of {Quoted.Text(column)} is unknown, because the fit was saved without its ranges,",
        $"as release 1.0 saved all. Fit and save it again{remedy}.");

    /// <summary>The rows that lack a value which the formula's right side reads; null if there are none.</summary>
    public bool[]? FindIncomplete(Dataset rows) =>
        Groups.Select(group => group.FindIncomplete(rows)).Aggregate(Encoding.FindIncomplete(rows), Evaluator.Either);

    /// <summary>
    /// The factor, such as a <c>cut</c> or a <c>lump</c>, that is computed from a column alone and is all that the
    /// mean takes from it; null if there is none.
    /// </summary>
    public TermVariable? SoleFactorOf(string column)
    {
        CompiledTerms terms = Encoding.Compiled;
        return !ReadsOutsidePredictors(column)
            && Array.FindAll(terms.Predictors, each => each.Reads(column)) is [{ Parts: [var part] } factor]
            && part.ComputesLevels && terms.Scope.SlotsOf(part).Length == 1
                ? factor
                : null;
    }

    /// <summary>Whether a column is the exposure, or is read by an offset or a group term.</summary>
    public bool ReadsOutsidePredictors(string column) => column == Exposure
        || Groups.Any(group => group.EffectInputs.Concat(group.Levels.Inputs).Any(each => each.Name == column))
        || Encoding.Compiled.AllOffsets.Any(offset => offset.Source.Names.Contains(column));

    public ModelOutline Outline() => new(
        Encoding.GroupTerms.FirstOrDefault()?[0].Text,
        Encoding.Smooths is [EncodedSmooth first, ..] ? first.Name : null,
        IsDesignBased,
        WorkingCorrelation);

    /// <summary>Throws if there are group effects. The message begins with the work that cannot take them.</summary>
    public void RequireNoGroups(string work, string remedy) => Outline().RequireNoGroups(work, remedy);

    /// <summary>The same for smooths.</summary>
    public void RequireNoSmooths(string work, string remedy) => Outline().RequireNoSmooths(work, remedy);

    /// <summary>The same for a family with parts.</summary>
    public void RequireNoParts(string work, string remedy)
    {
        if (Family.HasParts)
        {
            // The family's name does not show that a spread is a part.
            string spread = Family.Definition.Parts switch
            {
                [] or [{ IsProbability: true }, ..] => "",
                [{ Formula: FamilyPart.Constant } part, ..] => $", whose {part.Name} is fitted as a coefficient",
                [var part, ..] => $", whose {part.Name} has a formula",
            };
            throw GlmException.Of($"{work} is not available for this {Family.Name} model{spread}. {remedy}");
        }
    }

    /// <summary>The names in the order of β: all the columns of one predictor, then those of the next.</summary>
    public string[] CoefficientNames() =>
        [.. Prefixes.SelectMany(prefix => Encoding.ColumnNames.Select(column => prefix + column))];

    /// <summary>
    /// Where one predictor's coefficients lie among all: the place of that for column 0, and the columns that it has.
    /// </summary>
    public (int First, Range Columns) PlaceOf(int predictor) => Family.HasParts
        ? (0, Encoding.Layout.Predictors[predictor])
        : (predictor * Encoding.ColumnNames.Count, 0..Encoding.ColumnNames.Count);

    /// <summary>The part that has a coefficient, counted from 0; negative for the mean's or a threshold.</summary>
    public int PartOf(int coefficient) => Family.Definition.Parts is []
        ? -1
        : Array.FindIndex(Encoding.Layout.Predictors, columns => coefficient < columns.End.Value) - 1;

    /// <summary>Whether a coefficient belongs to a part that is a dispersion.</summary>
    public bool IsOfDispersion(int coefficient) =>
        Family.Definition.Parts.ElementAtOrDefault(PartOf(coefficient)) is { DispersionPower: not 0 };

    /// <summary>Whether the mean has columns and effects enough to fit so many observations exactly.</summary>
    public bool CanFitAll(double observations) => observations <= Encoding.Layout.Predictors[0].End.Value
        + Groups.Select(group => (long)group.Levels.Count * group.ColumnNames.Length).DefaultIfEmpty().Max();

    /// <summary>One predictor's coefficient of every column, which is 0 for a column that belongs to another.</summary>
    public double[] OfPredictor(int predictor, ReadOnlySpan<double> coefficients)
    {
        (int first, Range columns) = PlaceOf(predictor);
        double[] own = new double[Encoding.ColumnNames.Count];
        coefficients[first..][columns].CopyTo(own.AsSpan(columns));
        return own;
    }

    /// <summary>Which of a row's means a category or a part names. A model with categories needs a name.</summary>
    public int MeanOf(string? category)
    {
        if (category is null)
        {
            Family.RequireOneMean($"Name one of {Quoted.List(Categories)}.");
            return 0;
        }

        if (Family.Distributional is { HasCategories: false, Quantities: [_, .. var parts] })
        {
            return 1 + new NamedList<string>(parts, parts, "part").PositionOf(category);
        }

        Family.RequireCategories("Leave the category out.");
        return new NamedList<string>(Categories, Categories, "outcome").PositionOf(category);
    }

    /// <summary>The same for a response, which has categories but no parts.</summary>
    public int OutcomeOf(string? category)
    {
        if (category is not null)
        {
            Family.RequireCategories("Leave the category out.");
        }

        return MeanOf(category);
    }

    /// <summary>The distribution of a response at a fit's dispersion. A refusal begins by naming the work.</summary>
    public ResponseDistribution Distribution(double dispersion, string work) =>
        new(Family.Definition, dispersion, Dispersion.IsEstimated, work);

    /// <summary>
    /// The coefficients that a name stands for: one, or else a term's. In a multinomial they are those of the category
    /// that the name starts with, or of every category. There are none if the name is unknown.
    /// </summary>
    public int[] PositionsOf(string name)
    {
        (string Name, int First, int Count)[] groups =
        [
            .. Encoding.ColumnNames.Select((column, j) => (column, j, 1)),
            .. Encoding.Terms.Select(term => (term.Name, term.FirstColumn, term.ColumnCount)),
        ];
        int columns = Encoding.ColumnNames.Count;
        return [.. Prefixes.SelectMany((prefix, predictor) => groups
            .Where(group => name == group.Name || name == prefix + group.Name)
            .Take(1)
            .SelectMany(group => Enumerable.Range((predictor * columns) + group.First, group.Count)))];
    }

    /// <summary>The names to offer in place of one that <see cref="PositionsOf"/> does not know.</summary>
    public string[] TermAndCoefficientNames() =>
        [.. Encoding.Terms.Select(term => term.Name).Union(CoefficientNames())];
}
