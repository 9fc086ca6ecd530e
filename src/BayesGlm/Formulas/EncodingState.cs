using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>All that an encoding takes from the fitted data. The rest follows from the formula.</summary>
/// <param name="Formula">The formula.</param>
/// <param name="DotColumns">The columns for which its dot stood.</param>
/// <param name="Inputs">
/// The columns that its predictors and offsets read. A predictor has only the levels of the fitted rows and those
/// merged with them.
/// </param>
/// <param name="ResponseInputs">The columns that its response reads.</param>
/// <param name="Constants">The constants of each <c>scale</c> and <c>poly</c>, by the text of the call.</param>
/// <param name="ComputedLevels">
/// By their text: the levels of each <c>factor()</c> of numbers, and of each variable that a call reorders or renames.
/// </param>
/// <param name="Contrasts">The contrasts of all factors.</param>
internal sealed record EncodingState(
    Formula Formula,
    string[] DotColumns,
    InputColumn[] Inputs,
    InputColumn[] ResponseInputs,
    Dictionary<string, double[]> Constants,
    Dictionary<string, string[]> ComputedLevels,
    Contrasts Contrasts)
{
    /// <summary>
    /// Null if the user wrote the formula; for a model made from a matrix, whether its first column is the intercept.
    /// </summary>
    public bool? MatrixHasIntercept { get; init; }

    /// <summary>
    /// The names of any thresholds. Each is a predictor of one column, and they replace the intercept.
    /// </summary>
    public string[] Thresholds { get; init; } = [];
}
