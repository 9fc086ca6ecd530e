using BayesGlm.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Numerics;

public class CholeskyTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(33)]
    [InlineData(70)]
    [InlineData(131)]
    public void It_agrees_with_MathNet(int size)
    {
        Matrix<double> matrix = Positive(size);
        var factor = new Cholesky(size);
        Assert.True(factor.TryFactor(matrix.LowerTriangle().ToRowMajorArray()));

        double[] solution = [.. Enumerable.Range(1, size).Select(k => Math.Sin(k))];
        Vector<double> expected = matrix.Solve(Vector<double>.Build.DenseOfArray(solution));
        factor.Solve(solution);
        Close.Absolute(expected, solution, 1e-13);
        Close.Absolute(matrix.Inverse().ToRowMajorArray(), factor.Inverse(), 1e-13);
        Close.Relative(matrix.Cholesky().DeterminantLn, factor.LogDeterminant, 1e-12);
    }

    [Theory]
    [InlineData(5, 2)]
    [InlineData(70, 41)]
    public void A_skipped_row_is_as_if_absent(int size, int skipped)
    {
        Matrix<double> matrix = Positive(size), rest = matrix.RemoveRow(skipped).RemoveColumn(skipped).Inverse();
        var factor = new Cholesky(size);
        Assert.True(factor.TryFactor(matrix.ToRowMajorArray(), 0, [.. Enumerable.Range(0, size).Select(j => j == skipped)]));
        Matrix<double> expected = rest.InsertRow(skipped, Vector<double>.Build.Dense(size - 1)).InsertColumn(skipped, Vector<double>.Build.Dense(size));
        Close.Absolute(expected.ToRowMajorArray(), factor.Inverse(), 1e-13);
    }

    [Fact]
    public void An_indefinite_matrix_needs_a_ridge()
    {
        double[] matrix = [1, 2, 2, 1];
        Assert.False(new Cholesky(2).TryFactor(matrix));
        Assert.True(new Cholesky(2).TryFactor(matrix, 1.001));
    }

    private static Matrix<double> Positive(int size)
    {
        Matrix<double> x = Matrix<double>.Build.Random((2 * size) + 3, size, seed: size);
        return x.TransposeThisAndMultiply(x);
    }
}
