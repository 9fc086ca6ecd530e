namespace BayesGlm.Design;

/// <summary>A non-zero element of a sparse vector.</summary>
internal readonly record struct Entry(int Index, double Value);

/// <summary>
/// The columns of a design that come from one factor or one interaction of factors, kept as one integer a row.
/// Row i holds <c>Coding[Cells[i]]</c>, a sparse vector over the design's columns, times <c>Multiplier[i]</c> if there is one.
/// </summary>
internal sealed record FactorTerm(int[] Cells, double[]? Multiplier, Entry[][] Coding);
