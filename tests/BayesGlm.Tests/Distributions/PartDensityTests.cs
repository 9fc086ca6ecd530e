using BayesGlm.Families;
using BayesGlm.Families.Densities;
using BayesGlm.Numerics;
using BayesGlm.Rows;
using static BayesGlm.Tests.Distributions.PartData;

namespace BayesGlm.Tests.Distributions;

public class PartDensityTests
{
    private const int Rows = 45;

    public static TheoryData<string> Kinds => EachKind;

    public static TheoryData<string> WithLaws => [.. PartData.Kinds[3..]];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_kernel_of_each_width_has_the_plain_density_and_its_derivatives(string kind)
    {
        Dataset data = Simulated(kind, Rows);
        Glm model = ModelOf(kind, data, weights: Weights.Frequency("n"));
        var random = new Random(2);
        int predictors = model.Family.Definition.LinearPredictors;
        double Start(int k) => model.Family.Definition.IsOrdered ? (k - 2) * Math.Sign(k) : 0;
        double[][] at = [.. Enumerable.Range(0, Rows).Select(_ => Enumerable.Range(0, predictors).Select(k => Start(k) + (0.8 * (random.NextDouble() - 0.5))).ToArray())];

        foreach (RowDensity density in new[] { model.Family.Density<Lanes128>(), model.Family.Density<Lanes256>(), model.Family.Density<Lanes512>() })
        {
            var block = new RowBlock(Lanes.Pad(Rows), predictors, density.ScratchRows) { Responses = model.Likelihood.Data.Responses };
            block.MoveTo(0, Rows);
            for (int k = 0; k < predictors; k++)
            {
                Array.ConvertAll(at, row => row[k]).CopyTo(block.Predictor(k));
            }

            density.Evaluate(block, Derivatives.Observed);
            density.Misfit(block);

            for (int i = 0; i < Rows; i++)
            {
                AssertRow(block, i, at[i], moved => data.Numbers("n")[i] * PlainLikelihood.Of(kind, data.Numbers("y")[i], moved));
            }
        }
    }

    [Theory]
    [MemberData(nameof(WithLaws))]
    public void A_law_has_the_plain_density_and_draws_that_follow_its_tails(string kind)
    {
        const int Draws = 20_000;
        Family family = ModelOf(kind, Simulated(kind)).Family;
        IPartsLaw law = family.Distributional!.PartsLaw!;
        var random = new RandomStream(1, 0);

        foreach (double[] all in (double[][])[[1.2, -0.4, 0.7], [-0.9, 0.6, -1.5]])
        {
            double[] row = all[..family.Definition.LinearPredictors], draws = [.. Enumerable.Range(0, Draws).Select(_ => law.Draw(random, row)).Order()];
            foreach (double y in new[] { draws[Draws / 5], draws[Draws * 7 / 10], draws[Draws * 19 / 20] })
            {
                Close.Absolute(PlainLikelihood.Of(kind, y, row), law.LogDensity(y, row), 1e-10);
                Close.Absolute(draws.Count(draw => draw <= y) / (double)Draws, law.AtMost(y, row).Lower, 0.012);
                if (family.Definition.IsForCounts)
                {
                    Close.Relative(Enumerable.Range(0, (int)y + 1).Sum(count => Math.Exp(PlainLikelihood.Of(kind, count, row))), law.AtMost(y, row).Lower);
                }
            }
        }
    }

    private static void AssertRow(RowBlock block, int i, double[] at, Func<double[], double> plain)
    {
        const double Step = 1e-4;
        double Moved(int k, double first, int l, double second) =>
            plain([.. at.Select((value, j) => value + (j == k ? first * Step : 0) + (j == l ? second * Step : 0))]);

        Close.Absolute(-2 * plain(at), block.Deviance[i], 1e-9);
        for (int k = 0; k < at.Length; k++)
        {
            Close.Absolute((Moved(k, 1, k, 0) - Moved(k, -1, k, 0)) / (2 * Step), block.Score(k)[i], 1e-6 * (1 + Math.Abs(block.Score(k)[i])));
            for (int l = 0; l <= k; l++)
            {
                double second = (Moved(k, 1, l, 1) - Moved(k, 1, l, -1) - Moved(k, -1, l, 1) + Moved(k, -1, l, -1)) / (4 * Step * Step);
                Close.Absolute(-second, block.Curvature(k, l)[i], 1e-4 * (1 + Math.Abs(second)));
            }
        }
    }
}
