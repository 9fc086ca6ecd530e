using System.Text.Json;
using BayesGlm.Families.Densities;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Tests.EmpiricalBayes;

/// <summary>The row terms of the two marginals with a third predictor, against those of count-terms.py.</summary>
public class CountTermTests
{
    private static readonly Dictionary<string, Row[]> Rows = JsonSerializer.Deserialize<Dictionary<string, Row[]>>(
        File.ReadAllText(Repository.TestFile("EmpiricalBayes/Fixtures/count-terms.json")), JsonSerializerOptions.Web)!;

    [Fact]
    public void The_beta_negative_binomial_keeps_its_digits_towards_both_limits() => Rows["sized"].Should().AllSatisfy(row =>
    {
        var link = Family.Poisson().MeanFunction;
        RowDensity[] widths =
        [
            new BetaNegativeBinomialDensity<Lanes128>(link, [], null),
            new BetaNegativeBinomialDensity<Lanes256>(link, [], null),
            new BetaNegativeBinomialDensity<Lanes512>(link, [], null),
        ];
        Array.ForEach(widths, density => AssertTerms(row, density, new([[row.Data[0]]], [row.Data[1]]), logPrecision: 1));
    });

    [Fact]
    public void The_Dirichlet_multinomial_keeps_its_digits_towards_the_limit() => Rows["categories"].Should().AllSatisfy(row =>
    {
        int count = row.Data.Length;
        RowDensity[] widths = [new DirichletMultinomialDensity<Lanes128>(count), new DirichletMultinomialDensity<Lanes256>(count), new DirichletMultinomialDensity<Lanes512>(count)];
        Array.ForEach(widths, density => AssertTerms(row, density, new([.. row.Data.Chunk(1)], [row.Data.Sum()]), count - 1));
    });

    [Fact]
    public void Rounding_the_corner_of_Whittemores_link_changes_no_count_far_from_it()
    {
        var link = Family.Poisson(Link.Whittemore(0.3)).MeanFunction;
        Func<double, RowDensity>[] densities =
            [rounding => MarginalDensity.Of(link, Mixture.PoissonAllAlike, false, rounding), rounding => MarginalDensity.OfSize(link, 2, rounding)];

        densities.Should().AllSatisfy(rounded =>
        {
            double ValueAt(double rounding) => Evaluated(rounded(rounding), [0.5, 1], new([[2]], [1])).Value[0];
            Close.Relative(ValueAt(0), ValueAt(1e-6));
        });
    }

    private static RowBlock Evaluated(RowDensity density, double[] point, RowTotals responses)
    {
        var block = new RowBlock(Lanes.Widest, point.Length, density.ScratchRows) { Responses = responses };
        block.MoveTo(0, 1);
        for (int k = 0; k < point.Length; k++)
        {
            block.Predictor(k).Fill(point[k]);
        }

        density.Evaluate(block, Derivatives.Observed);
        return block;
    }

    /// <summary>Those in log λ must keep their relative accuracy as they vanish, for they decide whether λ is infinite.</summary>
    private static void AssertTerms(Row row, RowDensity density, RowTotals responses, int logPrecision)
    {
        RowBlock block = Evaluated(density, row.Point, responses);
        int[] places = [.. Enumerable.Range(0, density.Predictors)];
        (double Value, bool Fades)[] found =
        [
            (block.Value[0], false),
            .. places.Select(k => (block.Score(k)[0], k == logPrecision)),
            .. places.SelectMany(k => places[..(k + 1)].Select(l => (block.Curvature(k, l)[0], k == logPrecision || l == logPrecision))),
        ];
        found.Zip(row.Terms).Should().HaveSameCount(row.Terms).And.AllSatisfy(term => Close.Absolute(
            term.Second, term.First.Value, (1e-9 * Math.Abs(term.Second)) + (1e-12 * (term.First.Fades ? Math.Min(1, Math.Exp(-row.Point[logPrecision])) : 1))));
    }

    private sealed record Row(double[] Point, double[] Data, double[] Terms);
}
