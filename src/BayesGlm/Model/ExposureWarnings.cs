using System.Numerics.Tensors;
using BayesGlm.Families;
using BayesGlm.Text;

namespace BayesGlm.Model;

/// <summary>Uses of an exposure that are valid, and seldom what was meant.</summary>
internal static class ExposureWarnings
{
    /// <summary>An offset this strongly correlated with the log of the exposure is that exposure again, perhaps rounded or in other units.</summary>
    private const double SameCorrelation = 0.999;

    public static IEnumerable<string> Of(Likelihood likelihood)
    {
        ModelSpecification model = likelihood.Model;
        if (likelihood is { Model: { Exposure: { } column, Encoding.HasOffset: true }, Exposure: { } exposure }
            && (OffsetReads(model, column) || OffsetFollows(likelihood.Data.Offset!, exposure)))
        {
            yield return $"The exposure {Quoted.Text(column)} is counted twice: by the Exposure option, and by the formula's offset. Leave one of them out.";
        }

        if (IsForAmounts(model.Family) && (model.Exposure ?? LoggedOffset(model)) is { } amount
            && (likelihood.Exposure ?? likelihood.Data.Offset!) is var values && values.AsSpan().ContainsAnyExcept(values[0]))
        {
            string name = Quoted.Text(amount);
            yield return $"The exposure {name} is an offset, which in the {model.Family.Name} family gives short exposures too much say, "
                + $"so that predictions need not add up to the observed total. For a pure premium, divide the response by {name} "
                + $"and give Weights.Precision of {name} in place of the offset.";
        }
    }

    /// <summary>The column of a Tweedie model's <c>offset(log(years))</c>, which is how R's users write an exposure.</summary>
    private static string? LoggedOffset(ModelSpecification model) => model.Family.Kind == FamilyKind.Tweedie && model.Family.Link.Equals(Link.Log)
        ? model.Encoding.Compiled.Offsets.Select(offset => offset.Source)
            .FirstOrDefault(offset => offset.Text.StartsWith("offset(log(", StringComparison.Ordinal))?.Names.FirstOrDefault()
        : null;

    /// <summary>Only where the variance is that of counts does an offset weigh each row by its exposure.</summary>
    private static bool IsForAmounts(Family family) =>
        family.Kind is FamilyKind.Tweedie or FamilyKind.Gamma or FamilyKind.InverseGaussian or FamilyKind.Normal && family.VarianceFunction.Power != 1;

    private static bool OffsetReads(ModelSpecification model, string column) =>
        model.Encoding.Compiled.Offsets.Any(offset => offset.Source.Names.Contains(column));

    /// <summary>Whether the formula's part of the offset is the log of the exposure, held in a column of its own.</summary>
    private static bool OffsetFollows(double[] offset, double[] exposure)
    {
        double[] logs = Array.ConvertAll(exposure, Math.Log), rest = new double[logs.Length];
        TensorPrimitives.Subtract(offset, logs, rest);
        TensorPrimitives.Subtract(logs, logs.Average(), logs);
        TensorPrimitives.Subtract(rest, rest.Average(), rest);

        double squares = TensorPrimitives.SumOfSquares<double>(logs), product = TensorPrimitives.Dot<double>(logs, rest);
        double slope = product / squares, correlation = product / Math.Sqrt(squares * TensorPrimitives.SumOfSquares<double>(rest));
        return correlation > SameCorrelation && Math.Abs(slope - 1) < 0.05;
    }
}
