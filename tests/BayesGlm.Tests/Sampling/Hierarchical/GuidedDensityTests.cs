using BayesGlm.Estimators.Hierarchical;
using BayesGlm.Estimators.Sampling;
using BayesGlm.Fitting;
using BayesGlm.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Sampling.Hierarchical;

public class GuidedDensityTests
{
    private static readonly Execution OneThread = Execution.Of(1, default);

    [Theory]
    [InlineData("normal", "x + (1 | g)", 4, "weak")]
    [InlineData("binomial", "x + (x + w | g)", 4, "weak")]
    [InlineData("poisson", "x + (x | g) + (w || h)", 4, "spreads")]
    [InlineData("gamma", "x + (x | g) + (1 | k)", 4, "student")]
    [InlineData("negbin", "x + (1 | g) + (1 | h) + (x | k) + (1 | m)", 40, "weak")]
    [InlineData("normal", "x + w + (x | g) + (1 | k)", 40, "horseshoe")]
    [InlineData("binomial", "x + w + m", 4, "xi")]
    [InlineData("poisson", "x + w + m", 4, "tau")]
    [InlineData("normal", "x + k + g", 40, "horseshoe")]
    public void The_gradient_is_that_of_the_value(string family, string terms, int crossed, string priorName)
    {
        var gamma = Matrix<double>.Build.Dense(5, 5, (i, j) => i == j ? 1 : i > j ? 0.3 : 0);
        Prior prior = priorName switch
        {
            "weak" => Prior.WeaklyInformative,
            "spreads" => Prior.Jeffreys.ForGroupSpread("g", "x", Spread.HalfNormal(0.2)).ForGroupSpread("h", Spread.Exponential(2)),
            "student" => Prior.StudentT(3, 0, 1).ForResidualSpread(Spread.HalfCauchy(1)),
            "horseshoe" => Prior.Horseshoe(1),
            "xi" => Prior.FromScales(ScalePrior.ScalePerCoefficient().WithMean(0.2).WithCholeskyFactor(gamma)),
            _ => Prior.FromScales(ScalePrior.OneScale()),
        };
        var simulated = new Simulated(1, groups: 45, rowsEach: 12, crossed);
        GuidedDensity density = DensityOf("y ~ " + terms, simulated.With(family), family, prior);
        double[] position = [.. density.Start.Zip(simulated.Normals(density.Start.Length), (start, z) => start + (0.4 * z))];
        double[] gradient = new double[position.Length];

        density.Evaluate(position, gradient);

        density.Pattern.HasLooseEffects.Should().Be(crossed > 4 && terms.Contains("| k", StringComparison.Ordinal));
        density.Pattern.IsDiagonal.Should().Be(terms == "x + k + g");
        double ValueAt(int j, double step) => density.Evaluate([.. position.Select((value, k) => k == j ? value + step : value)], new double[position.Length]);
        Close.Absolute(position.Select((_, j) => (ValueAt(j, 1e-5) - ValueAt(j, -1e-5)) / 2e-5), gradient, 2e-5);
    }

    [Theory]
    [InlineData("x + (x | g) + (1 | h)")]
    [InlineData("x + (1 | g) + (x | k)")]
    public void In_a_linear_model_the_standardised_effects_are_exactly_standard_normal_at_any_scales(string terms)
    {
        var simulated = new Simulated(2, groups: 12, rowsEach: 9);
        GuidedDensity density = DensityOf("y ~ " + terms, simulated.With("normal"), "normal", Prior.WeaklyInformative);
        double[] position = [.. density.Start.Zip(simulated.Normals(density.Start.Length), (start, z) => start + z)];
        double[] gradient = new double[position.Length];

        density.Evaluate(position, gradient);

        Close.Absolute(position[..density.Latents].Select(z => -z), gradient[..density.Latents], 1e-8);
    }

    [Fact]
    public void The_work_of_a_step_grows_with_the_levels_and_not_with_their_square()
    {
        int Work(int levels)
        {
            Dataset data = new Simulated(3, groups: levels, rowsEach: 6, crossed: levels / 2).With("normal");
            GuidePattern pattern = DensityOf("y ~ x + (1 | g) + (1 | h) + (1 | k)", data, "normal", Prior.Flat).Pattern;
            return pattern.Length + pattern.Updates.Length;
        }

        Work(600).Should().BeLessThan((int)(4.4 * Work(150)));
    }

    internal static GuidedDensity DensityOf(string formula, Dataset data, string family, Prior prior)
    {
        Glm model = Glm.FromFormula(formula, data, Simulated.FamilyOf(family));
        Mode plain = ModeFinder.WithoutGroups(model.Likelihood, prior.ForSampling(), OneThread);
        return new(HierarchicalSampler.Pose(model.Likelihood, plain, OneThread).Model, OneThread);
    }
}
