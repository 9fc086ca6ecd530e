using BayesGlm.Formulas.Statistics;

namespace BayesGlm.Formulas.Evaluation;

/// <summary>What the calls of a formula have learnt from all the rows of a source, by their text.</summary>
internal sealed record Lessons(Dictionary<string, double[]> Constants, Dictionary<string, string[]> Levels);

/// <summary>Gives the values of operands in all the rows of a source, with their counts if they are wanted.</summary>
internal delegate FittedValues ValueSource(Scope scope, Operand[] operands, ValueRange range, bool isCounted);

/// <summary>The source of which a scope's rows are only a part, and from which its calls learn instead.</summary>
/// <param name="Lessons">What they have learnt so far.</param>
/// <param name="Values">How they learn more, which adds to the lessons; null if those are complete.</param>
internal sealed record WholeSource(Lessons Lessons, ValueSource? Values = null);
