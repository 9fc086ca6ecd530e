using BayesGlm.Design;
using BayesGlm.Numerics;
using BayesGlm.Rank;
using BayesGlm.Rows;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Design;

/// <summary>With enough rows that factors stay one integer a row, and blocks fall into several chunks.</summary>
public class DesignProductsTests
{
    private const int Rows = 9_001;

    private static readonly Execution TwoThreads = new(2, CancellationToken.None);

    public static TheoryData<string, bool> Designs => new()
    {
        { "y ~ x + z", false },
        { "y ~ x + a + b", false },
        { "y ~ x * a + z:b", false },
        { "y ~ 0 + a * b + z", false },
        { "y ~ x * a + a * b", true },
    };

    [Theory]
    [MemberData(nameof(Designs))]
    public void The_products_match_the_written_out_matrix(string formula, bool sumContrasts)
    {
        DesignMatrix x = Model(formula, sumContrasts).Likelihood.Data.Design;
        WorkingDesign design = Orthogonaliser.Reduce(x, TwoThreads).Design;
        Matrix<double> working = Matrix<double>.Build.DenseOfRowArrays(Enumerable.Range(0, Rows).Select(design.Row));
        Vector<double> point = Vector<double>.Build.Random(x.Columns, seed: 1), weights = Vector<double>.Build.Random(Rows, seed: 2);
        Matrix<double> gram = working.TransposeThisAndMultiply(working.MapIndexed((i, _, value) => value * weights[i]));

        double[] inUserUnits = new double[Rows];
        x.AddProduct(design.Basis.ToUser(point.ToArray()), inUserUnits);
        Close.Absolute(working * point, inUserUnits, 1e-10);
        Close.Absolute(working * point, design.Times(point.ToArray(), TwoThreads), 1e-12);
        Close.Absolute(working.TransposeThisAndMultiply(weights), design.TransposeTimes([.. weights], TwoThreads), 1e-10);
        Close.Absolute(gram.ToRowMajorArray(), design.Gram([.. weights], TwoThreads), 1e-10);
        Close.Absolute((working * gram).PointwiseMultiply(working).RowSums(), design.QuadraticForms(gram.ToRowMajorArray(), x.Columns, TwoThreads), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Designs))]
    public void A_normal_fit_is_the_least_squares_solution(string formula, bool sumContrasts)
    {
        Glm model = Model(formula, sumContrasts);
        DesignMatrix x = model.Likelihood.Data.Design;
        double[][] rows = [.. Enumerable.Range(0, Rows).Select(_ => new double[x.Columns])];
        foreach (var (i, row) in rows.Index())
        {
            x.CopyRow(i, row);
        }

        Vector<double> expected = Matrix<double>.Build.DenseOfRowArrays(rows).QR().Solve(Vector<double>.Build.DenseOfArray(model.Likelihood.Data.Responses.Totals[0]));
        Close.Absolute(expected, model.Fit().Estimates(), 1e-10);
    }

    [Fact]
    public void A_factor_nested_in_another_aliases_the_later_columns()
    {
        Dataset data = Data();
        GlmFit fit = Glm.FromFormula("y ~ b + group + x", data.With("group", data.Texts("b").Select(level => level![1] < '3' ? "low" : "high")), Family.Normal()).Fit();
        fit.Coefficients.Where(c => c.IsAliased).Select(c => c.Name).Should().Equal("grouplow");
        Close.Relative(Model("y ~ b + x", false).Fit().Deviance, fit.Deviance);
    }

    private static Glm Model(string formula, bool sumContrasts) =>
        Glm.FromFormula(formula, Data(), Family.Normal(), new() { Contrasts = sumContrasts ? Contrasts.Sum : Contrasts.Treatment });

    private static Dataset Data()
    {
        var random = new Random(1);
        IEnumerable<double> Numbers(double origin) => Enumerable.Range(0, Rows).Select(_ => origin + random.NextDouble());
        IEnumerable<string> Levels(int count) => Enumerable.Range(0, Rows).Select(_ => "L" + (char)('0' + random.Next(count)));
        return Dataset.Empty.With("y", Numbers(0)).With("x", Numbers(5)).With("z", Numbers(-0.5)).With("a", Levels(4)).With("b", Levels(6));
    }
}
