using BayesGlm.Formulas;

namespace BayesGlm.Model;

/// <summary>A model without its rows: plain data that says how to read any rows as the fitted ones were read.</summary>
/// <param name="Family">The family, with its categories and branch; in a fit, with its size too.</param>
/// <param name="Encoding">How rows become X.</param>
/// <param name="Categories">The categories of a multinomial, or the failure and success of a factor response; otherwise empty.</param>
/// <param name="Dispersion">How φ is found.</param>
internal sealed record ModelSpecification(Family Family, DesignEncoding Encoding, string[] Categories, Dispersion Dispersion)
{
    public string? Exposure { get; init; }

    public Weights? Weights { get; init; }

    public string? Clusters { get; init; }

    public string? Strata { get; init; }

    /// <summary>Whether the rows come from a survey design, so that their likelihood is only a pseudo-likelihood.</summary>
    public bool IsDesignBased => Weights?.Kind == WeightKind.Sampling || Clusters is not null || Strata is not null;

    /// <summary>The names in the order of β. A multinomial has all the columns of one category, then those of the next.</summary>
    public string[] CoefficientNames() => Family.IsMultinomial
        ? [.. Categories.Skip(1).SelectMany(category => Encoding.ColumnNames.Select(column => $"{category}:{column}"))]
        : [.. Encoding.ColumnNames];

    /// <summary>
    /// The coefficients that a name stands for: one, or else a term's. In a multinomial they are those of the category that
    /// the name starts with, or of every category. There are none if the name is unknown.
    /// </summary>
    public int[] PositionsOf(string name)
    {
        string[] prefixes = Family.IsMultinomial ? [.. Categories.Skip(1).Select(category => category + ":")] : [""];
        (string Name, int First, int Count)[] groups =
        [
            .. Encoding.ColumnNames.Select((column, j) => (column, j, 1)),
            .. Encoding.Terms.Select(term => (term.Name, term.FirstColumn, term.ColumnCount)),
        ];
        return [.. prefixes.SelectMany((prefix, category) => groups
            .Where(group => name == group.Name || name == prefix + group.Name)
            .Take(1)
            .SelectMany(group => Enumerable.Range((category * Encoding.ColumnNames.Count) + group.First, group.Count)))];
    }

    /// <summary>The names to offer in place of one that <see cref="PositionsOf"/> does not know.</summary>
    public string[] TermAndCoefficientNames() => [.. Encoding.Terms.Select(term => term.Name).Union(CoefficientNames())];
}
