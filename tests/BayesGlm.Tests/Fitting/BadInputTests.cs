using MathNet.Numerics.LinearAlgebra;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Fitting;

public class BadInputTests
{
    [Theory]
    [InlineData("count ~ height", "height")]
    [InlineData("height ~ x", "height")]
    [InlineData("count ~ Years", "years")]
    [InlineData("count ~ x + (g", ")")]
    [InlineData("count ~ x +", "formula")]
    [InlineData("count + x", "~")]
    [InlineData("", "formula")]
    [InlineData("count ~ mystery(x)", "mystery")]
    [InlineData("count ~ log(g)", "'g' is a factor, so arithmetic cannot use it")]
    [InlineData("count ~ log(event)", "log(event)")]
    [InlineData("choice ~ x", "choice")]
    [InlineData("cbind(hits, misses) ~ x", "cbind")]
    public void A_faulty_formula_is_refused(string formula, string word) =>
        Refused(() => Glm.FromFormula(formula, Study.Data, Family.Poisson()).Fit(), word);

    [Theory]
    [InlineData("poisson", "count", "count", -1)]
    [InlineData("negative-binomial", "count", "count", -1)]
    [InlineData("gamma", "amount", "amount", 0)]
    [InlineData("inverse-gaussian", "amount", "amount", -2)]
    [InlineData("binomial", "event", "event", 2)]
    [InlineData("binomial", "event", "event", -1)]
    [InlineData("binomial", "cbind(hits, misses)", "misses", -1)]
    [InlineData("multinomial", "cbind(left, centre, right)", "centre", -1)]
    [InlineData("normal", "amount", "amount", double.PositiveInfinity)]
    [InlineData("normal", "amount", "years", double.NegativeInfinity)]
    public void A_value_out_of_range_is_refused_by_column_and_row(string family, string response, string column, double value) =>
        Refused(() => Glm.FromFormula($"{response} ~ years", Spoiled(column, value), Catalogue.FamilyNamed(family, "default")).Fit(), column, "row");

    [Theory]
    [InlineData(-1)]
    [InlineData(double.PositiveInfinity)]
    public void A_faulty_weight_or_exposure_is_refused_by_column_and_row(double value)
    {
        Dataset data = Spoiled("trials", value);
        Refused(() => Glm.FromFormula("count ~ x", data, Family.Poisson(), new() { Weights = Weights.Precision("trials") }).Fit(), "trials", "row");
        Refused(() => Glm.FromFormula("count ~ x", data, Family.Poisson(), new() { Weights = Weights.Frequency("trials") }).Fit(), "trials", "row");
        Refused(() => Glm.FromFormula("count ~ x", data, Family.Poisson(), new() { Exposure = "trials" }).Fit(), "trials", "row");
    }

    [Fact]
    public void An_unknown_column_of_weights_or_exposure_is_named()
    {
        Refused(() => Glm.FromFormula("count ~ x", Study.Data, Family.Poisson(), new() { Weights = Weights.Precision("heft") }).Fit(), "heft");
        Refused(() => Glm.FromFormula("count ~ x", Study.Data, Family.Poisson(), new() { Exposure = "span" }).Fit(), "span");
    }

    [Fact]
    public void Exposure_needs_the_log_link() =>
        Refused(() => Glm.FromFormula("count ~ x", Study.Data, Family.Poisson(Link.Sqrt), new() { Exposure = "years" }).Fit(), "exposure", "log");

    [Fact]
    public void New_rows_need_the_exposure_of_the_fit() => Refused(
        () => Glm.FromFormula("count ~ x", Study.Data, Family.Poisson(), new() { Exposure = "years" }).Fit().Predict(Study.Data.Without("years")), "years");

    [Fact]
    public void A_binomial_factor_has_two_levels() => Refused(() => Glm.FromFormula("choice ~ x", Study.Data, Family.Binomial()).Fit(), "choice");

    [Fact]
    public void Data_with_no_usable_rows_are_refused()
    {
        Dataset Filled(double value) => Study.Data.With("w", Study.Data.Rows.Select(_ => value));
        Refused(() => Glm.FromFormula("count ~ x", Study.Data.Where(_ => false), Family.Poisson()).Fit(), "row");
        Refused(() => Glm.FromFormula("count ~ w", Filled(double.NaN), Family.Poisson()).Fit(), "missing");
        Refused(() => Glm.FromFormula("count ~ x", Filled(0), Family.Poisson(), new() { Weights = Weights.Precision("w") }).Fit(), "weight");
    }

    [Fact]
    public void A_faulty_matrix_is_refused()
    {
        var x = Matrix<double>.Build.DenseOfColumnArrays([1, 1, 1, 1], [1, 2, 3, 4]);
        Refused(() => Glm.FromMatrix(x, [1, 2, 3], Family.Normal()).Fit(), "3", "4");
        x[2, 1] = double.PositiveInfinity;
        Refused(() => Glm.FromMatrix(x, [1, 2, 3, 5], Family.Normal()).Fit(), "row");
    }

    private static Dataset Spoiled(string column, double value) => Study.Data.With(column, Study.Data.Rows.Select(row => row.Index == 40 ? value : row.Number(column)));
}
