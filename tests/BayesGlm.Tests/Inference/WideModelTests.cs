using BayesGlm.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Inference;

/// <summary>Wide factors, many categories and more columns than rows: the quick ways give the plain answers, in proportionate memory.</summary>
public class WideModelTests
{
    private const int Levels = 150, Count = 900;

    private static readonly Dataset Data = Simulate();

    [Theory]
    [InlineData(5)]
    [InlineData(101)]
    [InlineData(530)]
    public void ProductsOfRowsAreThoseOfThePlainMatrices(int size)
    {
        Matrix<double> a = Matrix<double>.Build.Random(size, size, 1), b = Matrix<double>.Build.Random(size, size, 2);
        double[] left = a.ToRowMajorArray(), right = b.ToRowMajorArray();
        Largest(a.TransposeAndMultiply(b), RowProducts.Of(left, right, size, isSymmetric: false, Execution.Default)).Should().BeLessThan(1e-10);
        Largest(a.TransposeAndMultiply(a), RowProducts.Of(left, left, size, isSymmetric: true, Execution.Default)).Should().BeLessThan(1e-10);

        static double Largest(Matrix<double> expected, double[] actual) => expected.ToRowMajorArray().Zip(actual, (e, f) => Math.Abs(e - f)).Max();
    }

    [Fact]
    public void SandwichesAndTestsOfAWideFactorFollowTheirFormulas()
    {
        GlmFit fit = Glm.FromFormula("y ~ g + x", Data, Family.Normal()).Fit();
        Matrix<double> x = Matrix<double>.Build.DenseOfRowArrays(Formulas.Designs.Dense(Formulas.Designs.Encode("y ~ g + x", Data).Design));
        Matrix<double> bread = x.TransposeThisAndMultiply(x).Inverse();
        Vector<double> beta = Vector<double>.Build.Dense(fit.Estimates()), residuals = Vector<double>.Build.Dense(Data.Numbers("y")) - (x * beta);
        Vector<double> hat = (x * bread).PointwiseMultiply(x).RowSums(), levels = beta.SubVector(1, Levels - 1);

        Matrix<double> scores = x.MapIndexed((i, _, value) => value * residuals[i] / (1 - hat[i]));
        Close.Absolute(Sandwich(scores), fit.WithSandwich(Data, SandwichKind.HC3).Covariance.ToRowMajorArray(), 1e-10);

        Matrix<double> pairs = Matrix<double>.Build.Dense(Count / 2, x.ColumnCount, (c, j) => (x[2 * c, j] * residuals[2 * c]) + (x[(2 * c) + 1, j] * residuals[(2 * c) + 1]));
        GlmFit clustered = Glm.FromFormula("y ~ g + x", Data, Family.Normal(), new() { Clusters = "pair" }).Fit();
        Close.Absolute(Sandwich(pairs * Math.Sqrt(Count / (Count - 2.0))), clustered.Covariance.ToRowMajorArray(), 1e-10);

        double expected = levels * bread.SubMatrix(1, Levels - 1, 1, Levels - 1).Solve(levels) / fit.Dispersion / (Levels - 1);
        Close.Relative(expected, fit.WaldTest("g").Statistic);
        Close.Relative(levels, fit.MarginalEffects(Data, "g").Select(effect => effect.Estimate), 1e-7);
        Close.Relative(fit.StandardErrors()[1..Levels], fit.MarginalEffects(Data, "g").Select(effect => effect.StandardError));

        double[] Sandwich(Matrix<double> units) => (bread * units.TransposeThisAndMultiply(units) * bread).ToRowMajorArray();
    }

    [Theory]
    [InlineData("logit")]
    [InlineData("cloglog")]
    [InlineData("log")]
    public void TheEffectsOfCrowdedLevelsAreThoseOfEachByItself(string link)
    {
        Family family = link == "log" ? Family.QuasiPoisson() : Family.QuasiBinomial(link == "logit" ? Link.Logit : Link.CLogLog);
        GlmFit fit = Glm.FromFormula("y ~ g + x + offset(x^2)", Data, family, new() { Contrasts = Contrasts.Sum }).Fit();

        // A column of zeros is aliased, which changes no effect but sends every level through the rows.
        Dataset padded = Data.With("zero", new double[Count]);
        GlmFit plain = Glm.FromFormula("y ~ g + x + zero + offset(x^2)", padded, family, new() { Contrasts = Contrasts.Sum }).Fit();
        Close.Absolute(Numbers(plain), Numbers(fit), 1e-10);

        IEnumerable<double> Numbers(GlmFit each) => each.MarginalEffects(padded, "g").SelectMany(effect => new[] { effect.Estimate, effect.StandardError });
    }

    [Theory]
    [InlineData(12)]
    [InlineData(Count)]
    public void AMultinomialsInfluenceIsTheOneStepChange(int rows)
    {
        // With few rows some leverages are near 1, which takes eigenvectors; with many a series serves.
        Dataset data = Data.Where(row => row.Index < rows).With("x", Data.Numbers("x").Take(rows).Select((x, i) => i == 0 ? 5 : x));
        data = data.With("a", data.Rows.Select(row => 1 + (row.Index % 3))).With("b", data.Rows.Select(row => 1 + (row.Index % 4)));
        GlmFit fit = Glm.FromFormula("cbind(a, b, c = a * b) ~ x", data, Family.Multinomial()).Fit();
        (double a, double b) = (data.Numbers("a")[0], data.Numbers("b")[0]);
        Vector<double> p = fit.PredictProbabilities(data).Row(0).SubVector(1, 2);
        double trials = a + b + (a * b);
        Matrix<double> x = Matrix<double>.Build.DenseIdentity(2).KroneckerProduct(Matrix<double>.Build.DenseOfRowArrays([1, 5]));
        Matrix<double> own = x.Transpose() * (trials * (Matrix<double>.Build.DenseOfDiagonalVector(p) - p.OuterProduct(p))) * x;
        Matrix<double> information = fit.Covariance.Inverse();
        Vector<double> step = (information - own).Solve(x.Transpose() * (Vector<double>.Build.Dense([b, a * b]) - (trials * p)));
        RowInfluence first = fit.Influence(data)[0];
        Close.Relative([(fit.Covariance * own).Trace(), step * information * step / 4], [first.Leverage, first.CooksDistance], 1e-6);
    }

    [Fact]
    public void FarMoreColumnsThanRowsAreReducedWithoutTheirSquare()
    {
        var random = new Random(2);
        Matrix<double> x = Matrix<double>.Build.Dense(20, 3000, (_, j) => j == 70 || j >= 100 ? random.NextDouble() : j + 1);
        double[] y = [.. Enumerable.Range(1, 20).Select(i => (double)i)];
        Glm model = Glm.FromMatrix(x, y, Family.Poisson());
        long before = GC.GetAllocatedBytesForCurrentThread();
        GlmFit fit = model.Fit(new() { Threads = 1 });
        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(3 * 3000L * 3000 * sizeof(double), "those were the products' three copies");

        fit.Coefficients.Index().Where(each => !each.Item.IsAliased).Select(each => each.Index).Should().Equal([0, 70, .. Enumerable.Range(100, 18)]);
        Close.Relative(y, fit.Predict(x));
        fit.Predict(x.MapIndexed((_, j, value) => j == 2999 ? value + 1 : value)).Should().OnlyContain(mean => double.IsNaN(mean));
        Refused(() => Glm.FromMatrix(x, y, Family.Normal()).Fit(), "too few observations");
    }

    private static Dataset Simulate()
    {
        var random = new Random(3);
        int[] rows = [.. Enumerable.Range(0, Count)];
        double[] Noise() => Array.ConvertAll(rows, _ => random.NextDouble());
        return Dataset.Empty.With("g", rows.Select(i => i % Levels)).WithFactor("g").With("pair", rows.Select(i => i / 2)).With("x", Noise()).With("y", Noise());
    }
}
