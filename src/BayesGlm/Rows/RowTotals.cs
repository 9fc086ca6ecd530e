using System.Numerics.Tensors;
using BayesGlm.Families;
using BayesGlm.Families.Moments;
using BayesGlm.Model;

namespace BayesGlm.Rows;

/// <summary>
/// Responses as a quasi-likelihood sees them: row i adds Totals·θ − Weights·b(θ). Totals, unlike means, simply add up,
/// so a conjugate prior is more of the same, and may have a total and no weight.
/// </summary>
/// <param name="Totals">
/// Weight × response. A binomial has two arrays, successes then failures, so that neither is lost to rounding;
/// a multinomial has one for each category, the baseline first.
/// </param>
/// <param name="Weights">The user's weight, times the trials of a binomial or multinomial.</param>
internal sealed record RowTotals(double[][] Totals, double[] Weights)
{
    public int Rows => Weights.Length;

    /// <summary>These rows plus a multiple of others. Rows that only the others have are appended.</summary>
    public RowTotals Plus(RowTotals other, double multiple = 1) =>
        new([.. Totals.Select((totals, h) => Sum(totals, other.Totals[h], multiple))], Sum(Weights, other.Weights, multiple));

    /// <summary>Whether some response is 0 under the variance μ². Its quasi-likelihood, −log μ, has no peak from which to measure a deviance.</summary>
    public bool HasZerosUnderSquare(Family family) =>
        family.Kind is FamilyKind.Tweedie or FamilyKind.Quadratic
        && family.VarianceFunction is { Shape: VarianceShape.Gamma, Origin: var origin }
        && Enumerable.Range(0, Rows).Any(row => Weights[row] > 0 && Totals[0][row] == origin * Weights[row]);

    /// <summary>As many rows, all empty.</summary>
    public RowTotals Zeros() => new(Array.ConvertAll(Totals, _ => new double[Rows]), new double[Rows]);

    /// <summary>One row for each group of rows.</summary>
    public RowTotals SumBy(Grouping groups) => new(Array.ConvertAll(Totals, totals => groups.Sum(row => totals[row])), groups.Sum(row => Weights[row]));

    private static double[] Sum(double[] own, double[] other, double multiple)
    {
        double[] sum = GC.AllocateUninitializedArray<double>(other.Length);
        TensorPrimitives.MultiplyAdd(other.AsSpan(0, own.Length), multiple, own, sum);
        TensorPrimitives.Multiply(other.AsSpan(own.Length), multiple, sum.AsSpan(own.Length));
        return sum;
    }
}
