using BayesGlm.Design;
using BayesGlm.Model;

namespace BayesGlm.Inference;

/// <summary>New rows, ready for any coefficients.</summary>
/// <param name="Design">One row for each input row.</param>
/// <param name="Offset">The offsets and the log of the exposure.</param>
/// <param name="IsUnknown">The rows that lack a value, or whose mean the fitted rows say nothing about; null if there are none.</param>
internal sealed record PredictionRows(DesignMatrix Design, double[]? Offset, bool[]? IsUnknown)
{
    /// <summary>A dependency that is broken by less than this share of its terms still holds but for rounding.</summary>
    private const double Holds = 1e-7;

    /// <summary>Without offsets, the mean is per unit of exposure. An ignored row may hold anything, and its mean is unknown.</summary>
    public static PredictionRows Of(
        ModelSpecification model, Entry[][] dependencies, Dataset rows, bool includeOffsets = true, bool[]? ignored = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        (DesignMatrix design, double[]? offset, bool[]? isUnknown) = model.Encoding.Encode(rows, includeOffsets, ignored);
        offset = RowAmounts.AddExposure(offset, RowAmounts.Read(rows, includeOffsets ? model.Exposure : null, "exposure")?.Values);
        return Of(dependencies, design, offset, isUnknown);
    }

    /// <summary>From rows that are encoded already.</summary>
    public static PredictionRows Of(Entry[][] dependencies, DesignMatrix design, double[]? offset, bool[]? isUnknown)
    {
        double[] x = new double[design.Columns];
        for (int i = 0; i < design.Rows && dependencies.Length > 0; i++)
        {
            design.CopyRow(i, x);
            (isUnknown ??= new bool[design.Rows])[i] |= !IsEstimable(dependencies, x);
        }

        return new(design, offset, isUnknown);
    }

    /// <summary>Whether a row of X, or any other linear function of one predictor's coefficients, keeps the fitted rows' dependencies.</summary>
    public static bool IsEstimable(Entry[][] dependencies, ReadOnlySpan<double> x)
    {
        foreach (Entry[] dependency in dependencies)
        {
            double size = 0;
            foreach (Entry entry in dependency)
            {
                size += Math.Abs(entry.Value * x[entry.Index]);
            }

            if (Math.Abs(Entry.Dot(dependency, x)) > Holds * size)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The linear predictor of each row for one predictor's coefficients, in which aliased ones are 0.</summary>
    public double[] Linear(ReadOnlySpan<double> coefficients)
    {
        double[] linear = Offset is null ? new double[Design.Rows] : [.. Offset];
        Design.AddProduct(coefficients, linear);
        for (int i = 0; i < linear.Length && IsUnknown is not null; i++)
        {
            linear[i] = IsUnknown[i] ? double.NaN : linear[i];
        }

        return linear;
    }
}
