namespace BayesGlm.Formulas;

/// <summary>Computes a value from one row: a number for each column of the scope, a level being its index.</summary>
internal delegate double Computation(ReadOnlySpan<double> row);

internal enum ValueKind
{
    Number,

    /// <summary>0 or 1 in arithmetic, and the levels FALSE and TRUE as a predictor.</summary>
    Logical,

    /// <summary>The level of a factor column, which can only be compared.</summary>
    Level,
}

/// <summary>A compiled expression.</summary>
/// <param name="Source">The expression.</param>
/// <param name="Kind">What its values mean.</param>
/// <param name="Compute">Its value in a row.</param>
/// <param name="Slot">The place in the scope of the column that it merely repeats, if it does.</param>
internal sealed record Operand(Expression Source, ValueKind Kind, Computation Compute, int? Slot = null);

/// <summary>A variable of a formula, compiled: one operand, or one for each degree of a polynomial.</summary>
internal sealed record Predictor(string Name, Operand[] Parts, bool IsFactor);
