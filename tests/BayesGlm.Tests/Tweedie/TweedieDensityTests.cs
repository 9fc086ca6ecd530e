using BayesGlm.Families;
using BayesGlm.Families.Densities;
using BayesGlm.Numerics;
using BayesGlm.Rows;
using BayesGlm.Tests.Families;

namespace BayesGlm.Tests.Tweedie;

public class TweedieDensityTests
{
    private static readonly double[] Amounts = [0, 0.002, 0.7, 1, 3.1, 0, 12, 40, 0, 2.2, 5];
    private static readonly double[] Counts = [.. Amounts.Select((_, i) => 1 + (i % 3 * 0.5))];

    [Theory]
    [InlineData(1.1, 0.3, 1)]
    [InlineData(1.5, 0.3, 1)]
    [InlineData(1.5, 13, 1e-9)]
    [InlineData(1.6, -5, 1e6)]
    [InlineData(1.999, 1, 1e3)]
    public void Every_width_gives_the_plain_density_and_its_derivatives(double power, double logDispersion, double unit)
    {
        double[] y = [.. Amounts.Select(amount => amount * unit)];
        double[][] at = [.. y.Select((_, i) => new[] { Math.Log(unit) + Math.Sin(i), logDispersion + (0.1 * i) + ((2 - power) * Math.Log(unit)), TweediePower.Logit(power) })];
        Family family = Family.Tweedie();
        foreach (FamilyDensity density in new[] { family.Density<Lanes128>(), family.Density<Lanes256>(), family.Density<Lanes512>() })
        {
            var block = new RowBlock(16, 3, density.ScratchRows) { Responses = new([[.. y.Zip(Counts, (a, b) => a * b)]], Counts) };
            block.MoveTo(0, y.Length);
            Array.ForEach([0, 1, 2], k => at.Select(row => row[k]).ToArray().CopyTo(block.Predictor(k)));
            density.Evaluate(block, Derivatives.Observed);
            density.Misfit(block);
            for (int i = 0; i < y.Length; i++)
            {
                double height = Along(i, -1, -1)(0), scale = Math.Max(Math.Abs(height), 1) * Math.Max(Math.Abs(Math.Log(unit)), 1);
                Close.Absolute(height + (y[i] > 0 ? Counts[i] * Math.Log(y[i]) : 0), block.Value[i], 1e-12 * scale);
                Close.Absolute(-2 * height, block.Deviance[i], 1e-12 * scale);
                Close.Absolute(height, Counts[i] * family.Distributional!.PartsLaw!.LogDensity(y[i], at[i]), 1e-12 * scale);
                for (int k = 0; k < 3; k++)
                {
                    Close.Absolute(Differences.Slope(Along(i, k, -1), 0), block.Score(k)[i], 1e-7 * scale);
                    Close.Absolute(-Bend(i, k, -1), block.Curvature(k, k)[i], 1e-5 * scale);
                    for (int l = 0; l < k; l++)
                    {
                        Close.Absolute((Bend(i, k, -1) + Bend(i, l, -1) - Bend(i, k, l)) / 2, block.Curvature(k, l)[i], 1e-5 * scale);
                    }
                }
            }
        }

        double Bend(int i, int k, int l) => Differences.SecondDerivative(Along(i, k, l), 0);

        Func<double, double> Along(int i, int k, int l) => step =>
        {
            double[] row = [.. at[i].Select((value, j) => j == k || j == l ? value + step : value)];
            var law = new CompoundPoissonLaw(1 + Special.Logistic(row[2]));
            return Counts[i] * (law.LogPeak(y[i], Math.Exp(-row[1]), 0) - law.Fall(y[i], row[0], Math.Exp(-row[1]), 0));
        };
    }

    [Theory]
    [InlineData(0.4)]
    [InlineData(double.PositiveInfinity)]
    public void Draws_and_probabilities_follow_the_density_up_to_the_gamma_limit(double logit)
    {
        IPartsLaw law = Family.Tweedie().Distributional!.PartsLaw!;
        double[] row = [1, -0.3, logit];
        var random = new RandomStream(1, 0);
        double chance = law.AtMost(2, row).Lower, share = Enumerable.Range(0, 20_000).Average(_ => law.Draw(random, row) <= 2 ? 1 : 0);

        Close.Relative(Math.Exp(law.LogDensity(2, row)), Differences.Slope(y => law.AtMost(y, row).Lower, 2));
        Close.Absolute(Math.Exp(law.LogDensity(0, row)), law.AtMost(0, row).Lower, 1e-15);
        Close.Absolute(chance, share, 4 * Math.Sqrt(chance * (1 - chance) / 20_000));
    }
}
