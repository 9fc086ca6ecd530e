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
        factor.TryFactor(matrix.LowerTriangle().ToRowMajorArray()).Should().BeTrue();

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
        factor.TryFactor(matrix.ToRowMajorArray(), 0, [.. Enumerable.Range(0, size).Select(j => j == skipped)]).Should().BeTrue();
        Matrix<double> expected = rest.InsertRow(skipped, Vector<double>.Build.Dense(size - 1)).InsertColumn(skipped, Vector<double>.Build.Dense(size));
        Close.Absolute(expected.ToRowMajorArray(), factor.Inverse(), 1e-13);
    }

    [Theory]
    [InlineData(257, 0, 0)]
    [InlineData(531, 0, 0)]
    [InlineData(531, 3, 70)]
    [InlineData(531, 20, 301)]
    [InlineData(300, 0, 300)]
    public void A_large_matrix_is_inverted_with_the_same_bits_on_any_number_of_threads(int size, int blockStart, int blockLength)
    {
        double[] matrix = Dominant(size, blockStart, blockLength);
        bool[] skipped = [.. Enumerable.Range(0, size).Select(j => j is 5 or 256 or 257 or (>= 380 and < 395))];
        Cholesky one = new(size), many = new(size, new Execution(5, default));
        one.TryFactor(matrix, 0, skipped).Should().BeTrue();
        many.TryFactor(matrix, 0, skipped).Should().BeTrue();

        double[] inverse = many.Inverse();
        inverse.AsSpan().SequenceEqual(one.Inverse()).Should().BeTrue();
        many.InverseDiagonal().Should().Equal(one.InverseDiagonal());
        Close.Absolute(Enumerable.Range(0, size).Select(j => inverse[(j * size) + j]), many.InverseDiagonal(), 1e-15);

        double[] x = [.. Enumerable.Range(0, size).Select(j => skipped[j] ? 0 : Math.Cos(j))];
        Close.Absolute(x, Times(inverse, Times(matrix, x)), 1e-13);
    }

    /// <summary>Taken in the given order, the rows before the block would tie each of its rows to all the later ones.</summary>
    [Theory]
    [InlineData(70, 1, 64)]
    [InlineData(300, 4, 288)]
    public void A_diagonal_block_does_not_fill_in(int size, int blockStart, int blockLength)
    {
        var factor = new Cholesky(size);
        factor.TryFactor(Dominant(size, blockStart, blockLength)).Should().BeTrue();

        for (int j = blockStart; j < blockStart + blockLength; j++)
        {
            double[] column = new double[size];
            column[j] = 1;
            factor.SolveLower(column);
            Enumerable.Range(blockStart, blockLength).Where(i => column[i] != 0).Should().Equal(j);
        }
    }

    [Fact]
    public void A_large_factor_can_be_used_again()
    {
        const int Size = 300;
        Cholesky reused = new(Size), fresh = new(Size);
        reused.TryFactor(Dominant(Size, 0, 0), ridge: 1).Should().BeTrue();
        reused.FactorSkipping(Dominant(Size, 0, 40), 1e-9).Should().BeEmpty();
        fresh.TryFactor(Dominant(Size, 0, 40)).Should().BeTrue();
        reused.InverseDiagonal().Should().Equal(fresh.InverseDiagonal());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void All_cubic_work_on_a_large_matrix_can_be_cancelled(int threads)
    {
        const int Size = 300;
        double[] matrix = Dominant(Size, 0, 0);
        using var source = new CancellationTokenSource();
        var factor = new Cholesky(Size, new Execution(threads, source.Token));
        factor.TryFactor(matrix).Should().BeTrue();
        source.Cancel();

        Action[] work =
        [
            () => factor.Inverse(), () => factor.InverseDiagonal(), () => factor.TryFactor(matrix),
            () => factor.FactorSkipping(matrix, 1e-9), () => factor.Eliminate(0, matrix),
        ];
        work.Should().AllSatisfy(action => action.Should().Throw<OperationCanceledException>());
    }

    [Fact]
    public void An_indefinite_matrix_needs_a_ridge()
    {
        double[] matrix = [1, 2, 2, 1];
        new Cholesky(2).TryFactor(matrix).Should().BeFalse();
        new Cholesky(2).TryFactor(matrix, 1.001).Should().BeTrue();
    }

    private static double[] Times(double[] matrix, double[] x) => [.. matrix.Chunk(x.Length).Select(row => row.Zip(x, (a, b) => a * b).Sum())];

    /// <summary>A symmetric matrix that its diagonal dominates, and that has nothing else within a block.</summary>
    private static double[] Dominant(int size, int blockStart, int blockLength)
    {
        bool InBlock(int j) => j >= blockStart && j < blockStart + blockLength;
        double OffDiagonal(int i, int j) => InBlock(i) && InBlock(j) ? 0 : Math.Sin((i * j) + i + j);
        return Matrix<double>.Build.Dense(size, size, (i, j) => i == j ? size + i : OffDiagonal(i, j)).ToRowMajorArray();
    }

    /// <summary>X′X, where each row of X has one non-zero element among the columns of a block, as with a factor's levels.</summary>
    private static Matrix<double> Positive(int size, int blockStart, int blockLength)
    {
        Matrix<double> x = Matrix<double>.Build.Random((6 * size) + 3, size, seed: size)
            .MapIndexed((i, j, value) => j >= blockStart && j < blockStart + blockLength && i % blockLength != j - blockStart ? 0 : value);
        return x.TransposeThisAndMultiply(x);
    }
}
