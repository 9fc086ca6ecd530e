using BayesGlm.Design;
using BayesGlm.Draws;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Reweighting.LeavingOut;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Reweighting;

/// <summary>The integral over the effects of the levels that are left out, at made-up draws.</summary>
public class FoldLikelihoodTests
{
    /// <summary>More than one run of draws, and not a whole number of runs.</summary>
    private const int Draws = 300;

    private static readonly int[] Checked = [0, 255, 299];

    /// <summary>Three schools of three classes of four pupils. Raters are crossed with the classes of their school.</summary>
    private static readonly Dataset Data = Columns(36,
        ("school", i => i / 12), ("class", i => i / 4), ("rater", i => (i / 12 * 2) + (i % 2)), ("year", i => i % 3), ("pupil", i => i),
        ("x", i => (i * 5 % 7 / 3.0) - 1), ("y", i => i * 7 % 5), ("hit", i => i * i % 7 < 2 ? 1 : 0), ("w", i => 1 + (i % 3)));

    [Theory]
    [InlineData("(1 | school)", "school")]
    [InlineData("(x | school) + (x || class)", "school")]
    [InlineData("(1 | school) + (1 | class)", "class")]
    [InlineData("(x | school) + (1 | class) + (1 | rater) + (1 | year)", "school")]
    [InlineData("(1 | class)", "school")]
    [InlineData("(1 | school)", "year")]
    public void A_normal_fold_has_its_multivariate_normal_density(string terms, string leftOut)
    {
        Likelihood model = Glm.FromFormula($"y ~ x + {terms}", Data, Family.Normal(), new() { Weights = Weights.Precision("w") }).Likelihood;
        PosteriorState state = MadeUp(model, spread: 1.5);
        int[] rows = [.. Data.Rows.Where(row => row.Number(leftOut) == 1).Select(row => row.Index)];
        double[] found = Integrated(model, state, leftOut, fold: 1, out _);

        foreach (int s in Checked)
        {
            bool IsNew(GroupFactor factor, int row) => Enumerable.Range(0, 36).All(i => factor.Levels[i] != factor.Levels[row] || rows.Contains(i));
            double Z(GroupFactor factor, int row, int j) => factor.Columns[j]?[row] ?? 1;
            double Load(GroupFactor factor, FactorDraws draws, int row, int axis) =>
                Enumerable.Range(0, factor.Width).Sum(j => Z(factor, row, j) * draws.Loadings[(j * factor.Width) + axis][s]);
            var factors = model.Data.Groups.Zip(state.Groups, (factor, draws) => (Z: factor, Draws: draws)).ToArray();
            double Mean(int row) => Fixed(state, row, s) + factors.Where(f => !IsNew(f.Z, row))
                .Sum(f => Enumerable.Range(0, f.Z.Width).Sum(j => Z(f.Z, row, j) * f.Draws.Effects[(f.Z.Levels[row] * f.Z.Width) + j][s]));
            double Covariance(int a, int b) => (a == b ? state.Draws[2][s] / Data.Numbers("w")[a] : 0) + factors
                .Where(f => IsNew(f.Z, a) && f.Z.Levels[a] == f.Z.Levels[b])
                .Sum(f => Enumerable.Range(0, f.Z.Width).Sum(axis => Load(f.Z, f.Draws, a, axis) * Load(f.Z, f.Draws, b, axis)));

            var exact = new ExactNormal([.. Data.Numbers("y").Select((y, row) => y - Mean(row))], Covariance);
            Close.Absolute(exact.LogDensity(rows), found[s], 1e-6);
        }
    }

    /// <summary>With no effect of its own, this count would have a mean below 0.</summary>
    [Fact]
    public void An_effect_that_must_bring_a_mean_into_range_is_found()
    {
        const int Row = 2;
        Likelihood model = Glm.FromFormula("y ~ x + (1 | pupil)", Data, Family.Poisson(Link.Identity)).Likelihood;
        PosteriorState state = MadeUp(model, spread: 3);
        Array.Fill(state.Draws[0], -1);
        Array.Clear(state.Draws[1]);
        Array.Fill(state.Groups[0].Loadings[0], 3);

        double[] found = Integrated(model, state, null, Row, out _);

        double exact = Grid(step: 1e-4, u => (3 * u) - 1 > 0 ? Poisson.PMFLn((3 * u) - 1, (int)Data.Numbers("y")[Row]) : double.NegativeInfinity);
        Close.Absolute(Enumerable.Repeat(exact, Draws), found, 2e-3);
    }

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(1, 3)]
    [InlineData(100_000, 3)]
    public void A_count_with_an_effect_of_its_own_matches_a_fine_grid(double scale, double spread)
    {
        Dataset data = Data.With("y", Data.Numbers("y").Select(y => scale * y));
        Likelihood model = Glm.FromFormula("y ~ x + (1 | pupil)", data, Family.Poisson()).Likelihood;
        PosteriorState state = MadeUp(model, spread);

        foreach (int row in new[] { 0, 2 })
        {
            double[] found = Integrated(model, state, null, row, out double error);

            error.Should().BeLessThan(1e-3);
            double Exact(int s) => Grid(step: 1e-4, u => Poisson.PMFLn(
                Math.Exp(Fixed(state, row, s) + (state.Groups[0].Loadings[0][s] * u)), (int)data.Numbers("y")[row]));
            Close.Absolute(Checked.Select(Exact), Checked.Select(s => found[s]), 5e-3);
        }
    }

    [Fact]
    public void Nested_binary_responses_with_frequencies_match_nested_grids()
    {
        Likelihood model = Glm.FromFormula("hit ~ x + (1 | school) + (1 | class)", Data, Family.Binomial(), new() { Weights = Weights.Frequency("w") }).Likelihood;
        PosteriorState state = MadeUp(model, spread: 2);
        double Spread(string factor, int s) => state.Groups[Array.FindIndex(model.Model.Groups, group => group.Name == factor)].Loadings[0][s];
        double OfRow(int row, double eta) => Data.Numbers("w")[row] * -Math.Log(1 + Math.Exp(Data.Numbers("hit")[row] == 1 ? -eta : eta));
        double Exact(int s) => Grid(0.2, school => Enumerable.Range(0, 3).Sum(c => Grid(0.2, own => Enumerable.Range(4 * c, 4)
            .Sum(row => OfRow(row, Fixed(state, row, s) + (Spread("school", s) * school) + (Spread("class", s) * own))))));

        double[] found = Integrated(model, state, "school", fold: 0, out _);

        Close.Absolute(Checked.Select(Exact), Checked.Select(s => found[s]), 5e-3);
    }

    [Fact]
    public void An_integral_of_too_many_dimensions_owns_up()
    {
        Likelihood model = Glm.FromFormula("hit ~ x + (x * w | school) + (x * w | class)", Data, Family.Binomial()).Likelihood;
        var folds = new Folds(model, "school");

        Integrated(model, MadeUp(model, spread: 2), "school", fold: 0, out double error);

        FoldScore[] scores = [new(-1, -1, 0, error), new(-1, -1, 0, 0), new(-1, -1, 0, 0)];
        new LeaveOneOutScore(model, folds, scores, Draws, []).Warnings.Should().ContainSingle().Which.Should().Contain("group '0' could be integrated out only roughly");
    }

    private static Dataset Columns(int rows, params (string Name, Func<int, double> Value)[] columns) =>
        columns.Aggregate(Dataset.Empty, (data, column) => data.With(column.Name, Enumerable.Range(0, rows).Select(column.Value)));

    private static double Fixed(PosteriorState state, int row, int s) => state.Draws[0][s] + (state.Draws[1][s] * Data.Row(row).Number("x"));

    /// <summary>The log of the mean of exp(f(u)) for a standard normal u.</summary>
    private static double Grid(double step, Func<double, double> f) => Math.Log(step) + LogSpace.Sum(
        [.. Enumerable.Range(0, (int)(16 / step)).Select(i => (i * step) - 8).Select(u => f(u) + Normal.PDFLn(0, 1, u))]);

    private static double[] Integrated(Likelihood model, PosteriorState state, string? groups, int fold, out double error)
    {
        var likelihood = new FoldLikelihood(state, model, new(model, groups), default);
        double[] values = new double[Draws];
        error = likelihood.Write(fold, likelihood.Rows.WorkSpace(), values);
        return values;
    }

    private static PosteriorState MadeUp(Likelihood model, double spread)
    {
        var random = new RandomStream(1, 0);
        double[][] Around(double centre, int arrays) =>
            [.. Enumerable.Range(0, arrays).Select(_ => Enumerable.Range(0, Draws).Select(_ => centre * (0.7 + (0.6 * random.Uniform()))).ToArray())];
        string[] others = model.Model.Dispersion.IsEstimated ? ["(Dispersion)"] : [];
        return new()
        {
            Heading = [],
            Seed = 1,
            Model = model.Model,
            Names = [.. model.Model.CoefficientNames(), .. others],
            OtherParameters = others.Length,
            Draws = Around(0.5, 2 + others.Length),
            Groups = [.. model.Data.Groups.Select(factor => new FactorDraws(Around(spread, factor.Width * factor.Width), Around(1, (int)factor.Size)))],
        };
    }
}
