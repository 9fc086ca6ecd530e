using BayesGlm.Families.Densities;
using BayesGlm.Numerics;
using BayesGlm.Rows;
using MathNet.Numerics;

namespace BayesGlm.Tests.Families;

/// <summary>The row kernels at each vector width, against what the variance function and the link define them to be.</summary>
public class FamilyDensityTests
{
    private const int Rows = 19;

    private static readonly double[] Weights = Generate.LinearSpaced(Rows, 3, 0.5);

    private static readonly Dictionary<string, (Family Family, Func<double, double> Mean)> Cases = new()
    {
        ["normal"] = (Family.Normal(), eta => eta),
        ["normal, log"] = (Family.Normal(Link.Log), Math.Exp),
        ["Poisson"] = (Family.Poisson(), Math.Exp),
        ["Poisson, sqrt"] = (Family.Poisson(Link.Sqrt), eta => eta * eta),
        ["binomial"] = (Family.Binomial(), SpecialFunctions.Logistic),
        ["binomial, cloglog"] = (Family.Binomial(Link.CLogLog), eta => 1 - Math.Exp(-Math.Exp(eta))),
        ["gamma"] = (Family.Gamma(), eta => 1 / eta),
        ["gamma, log"] = (Family.Gamma(Link.Log), Math.Exp),
        ["negative binomial"] = (Family.NegativeBinomial(2.5), Math.Exp),
        ["Tweedie"] = (Family.Tweedie(1.5), Math.Exp),
        ["inverse Gaussian"] = (Family.InverseGaussian(), eta => 1 / Math.Sqrt(eta)),
        ["quadratic without roots"] = (Family.Quadratic(2, 1, 0.5, Link.Identity), eta => eta),
        ["quadratic between roots"] = (Family.Quadratic(3, 2, -1, Link.Identity), eta => eta),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void One_predictor_matches_the_definitions(string name)
    {
        (Family family, Func<double, double> mean) = Cases[name];
        double[] eta = Generate.LinearSpaced(Rows, 0.5, 1.2), y = [.. eta.Select((_, i) => 0.5 + (0.4 * Math.Sin(i)))];
        double[] totals = [.. y.Zip(Weights, (a, b) => a * b)];
        double Quasi(int i, double at) => Weights[i] * Integrate.GaussLegendre(m => (y[i] - m) / family.Variance(m), y[i], mean(at), 64);
        double Fisher(int i, double at) => Weights[i] * Math.Pow(Differences.Slope(mean, at), 2) / family.Variance(mean(at));
        IEnumerable<double> Each(Func<int, double> expected) => Enumerable.Range(0, Rows).Select(expected);

        var responses = new RowTotals(family.Definition.HasTrials ? [totals, [.. Weights.Zip(totals, (a, b) => a - b)]] : [totals], Weights);
        foreach (FamilyDensity terms in Widths(family))
        {
            double[] atOne = Used(Evaluate(terms, responses, Derivatives.Gradient, [.. eta.Select(_ => 1.0)]).Value);
            RowBlock block = Evaluate(terms, responses, Derivatives.Observed, eta);
            Close.Absolute(Each(i => atOne[i] + Quasi(i, eta[i]) - Quasi(i, 1)), Used(block.Value), 1e-10);
            Close.Absolute(Each(i => Differences.Slope(at => Quasi(i, at), eta[i])), Used(block.Score(0)), 1e-7);
            Close.Absolute(Each(i => -Differences.SecondDerivative(at => Quasi(i, at), eta[i])), Used(block.Curvature(0, 0)), 1e-6);
            Close.Absolute(Each(i => Fisher(i, eta[i])), Used(Evaluate(terms, responses, Derivatives.Fisher, eta).Curvature(0, 0)), 1e-7);

            terms.Misfit(block);
            Close.Absolute(Each(i => -2 * Quasi(i, eta[i])), Used(block.Deviance), 1e-10);
            Close.Absolute(Each(i => Weights[i] * Math.Pow(y[i] - mean(eta[i]), 2) / family.Variance(mean(eta[i]))), Used(block.Pearson), 1e-10);

            block.Curvature(0, 0).Fill(1);
            terms.InformationSlope(block);
            Close.Absolute(Each(i => Differences.Slope(at => Fisher(i, at), eta[i])), Used(block.Score(0)), 1e-6);
        }
    }

    [Fact]
    public void A_multinomial_matches_the_definitions()
    {
        double[][] eta = [Generate.LinearSpaced(Rows, -2, 2), Generate.LinearSpaced(Rows, 2, -2)];
        double[][] totals = [[.. Weights.Select(w => 0.25 * w)], [.. Weights.Select((w, i) => i % 2 * 0.5 * w)], [.. Weights.Select((w, i) => (0.75 - (i % 2 * 0.5)) * w)]];
        double P(int h, int i, double shift = 0) =>
            new[] { 1, Math.Exp(eta[0][i] + shift), Math.Exp(eta[1][i]) } is var odds ? odds[h] / odds.Sum() : 0;
        double Fisher(int k, int l, int i, double shift = 0) => Weights[i] * P(k + 1, i, shift) * ((k == l ? 1 : 0) - P(l + 1, i, shift));
        IEnumerable<double> Each(Func<int, double> expected) => Enumerable.Range(0, Rows).Select(expected);
        IEnumerable<double> OverCategories(Func<double, double, int, double> term) => Each(i => totals.Select((counts, h) => term(counts[i], P(h, i), i)).Sum());

        foreach (FamilyDensity terms in Widths(Family.Multinomial().WithCategories(3)))
        {
            RowBlock block = Evaluate(terms, new(totals, Weights), Derivatives.Fisher, eta);
            Close.Absolute(OverCategories((count, p, _) => count * Math.Log(p)), Used(block.Value), 1e-13);
            foreach ((int k, int l) in new[] { (0, 0), (1, 0), (1, 1) })
            {
                Close.Absolute(Each(i => totals[k + 1][i] - (Weights[i] * P(k + 1, i))), Used(block.Score(k)), 1e-13);
                Close.Absolute(Each(i => Fisher(k, l, i)), Used(block.Curvature(k, l)), 1e-13);
                block.Curvature(k, l).Fill(1 + k + l);
            }

            terms.InformationSlope(block);
            Close.Absolute(Each(i => Differences.Slope(s => Fisher(0, 0, i, s) + (4 * Fisher(1, 0, i, s)) + (3 * Fisher(1, 1, i, s)), 0)), Used(block.Score(0)), 1e-9);
            terms.Misfit(block);
            Close.Absolute(OverCategories((count, p, i) => count == 0 ? 0 : 2 * count * Math.Log(count / Weights[i] / p)), Used(block.Deviance), 1e-12);
            Close.Absolute(OverCategories((count, p, i) => Math.Pow(count - (Weights[i] * p), 2) / (Weights[i] * p)), Used(block.Pearson), 1e-12);
        }
    }

    private static FamilyDensity[] Widths(Family family) =>
        [family.Density<Lanes128>(), family.Density<Lanes256>(), family.Density<Lanes512>()];

    private static double[] Used(Span<double> row) => row[..Rows].ToArray();

    private static RowBlock Evaluate(FamilyDensity terms, RowTotals responses, Derivatives curvature, params double[][] predictors)
    {
        var block = new RowBlock(Lanes.Pad(Rows), predictors.Length, terms.ScratchRows) { Responses = responses };
        block.MoveTo(0, Rows);
        for (int k = 0; k < predictors.Length; k++)
        {
            predictors[k].CopyTo(block.Predictor(k));
        }

        terms.Evaluate(block, curvature);
        return block;
    }
}
