using BayesGlm.Estimators.Hierarchical;
using BayesGlm.Numerics;
using BayesGlm.Tests.Groups.Awkward;

namespace BayesGlm.Tests.Sampling.Hierarchical;

/// <summary>A model for each way in which a guided chain makes up for its guide.</summary>
public class ChainRecoveryTests
{
    /// <summary>Spreads of a thousand residual ones leave the three effects of a group on a thin sheet.</summary>
    [Fact]
    public void Steps_are_refined_where_they_would_diverge() =>
        new AwkwardGroups(106).Model().WithPrior(Prior.WeaklyInformative).Sample(new() { Draws = 1_000, Seed = 1 }).Divergences.Should().Be(0);

    /// <summary>Five counts leave the slope so wide that a draw from the guide can put a mean at e⁵⁰.</summary>
    [Fact]
    public void No_chain_starts_far_up_a_wall()
    {
        Posterior draws = new AwkwardGroups(157).Model().Sample(new() { Draws = 160, Chains = 40, Warmup = 150, Seed = 1 });

        draws.Divergences.Should().BeLessThan(4);
        draws.Coefficients[1].Draws.Should().OnlyContain(slope => Math.Abs(slope) < 1e4);
    }

    /// <summary>The first guide is from a mode that fits every count, which the horseshoe's draws are far from.</summary>
    [Fact]
    public void The_refitted_guide_leaves_the_coefficients_nearer_to_standard_normal()
    {
        var simulated = new Simulated(1, groups: 30, rowsEach: 1);
        Dataset data = Enumerable.Range(0, 40).Aggregate(
            simulated.With("poisson", _ => 0).Without("g", "h", "k", "m"), (rows, j) => rows.With($"v{j}", simulated.Normals(30)));
        GuidedDensity density = GuidedDensityTests.DensityOf("y ~ .", data, "poisson", Prior.Horseshoe(1));
        double SlopeAtCentre()
        {
            double[] gradient = new double[density.Start.Length];
            density.Evaluate(density.Start, gradient);
            return Math.Sqrt(gradient[..density.Latents].Sum(slope => slope * slope));
        }

        double first = SlopeAtCentre();

        new GuidedChain(density, new RandomStream(1, 0), 0.9, default).WarmUp(null);

        SlopeAtCentre().Should().BeLessThan(first / 2);
    }

    /// <summary>Only a warm-up of the sampler's own choosing goes on to lengthen them. Each chain tunes for itself, so it takes many to tell.</summary>
    [Fact]
    public void Longer_trajectories_move_a_slow_spread_further()
    {
        double SquaredJump(int? warmup)
        {
            Posterior draws = new AwkwardGroups(95).Model().Sample(new() { Draws = 2_400, Chains = 24, Warmup = warmup, Seed = 1 });
            IReadOnlyList<double> spreads = draws.Groups["inner"].StandardDeviations[0].Draws;
            return spreads.Chunk(100).Average(chain => chain.Zip(chain[1..], (from, to) => Math.Pow(Math.Log(to / from), 2)).Average());
        }

        SquaredJump(null).Should().BeGreaterThan(1.5 * SquaredJump(350));
    }

    /// <summary>Where the parameter is nearly normal, half an orbit takes each draw across its mean.</summary>
    [Fact]
    public void Spreads_that_may_be_zero_mix_better_than_independent_draws()
    {
        Dataset data = new Simulated(1, groups: 30, rowsEach: 4).With("normal", _ => 0);

        Posterior draws = Glm.FromFormula("y ~ x + (1 | g) + (1 | k) + (1 | m)", data, Family.Normal()).Sample(new() { Seed = 1 });

        draws.Groups.Average(group => group.StandardDeviations[0].EffectiveSampleSize).Should().BeGreaterThan(1.2 * draws.DrawCount);
    }
}
