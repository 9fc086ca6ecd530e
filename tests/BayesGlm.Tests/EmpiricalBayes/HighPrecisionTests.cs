using System.Text.Json;
using BayesGlm.Estimators.EmpiricalBayes;
using BayesGlm.Families;
using BayesGlm.Families.Densities;
using BayesGlm.Families.Moments;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Tests.EmpiricalBayes;

/// <summary>Holds the kernels and whole fits to the plain log-gamma formulas, worked in 100 digits by <c>Fixtures/marginals.py</c>.</summary>
public class HighPrecisionTests
{
    private static readonly JsonElement Fixture = JsonDocument.Parse(File.ReadAllText(Repository.TestFile("EmpiricalBayes/Fixtures/marginals.json"))).RootElement;
    private static readonly Link[] Links = [Link.Logit, Link.Probit, Link.CLogLog, Link.Cauchit, Link.Log, Link.Identity, Link.Sqrt, Link.Inverse];

    private static readonly Func<MeanFunction, Mixture, bool, double, RowDensity>[] Widths =
        [MarginalDensity.Of<Lanes128>, MarginalDensity.Of<Lanes256>, MarginalDensity.Of<Lanes512>];

    public static TheoryData<string> Mixtures => [.. Enum.GetNames<Mixture>().Except([nameof(Mixture.Multinomial), nameof(Mixture.NegativeBinomial)])];

    public static TheoryData<string> Fits => [.. Fixture.GetProperty("fits").EnumerateObject().Select(fit => fit.Name)];

    [Theory]
    [MemberData(nameof(Mixtures))]
    public void Row_terms_keep_their_digits_at_every_width(string name)
    {
        Mixture mixture = Enum.Parse<Mixture>(name);
        double[][] rows = [.. Fixture.GetProperty("terms").GetProperty(name).EnumerateArray().Select(Numbers)];
        foreach (double[][] group in rows.GroupBy(row => row[1]).Select(group => group.ToArray()))
        {
            var data = new MarginalRows(mixture, [.. group.Select(row => row[2])], [.. group.Select(row => row[3] - (mixture == Mixture.Binomial ? row[2] : 0))], null);
            Family family = FamilyOf(mixture, mixture switch { Mixture.Binomial => Link.Logit, Mixture.Normal => Link.Identity, _ => Link.Log });
            AssertTerms(group, data, MarginalDensity.Of<Lanes128>(family.MeanFunction, mixture, false));
            AssertTerms(group, data, MarginalDensity.Of<Lanes256>(family.MeanFunction, mixture, false));
            AssertTerms(group, data, MarginalDensity.Of<Lanes512>(family.MeanFunction, mixture, false));
        }
    }

    [Fact]
    public void Terms_with_gamma_free_agree_at_every_width()
    {
        var data = new MarginalRows(Mixture.Binomial, [0, 3, 40, 0, 7], [9, 2, 5, 0.5, 0], null);
        double[][] results = [.. Widths.Select(make =>
        {
            RowBlock block = Evaluate(make(Family.Binomial().MeanFunction, Mixture.Binomial, true, 0), data, [-3, 0, 1, -1, 2], 1.5, 0.2);
            return Enumerable.Range(0, 5).SelectMany(i => new[] { block.Value[i], block.Score(2)[i], block.Curvature(2, 0)[i], block.Curvature(2, 1)[i], block.Curvature(2, 2)[i] }).ToArray();
        })];

        // The first row lies below the threshold, where no success is certain.
        results[0][..5].Should().Equal(new double[5]);
        results.Should().AllSatisfy(result => Close.Relative(results[0], result, 1e-12));
    }

    [Theory]
    [MemberData(nameof(Fits))]
    public void Fits_reach_the_exact_maximum(string name)
    {
        JsonElement exact = Fixture.GetProperty("fits").GetProperty(name);
        double[] Column(string member) => Numbers(exact.GetProperty(member));
        Mixture mixture = Enum.Parse<Mixture>(exact.GetProperty("mixture").GetString()!);
        Family family = FamilyOf(mixture, Links.Single(link => link.Name == exact.GetProperty("link").GetString()));
        Dataset data = Dataset.Empty.With("x", Column("x")).With("total", Column("totals")).With("phi", Column("precisions"));
        Glm model = mixture == Mixture.Binomial
            ? Glm.FromFormula("cbind(total, phi - total) ~ x", data, family)
            : Glm.FromFormula("I(total / phi) ~ x", data, family, new() { Weights = Weights.Precision("phi") });

        EmpiricalBayesFit fit = model.FitEmpiricalBayes(new()
        {
            PoissonShrinkage = family.Definition is PoissonFamily ? Enum.Parse<PoissonShrinkage>(mixture.ToString()["Poisson".Length..]) : null,
        });

        double[] estimates = [.. fit.Estimates(), fit.PriorPrecision];
        Enumerable.Range(0, 3).Should().AllSatisfy(j => Close.Absolute(Column("estimates")[j], estimates[j], 1e-9 * Column("errors")[j]));
        Close.Relative(Column("errors"), [.. fit.Errors(), fit.PriorPrecisionStandardError], 1e-9);
        Close.Absolute(exact.GetProperty("logLikelihood").GetDouble(), fit.LogLikelihood, 1e-9);
        Close.Relative(Column("means"), fit.Rows.Select(row => row.Mean), 1e-9);
        Close.Relative(Column("variances"), fit.Rows.Select(row => row.Variance), 1e-9);
    }

    private static double[] Numbers(JsonElement list) => [.. list.EnumerateArray().Select(number => number.GetDouble())];

    private static Family FamilyOf(Mixture mixture, Link link) => mixture switch
    {
        Mixture.Binomial => Family.Binomial(link),
        Mixture.Normal => Family.Normal(link),
        Mixture.Gamma => Family.Gamma(link),
        _ => Family.Poisson(link),
    };

    private static RowBlock Evaluate(RowDensity terms, MarginalRows data, double[] predictors, params double[] extras)
    {
        var block = new RowBlock(Lanes.Pad(predictors.Length), 1 + extras.Length, terms.ScratchRows) { Responses = data.ToTotals() };
        block.MoveTo(0, predictors.Length);
        predictors.CopyTo(block.Predictor(0));
        for (int e = 0; e < extras.Length; e++)
        {
            block.Predictor(1 + e).Fill(extras[e]);
        }

        terms.Evaluate(block, Derivatives.Observed);
        return block;
    }

    /// <summary>Those in log λ must keep their relative accuracy as they vanish, for they decide whether λ is infinite.</summary>
    private static void AssertTerms(double[][] rows, MarginalRows data, RowDensity terms)
    {
        RowBlock block = Evaluate(terms, data, [.. rows.Select(row => row[0])], rows[0][1]);
        for (int i = 0; i < rows.Length; i++)
        {
            double[] found = [block.Value[i], block.Score(0)[i], block.Score(1)[i], block.Curvature(0, 0)[i], block.Curvature(1, 0)[i], block.Curvature(1, 1)[i]];
            double[] exact = rows[i][4..];
            for (int k = 0; k < found.Length; k++)
            {
                double floor = k is 2 or 4 or 5 ? Math.Min(1, Math.Exp(-rows[i][1])) : 1;
                Close.Absolute(exact[k], found[k], (1e-10 * Math.Abs(exact[k])) + (1e-13 * floor));
            }
        }
    }
}
