using BayesGlm.Formulas.Smooths;

namespace BayesGlm.Formulas;

/// <summary>One curve of a model, with smoothing of its own. A smooth by a factor has one for each level.</summary>
/// <param name="Name">Its name in mgcv, such as s(age):sexM.</param>
/// <param name="FirstColumn">The first of its adjacent columns in the design.</param>
/// <param name="Basis">Those columns and their penalties.</param>
/// <param name="Predictor">The place of its variable among the compiled predictors.</param>
internal sealed record EncodedSmooth(string Name, int FirstColumn, SmoothBasis Basis, int Predictor)
{
    public int[] Columns => [.. Enumerable.Range(FirstColumn, Basis.Columns)];

    public IEnumerable<string> ColumnNames => Enumerable.Range(1, Basis.Columns).Select(k => Invariant($"{Name}.{k}"));

    /// <summary>The columns that bend. The others are ordinary ones.</summary>
    public int[] Penalised => Array.FindAll(Columns, j => Basis.Penalties.Any(weights => weights[j - FirstColumn] > 0));

    /// <summary>For each penalty, the weight of each of those.</summary>
    public double[][] Weights =>
        Array.ConvertAll(Basis.Penalties, weights => Array.ConvertAll(Penalised, j => weights[j - FirstColumn]));

    /// <summary>The curves of a term, in which the smooth comes first and any multiplier second.</summary>
    public static EncodedSmooth[] Of(CodedVariable[] term, int firstColumn, SmoothBasis basis, int predictor)
    {
        string[] names = term is [_, CodedVariable by]
            ? [.. by.ColumnNames.Select(name => $"{basis.Name}:{name}")]
            : [basis.Name];
        EncodedSmooth Curve(string name, int k) => new(name, firstColumn + (k * basis.Columns), basis, predictor);
        return [.. names.Select(Curve)];
    }
}
