using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Model;

/// <summary>The least and greatest value, in the fitted rows, of each numeric column that a term reads.</summary>
internal static class FittedRanges
{
    /// <summary>The range of a column that is missing in all the rows.</summary>
    public static Interval Empty => new(double.PositiveInfinity, double.NegativeInfinity);

    /// <summary>The encodings of a model's terms, those on either side of a bar included.</summary>
    public static IEnumerable<DesignEncoding> EncodingsOf(ModelSpecification model) =>
        model.Groups.SelectMany(group => group.Effects.Concat(group.Levels.Sources.Values)).Prepend(model.Encoding);

    /// <summary>An offset or an exposure has no coefficient, so nothing is extrapolated along it.</summary>
    public static IEnumerable<InputColumn> ColumnsOf(ModelSpecification model) => EncodingsOf(model)
        .SelectMany(encoding => encoding.PredictorInputs)
        .Where(input => input.IsNumeric)
        .DistinctBy(input => input.Name);

    /// <summary>The model with the ranges of its rows. Those of an earlier fit that it builds on only widen.</summary>
    public static Likelihood AddTo(Likelihood likelihood)
    {
        ModelSpecification model = likelihood.Model;
        Dictionary<string, Interval> ranges = ColumnsOf(model).ToDictionary(input => input.Name, input => Widened(
            model.Ranges?[input.Name] ?? Empty, (NumericVariable)input.ReadFrom(likelihood.Source), likelihood.Rows));
        return likelihood with { Model = model with { Ranges = ranges } };
    }

    private static Interval Widened(Interval earlier, NumericVariable column, RowSelection rows)
    {
        (double least, double greatest) = earlier;
        if (rows.Kept is null && !column.HasMissing)
        {
            return new(Math.Min(least, column.Summary.Minimum), Math.Max(greatest, column.Summary.Maximum));
        }

        for (int row = 0; row < rows.Count; row++)
        {
            double value = column.Values[rows.SourceIndex(row)];
            (least, greatest) = (double.MinNumber(least, value), double.MaxNumber(greatest, value));
        }

        return new(least, greatest);
    }
}
