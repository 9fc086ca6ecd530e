using BayesGlm.Families;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Limits;

/// <summary>
/// Rows that the mean can fit exactly, and that have a spread of their own, make the likelihood rise without end as
/// that spread runs to 0.
/// </summary>
/// <param name="Row">The row with the least dispersion.</param>
/// <param name="Depth">The log of how many times less that is than the greatest.</param>
internal sealed record Collapse(int Row, double Depth)
{
    /// <summary>The log of the least dispersion, without its offset.</summary>
    public double Least { get; init; }

    /// <summary>A normal prior on the log spread holds it against a few rows, and no more.</summary>
    public const string Remedy = "Drop a term from the DispersionFormula, or merge rare levels. "
        + "Prior.WeaklyInformative serves only if no more than a row or two are fitted exactly.";

    /// <summary>A climb that fails this deep has failed for that reason.</summary>
    public const double Suspect = 20;

    /// <summary>One that ends this deep was stopped only by rounding.</summary>
    public const double Certain = 50;

    /// <summary>Null if no part of the family is a dispersion.</summary>
    public static Collapse? At(LogPosterior posterior, double[] point, Execution execution)
    {
        FamilyPart[] parts = posterior.Family.Definition.Parts;
        int k = Array.FindIndex(parts, part => part.DispersionPower != 0);
        if (k < 0)
        {
            return null;
        }

        ReadOnlySpan<double> own = point.AsSpan(posterior.Parameters.Blocks[k + 1].Range);
        double[] logs = posterior.Sample.Predictors[k + 1].Design.Times(own, execution);
        Vectors.Scale(logs, parts[k].DispersionPower);

        // An amount of 0 has a probability, which cannot pass 1. Its dispersion runs off only in a separation.
        bool hasZeros = posterior.Family.Definition.Variance.Shape != VarianceShape.Normal;
        double[] totals = posterior.Sample.Responses.Totals[0];
        int[] rows = [.. Enumerable.Range(0, logs.Length).Where(i => !hasZeros || totals[i] != 0).DefaultIfEmpty()];
        int row = rows.MinBy(i => logs[i]);
        return new(row, rows.Max(i => logs[i]) - logs[row]) { Least = logs[row] };
    }
}
