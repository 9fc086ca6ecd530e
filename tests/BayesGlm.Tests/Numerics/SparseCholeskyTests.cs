using BayesGlm.Design;
using BayesGlm.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Numerics;

public class SparseCholeskyTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_sparse_factor_agrees_with_a_dense_one(int seed)
    {
        var random = new Random(seed);
        int[] inner = [.. Enumerable.Range(0, 150).Select(row => row % 24)];
        GroupFactor Factor(int[] levels) => new(levels, levels.Max() + 1, new double[]?[random.Next(1, 4)]);
        int[][] levels = [inner, [.. inner.Select(level => level / 3)], [.. inner.Select(level => level / 12)], [.. inner.Select((_, row) => row < 7 ? row : random.Next(7))]];
        SparsePattern pattern = new GroupDesign([.. levels.Where((_, f) => f == 0 || random.Next(3) > 0).Select(Factor)]).Pattern;
        (SparseCurvature sparse, Matrix<double> dense) = RandomMatrix(pattern, denseSize: seed, random);
        double[] right = [.. Enumerable.Range(0, dense.RowCount).Select(_ => random.NextDouble())], solved = [.. right];
        var factor = (SparseCholesky)sparse.NewFactor(null);

        factor.TryFactor(sparse).Should().BeTrue();
        factor.Solve(solved);
        SparseCurvature inverse = factor.InverseWhereStored();

        Matrix<double> expected = dense.Inverse();
        Close.Relative(dense.Cholesky().DeterminantLn, factor.LogDeterminant, 1e-12);
        Close.Absolute(expected * Vector<double>.Build.Dense(right), solved, 1e-13);
        Close.Relative(Math.Sqrt(Vectors.Dot(right, solved)), factor.Norm(solved), 1e-12);
        Close.Absolute(pattern.Rows.Zip(pattern.Columns, (i, j) => expected[seed + i, seed + j]), inverse.Elements, 1e-15);
        Close.Absolute(expected.EnumerateRows(seed, pattern.Size).SelectMany(row => row.Take(seed)), inverse.Border, 1e-15);
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(37, 0.6)]
    [InlineData(37, 0.05)]
    public void A_long_border_solves_its_equations_with_the_same_bits_on_any_number_of_threads(int denseSize, double filled)
    {
        const int Levels = 2_301;
        var random = new Random(denseSize);
        SparsePattern pattern = new GroupDesign([new([.. Enumerable.Range(0, Levels)], Levels, [null])]).Pattern;
        var matrix = new SparseCurvature(pattern, denseSize, new double[Levels]);
        Array.Fill(matrix.Elements, 2.0 * denseSize);
        Enumerable.Range(0, denseSize).ToList().ForEach(j => matrix[j, j] = 2 * Levels);
        for (int place = 0; place < matrix.Border.Length; place++)
        {
            matrix.Border[place] = random.NextDouble() < filled ? random.NextDouble() : 0;
        }

        // A held parameter drops out, so the matrix times a column of the inverse is a unit vector in all the other rows.
        bool[] held = [.. Enumerable.Range(0, matrix.Size).Select(j => j == 1)];
        SparseCurvature Inverse(int threads)
        {
            var factor = (SparseCholesky)matrix.NewFactor(new(threads, CancellationToken.None));
            factor.TryFactor(matrix, 0, held).Should().BeTrue();
            return factor.InverseWhereStored();
        }

        SparseCurvature inverse = Inverse(threads: 1);

        foreach (int column in Enumerable.Range(0, denseSize).Where(j => !held[j]))
        {
            double[] product = matrix.Times(inverse.Column(column));
            product[1] = 0;
            Close.Absolute(product.Select((_, j) => j == column ? 1.0 : 0), product, 1e-13);
        }

        Close.Absolute(Enumerable.Repeat(1.0, Levels), matrix.DiagonalOfProduct(inverse), 1e-13);
        Inverse(threads: 3).Border.Should().Equal(inverse.Border);
    }

    private static (SparseCurvature Sparse, Matrix<double> Dense) RandomMatrix(SparsePattern pattern, int denseSize, Random random)
    {
        int size = denseSize + pattern.Size;
        var sparse = new SparseCurvature(pattern, denseSize, [.. Enumerable.Repeat((double)size, pattern.Size)]);
        var lower = Matrix<double>.Build.Dense(size, size);
        for (int e = 0; e < pattern.Rows.Length; e++)
        {
            lower[denseSize + pattern.Rows[e], denseSize + pattern.Columns[e]] = sparse.Elements[e] = random.NextDouble();
        }

        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < Math.Min(denseSize, i + 1); j++)
            {
                lower[i, j] = random.NextDouble() + (i == j ? size : 0);
                (i < denseSize ? ref sparse[i, j] : ref sparse.BorderOf(i - denseSize)[j]) = lower[i, j];
            }

            lower[i, i] += i < denseSize ? 0 : size;
        }

        return (sparse, lower + lower.StrictlyLowerTriangle().Transpose());
    }
}
