using System.Numerics.Tensors;
using BayesGlm.Data;
using BayesGlm.Families;

namespace BayesGlm.Model;

/// <summary>Uses of an exposure that are valid, and seldom what was meant.</summary>
internal static class ExposureWarnings
{
    /// <summary>An offset this strongly correlated with the log of the exposure is that exposure again, perhaps rounded or in other units.</summary>
    private const double SameCorrelation = 0.999;

    public static IEnumerable<string> Of(Likelihood likelihood)
    {
        if (likelihood is not { Model.Exposure: { } column, Exposure: { } exposure })
        {
            yield break;
        }

        string name = Quoted.Text(column);
        if (likelihood.Model.Encoding.HasOffset && (OffsetReads(likelihood.Model, column) || OffsetFollows(likelihood.Data.Offset!, exposure)))
        {
            yield return $"The exposure {name} is counted twice: by the Exposure option, and by the formula's offset. Leave one of them out.";
        }

        if (IsForAmounts(likelihood.Model.Family) && exposure.AsSpan().ContainsAnyExcept(exposure[0]))
        {
            yield return $"The exposure {name} is an offset, which in the {likelihood.Model.Family.Name} family gives short exposures too much say, "
                + $"so that predictions need not add up to the observed total. For a pure premium, divide the response by {name} "
                + $"and give Weights.Precision of {name} in place of Exposure.";
        }
    }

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
