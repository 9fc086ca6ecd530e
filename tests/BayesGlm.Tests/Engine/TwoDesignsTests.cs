using BayesGlm.Design;
using BayesGlm.Families.Densities;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Model;
using BayesGlm.Model.Evaluating;
using BayesGlm.Numerics;
using BayesGlm.Rows;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Engine;

/// <summary>A model that the library does not offer, made of one density: a normal response whose mean and log SD each have a design.</summary>
public class TwoDesignsTests
{
    private const int Count = 5003;

    private static readonly Dataset Table = Simulate();

    [Theory]
    [InlineData("x + g", "z")]
    [InlineData("x", "z + h + h:z")]
    [InlineData("x + g + g:x", "z + h")]
    public void The_sums_are_those_of_plain_matrices(string ofMean, string ofSpread)
    {
        Batch rows = RowsOf(ofMean, ofSpread);
        var sum = new RowSum(rows, new LocationScale(), Execution.Default);
        double[] point = [.. Enumerable.Range(0, sum.Size).Select(j => 0.1 * Math.Sin(j + 1))];
        Matrix<double>[] designs = Array.ConvertAll(rows.Predictors, predictor =>
            Matrix<double>.Build.DenseOfRowArrays(Enumerable.Range(0, Count).Select(predictor.Design.Row)));
        (Matrix<double> x, Matrix<double> z) = (designs[0], designs[1]);
        Vector<double> Vector(double[] values) => Vector<double>.Build.Dense(values);
        Vector<double> residual = Vector(rows.Responses.Totals[0]) - (x * Vector(point[..x.ColumnCount]));
        Vector<double> precision = (-2 * z * Vector(point[x.ColumnCount..])).PointwiseExp();
        Vector<double> pull = precision.PointwiseMultiply(residual), square = pull.PointwiseMultiply(residual);
        Matrix<double> Product(Matrix<double> left, Vector<double> weights, Matrix<double> right) =>
            left.TransposeThisAndMultiply(right.MapIndexed((row, _, value) => weights[row] * value));
        Matrix<double> expected = Matrix<double>.Build.DenseOfMatrixArray(new[,]
        {
            { Product(x, precision, x), Product(x, 2 * pull, z) },
            { Product(z, 2 * pull, x), Product(z, 2 * square, z) },
        });

        Evaluation at = sum.At(point, Derivatives.Observed);

        Close.Absolute([.. x.TransposeThisAndMultiply(pull), .. z.TransposeThisAndMultiply(square - 1)], at.Gradient, 1e-8);
        Close.Absolute(expected.Enumerate(), expected.MapIndexed((i, j, _) => at.Curvature[i, j], Zeros.Include).Enumerate(), 1e-8);
    }

    [Fact]
    public void Newton_finds_each_groups_own_mean_and_spread()
    {
        var posterior = new LogPosterior(RowsOf("0 + g", "0 + g"), Family.Normal()) { Density = new LocationScale() };
        Newton newton = posterior.Maximiser(new(), Execution.Default);

        newton.Maximise(new double[posterior.Size]).Should().Be(Outcome.Converged);

        double[][] groups = [.. Table.Rows.GroupBy(row => row.Text("g"), row => row.Number("y")).OrderBy(g => g.Key).Select(g => g.ToArray())];
        double[] means = Array.ConvertAll(groups, group => group.Average());
        IEnumerable<double> spreads = groups.Zip(means, (group, mean) => Math.Sqrt(group.Average(y => (y - mean) * (y - mean))));
        Close.Absolute([.. means, .. spreads], posterior.Parameters.ToUser(newton.Point), 1e-10);
    }

    private static Batch RowsOf(string ofMean, string ofSpread)
    {
        Observations Encode(string terms) => Glm.FromFormula($"y ~ {terms}", Table, Family.Normal()).Likelihood.Data;
        WorkingDesign Design(string terms) => Standardiser.Standardise(Encode(terms).Design).Design;
        LinearPredictor mean = new("mean", Design(ofMean), null), spread = new("sigma", Design(ofSpread).InBlocksOf(128), null, ParameterScale.Log);
        return new([mean, spread], Encode(ofMean).Responses);
    }

    private static Dataset Simulate()
    {
        var random = new Random(2);
        double[] Normals() => [.. Enumerable.Range(0, Count).Select(_ => Normal.Sample(random, 0, 1))];
        return Dataset.Empty
            .With("x", Normals())
            .With("z", Normals())
            .With("g", Normals().Select(_ => $"g{random.Next(7)}"))
            .With("h", Normals().Select(_ => $"h{random.Next(4)}"))
            .With("y", Normals().Select(noise => 0.5 + (1.5 * noise)));
    }

    private sealed class LocationScale : RowDensity
    {
        public override int Predictors => 2;

        public override int ScratchRows => 1;

        public override void Evaluate(RowBlock block, Derivatives wanted)
        {
            ReadOnlySpan<double> y = block.Read(block.Responses.Totals[0], scratch: 0);
            bool isExpected = wanted == Derivatives.Fisher;
            for (int i = 0; i < block.Count; i++)
            {
                double residual = y[i] - block.Predictor(0)[i], logSpread = block.Predictor(1)[i];
                double precision = Math.Exp(-2 * logSpread), square = precision * residual * residual;
                block.Value[i] = -logSpread - (square / 2);
                block.Score(0)[i] = precision * residual;
                block.Score(1)[i] = square - 1;
                block.Curvature(0, 0)[i] = precision;
                block.Curvature(1, 0)[i] = isExpected ? 0 : 2 * precision * residual;
                block.Curvature(1, 1)[i] = isExpected ? 2 : 2 * square;
            }
        }

        public override void Misfit(RowBlock block)
        {
            block.Deviance.Clear();
            block.Pearson.Clear();
        }
    }
}
