using BayesGlm.Design;

namespace BayesGlm.Formulas;

/// <summary>New rows, encoded as the fitted ones were.</summary>
/// <param name="Design">One row for every input row. An incomplete row holds finite values that mean nothing.</param>
/// <param name="Offset">The sum of the offsets, finite in every row; null if there are none.</param>
/// <param name="Incomplete">The rows in which a value that was needed is missing; null if there are none.</param>
internal sealed record EncodedRows(DesignMatrix Design, double[]? Offset, bool[]? Incomplete);
