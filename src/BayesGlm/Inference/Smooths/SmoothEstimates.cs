using BayesGlm.Formulas;

namespace BayesGlm.Inference.Smooths;

/// <summary>What a fit knows of one smooth, beside its coefficients.</summary>
/// <param name="Freedom">Its effective degrees of freedom: its part of the trace of F = (X′WX + S)⁻¹X′WX.</param>
/// <param name="Rank">Its part of the trace of 2F − F², which is the rank of its test.</param>
/// <param name="Information">X′WX for its columns, by rows, but for a factor.</param>
/// <param name="Shrinkage">For each of its columns, the penalty's precision times the variance: 1 less F there.</param>
internal sealed record SmoothEstimates(double Freedom, double Rank, double[] Information, double[] Shrinkage)
{
    /// <summary>
    /// Those of each smooth, from matrices and precisions that concern the working coefficients. F is I less the
    /// covariance times the precisions.
    /// </summary>
    public static SmoothEstimates[] Of(
        IReadOnlyList<EncodedSmooth> smooths,
        Basis basis,
        double[] covariance,
        double[] precisions,
        ICurvature information)
    {
        int size = basis.Columns;
        int[] owners = Array.ConvertAll(basis.Vectors, vector => vector.Max(entry => entry.Index));
        double Lost(int i, int j) => covariance[(i * size) + j] * precisions[j];
        return [.. smooths.Select(smooth =>
        {
            int[] own = [.. Enumerable.Range(0, size).Where(j => smooth.Columns.Contains(owners[j]))];
            double squares = own.Sum(i => Enumerable.Range(0, size).Sum(j => Lost(i, j) * Lost(j, i)));
            Entry[][] columns = Array.ConvertAll(
                smooth.Columns, j => Basis.Sparse(basis.FromUser(Entry.ToDense([new(j, 1)], basis.UserColumns))));
            double Product(Entry[] left, Entry[] right) =>
                left.Sum(a => right.Sum(b => a.Value * b.Value * information[a.Index, b.Index]));
            return new SmoothEstimates(
                Math.Max(own.Sum(j => 1 - Lost(j, j)), 0),
                Math.Max(own.Length - squares, 0),
                [.. from left in columns from right in columns select Product(left, right)],
                Array.ConvertAll(smooth.Columns, column => own.Where(j => owners[j] == column).Sum(j => Lost(j, j))));
        })];
    }
}
