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
    [InlineData(40, 0, 40)]
    [InlineData(50, 1, 49)]
    [InlineData(70, 0, 33)]
    [InlineData(131, 27, 77)]
    public void It_agrees_with_MathNet(int size, int blockStart = 0, int blockLength = 0)
    {
        Matrix<double> matrix = Positive(size, blockStart, blockLength);
        var factor = new Cholesky(size);
        Assert.True(factor.TryFactor(matrix.LowerTriangle().ToRowMajorArray()));

        double[] solution = [.. Enumerable.Range(1, size).Select(k => Math.Sin(k))];
        Vector<double> expected = matrix.Solve(Vector<double>.Build.DenseOfArray(solution));
        Close.Relative(Math.Sqrt(expected * matrix * expected), factor.Norm([.. expected]), 1e-13);
        factor.Solve(solution);
        Close.Absolute(matrix.Inverse().Diagonal(), factor.InverseDiagonal(), 1e-13);
        Close.Absolute(expected, solution, 1e-13);
        Close.Absolute(matrix.Inverse().ToRowMajorArray(), factor.Inverse(), 1e-13);
        Close.Relative(matrix.Cholesky().DeterminantLn, factor.LogDeterminant, 1e-12);
    }

    [Theory]
    [InlineData(5, 2)]
    [InlineData(70, 41)]
    [InlineData(70, 41, 50)]
    [InlineData(70, 2, 50)]
    [InlineData(70, 66, 50)]
    public void A_skipped_row_is_as_if_absent(int size, int skipped, int blockLength = 0)
    {
        Matrix<double> matrix = Positive(size, 5, blockLength), rest = matrix.RemoveRow(skipped).RemoveColumn(skipped).Inverse();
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

    /// <summary>X′X, where each row of X has one non-zero element among the columns of a block, as with a factor's levels.</summary>
    private static Matrix<double> Positive(int size, int blockStart, int blockLength)
    {
        Matrix<double> x = Matrix<double>.Build.Random((6 * size) + 3, size, seed: size)
            .MapIndexed((i, j, value) => j >= blockStart && j < blockStart + blockLength && i % blockLength != j - blockStart ? 0 : value);
        return x.TransposeThisAndMultiply(x);
    }
}
