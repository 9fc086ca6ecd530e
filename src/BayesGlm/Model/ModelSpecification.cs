using BayesGlm.Formulas;

namespace BayesGlm.Model;

internal enum WeightKind
{
    Precision,
    Frequency,
    Sampling,
}

internal enum DispersionKind
{
    Fixed,
    Pearson,
    Deviance,
}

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
}
