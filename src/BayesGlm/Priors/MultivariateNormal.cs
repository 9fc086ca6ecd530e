using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Priors;

/// <summary>
/// A normal distribution of named coefficients, as a user states one: checked, copied and factorised.
/// </summary>
internal sealed class MultivariateNormal
{
    /// <summary>How far from symmetric a covariance may be, in units of correlation, as a result of rounding.</summary>
    private const double SymmetryTolerance = 1e-6;

    /// <summary>
    /// A coefficient whose variance the earlier ones explain to within this share makes the covariance singular.
    /// </summary>
    private const double LeastUnexplainedShare = 1e-14;

    /// <summary>Takes ownership of the arrays. The noun is what messages call a mean.</summary>
    public MultivariateNormal(string[] names, double[] means, Matrix<double> covariance, string noun)
    {
        int count = names.Length;
        if (count == 0 || means.Length != count || covariance.RowCount != count || covariance.ColumnCount != count)
        {
            throw GlmException.Of(
                $"There are {count} names,",
                $"{means.Length} {noun}s and a {covariance.RowCount} by {covariance.ColumnCount} covariance.",
                $"Give at least one coefficient, with a name, a value, a row and a column for each.");
        }

        for (int j = 0; j < count; j++)
        {
            if (FaultOf(j, names, means, covariance, noun) is { } fault)
            {
                throw new GlmException($"The coefficient {Quoted.Text(names[j])} {fault}");
            }
        }

        InliningScheduler.ServeMathNet();
        Means = new(names, means);
        Covariance = Matrix<double>.Build.Dense(count, count, (i, j) => (covariance[i, j] + covariance[j, i]) / 2);
        Root = RootOf(Covariance);
    }

    public NamedList<double> Means { get; }

    public Matrix<double> Covariance { get; }

    /// <summary>The lower Cholesky factor of the covariance.</summary>
    public Matrix<double> Root { get; }

    private static string? FaultOf(int j, string[] names, double[] means, Matrix<double> covariance, string noun)
    {
        if (Array.IndexOf(names, names[j]) < j)
        {
            return "is named twice. Give each coefficient once.";
        }

        if (!double.IsFinite(means[j]))
        {
            return $"has no finite {noun}. Leave it out.";
        }

        if (covariance[j, j] is not (> 0 and < double.PositiveInfinity))
        {
            return Invariant($"has the variance {covariance[j, j]}, so the covariance is not positive definite. ")
                + "Leave it out, or correct the matrix.";
        }

        double Scale(int i) => Math.Sqrt(covariance[i, i] * covariance[j, j]);
        bool IsSymmetric(int i) => Math.Abs(covariance[i, j] - covariance[j, i]) <= SymmetryTolerance * Scale(i);
        return Enumerable.Range(0, j).All(IsSymmetric)
            ? null
            : "has covariances that are not finite and symmetric. Fill in both triangles of the matrix.";
    }

    private static Matrix<double> RootOf(Matrix<double> covariance)
    {
        const string Message = "The covariance is not positive definite. "
            + "Give it with more digits, or leave out a coefficient that the others determine.";
        try
        {
            Matrix<double> root = covariance.Cholesky().Factor;
            Vector<double> unexplainedShares = root.Diagonal().PointwisePower(2).PointwiseDivide(covariance.Diagonal());
            return unexplainedShares.Minimum() > LeastUnexplainedShare ? root : throw new GlmException(Message);
        }
        catch (ArgumentException failure)
        {
            throw new GlmException(Message, failure);
        }
    }
}
