using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Model;

/// <summary>Uses of an exposure that are valid, and seldom what was meant.</summary>
internal static class ExposureWarnings
{
    /// <summary>
    /// An offset this correlated with the log of the exposure is that exposure, perhaps rounded or in other units.
    /// </summary>
    private const double SameCorrelation = 0.999;

    public static IEnumerable<string> Of(Likelihood likelihood)
    {
        ModelSpecification model = likelihood.Model;
        if (likelihood is { Model: { Exposure: { } column, Encoding.HasOffset: true }, Exposure: { } exposure }
            && (OffsetReads(model, column) || OffsetFollows(likelihood.Data.Offset!, exposure)))
        {
            yield return $"The exposure {Quoted.Text(column)} is counted twice: "
                + "by the Exposure option, and by the formula's offset. Leave one of them out.";
        }

        string? amount = model.Family.Definition.IsForAmounts ? model.Exposure ?? LoggedOffset(model) : null;
        double[]? values = likelihood.Exposure ?? likelihood.Data.Offset;
        if (amount is not null && values.AsSpan().ContainsAnyExcept(values![0]))
        {
            string name = Quoted.Text(amount);
            yield return $"The exposure {name} is an offset, "
                + $"which in the {model.Family.Name} family gives short exposures too much say, "
                + "so that predictions need not add up to the observed total. "
                + $"For a pure premium, divide the response by {name} "
                + $"and give Weights.Precision of {name} in place of the offset.";
        }
    }

    /// <summary>The column of an <c>offset(log(years))</c> that stands for an exposure.</summary>
    private static string? LoggedOffset(ModelSpecification model) =>
        model.Family is { Definition.ReadsOffsetAsExposure: true, Link.IsMultiplicative: true }
            ? model.Encoding.Compiled.Offsets
                .Select(offset => offset.Source)
                .FirstOrDefault(IsLog)?.Names.FirstOrDefault()
            : null;

    /// <summary>Whether an offset is a log, or begins with one.</summary>
    private static bool IsLog(Expression offset) => offset switch
    {
        CallExpression { Function: "offset", Arguments: [{ Name: null } only] } => IsLog(only.Value),
        ChainExpression chain => IsLog(chain.First),
        _ => offset is CallExpression { Function: "log" },
    };

    private static bool OffsetReads(ModelSpecification model, string column) =>
        model.Encoding.Compiled.Offsets.Any(offset => offset.Source.Names.Contains(column));

    /// <summary>Whether the formula's part of the offset is the log exposure, held in a column of its own.</summary>
    private static bool OffsetFollows(double[] offset, double[] exposure)
    {
        double[] logs = Array.ConvertAll(exposure, Math.Log), rest = new double[logs.Length];
        TensorPrimitives.Subtract(offset, logs, rest);
        TensorPrimitives.Subtract(logs, logs.Average(), logs);
        TensorPrimitives.Subtract(rest, rest.Average(), rest);

        double squares = TensorPrimitives.SumOfSquares<double>(logs);
        double product = TensorPrimitives.Dot<double>(logs, rest);
        double slope = product / squares;
        double correlation = product / Math.Sqrt(squares * TensorPrimitives.SumOfSquares<double>(rest));
        return correlation > SameCorrelation && Math.Abs(slope - 1) < 0.05;
    }
}
