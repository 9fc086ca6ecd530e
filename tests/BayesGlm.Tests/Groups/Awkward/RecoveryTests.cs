using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Groups.Awkward;

/// <summary>
/// A model for each way in which the search goes on after a first climb. The log-likelihoods of seeded models are those of the
/// better of lme4's and glmmTMB's points, from awkward-peers.R.
/// </summary>
public class RecoveryTests
{
    [Fact]
    public void Further_starts_find_a_higher_hill() => Close.Absolute(-48.20223, new AwkwardGroups(349).Fit().LogLikelihood!.Value, 1e-5);

    [Fact]
    public void So_do_starts_around_a_wide_spread() => new AwkwardGroups(530).Fit().LogLikelihood.Should().BeGreaterThan(-33.03347);

    /// <summary>Independent copies multiply the log-likelihood, and make the model too large for all the further starts.</summary>
    [Fact]
    public void A_large_model_that_ends_at_no_spread_is_tried_from_a_wide_one()
    {
        const int Copies = 2_500;
        var model = new AwkwardGroups(12);
        foreach ((string name, double[] values) in model.Columns.ToArray())
        {
            model.Columns[name] = [.. Enumerable.Range(0, Copies).SelectMany(copy => values.Select(value => name is "g" or "inner" ? value + (100 * copy) : value))];
        }

        Close.Absolute(-17.67968, model.Fit().LogLikelihood!.Value / Copies, 1e-5);
    }

    /// <summary>
    /// The data are the same for −x as for x, so a climb keeps the correlation at 0, between maxima at ±1. The value is that of lme4's lmer.
    /// </summary>
    [Fact]
    public void A_saddle_is_left()
    {
        double[] centres = [0, 0, 1, -1], effects = [3, -3, 0, 0];
        int[] rows = [.. Enumerable.Range(0, 16_000)];
        Dataset data = Dataset.Empty
            .With("g", rows.Select(row => row / 4))
            .With("x", rows.Select(row => centres[row / 4 % 4] + (row % 2 == 0 ? 0.1 : -0.1)))
            .With("y", rows.Select(row => effects[row / 4 % 4] + (row % 4 < 2 ? 1 : -1)));

        GlmFit fit = Glm.FromFormula("y ~ x + (x | g)", data, Family.Normal()).Fit(new() { Restricted = false });

        Close.Absolute(-29786.331082, fit.LogLikelihood!.Value, 1e-5);
    }

    [Fact]
    public void Counts_that_vary_no_more_than_Poisson_ones_get_an_infinite_size()
    {
        GlmFit fit = new AwkwardGroups(163).Fit();

        fit.Family.Size.Should().Be(double.PositiveInfinity);
        fit.Warnings.Should().BeEmpty();
        Close.Absolute(-17.89039, fit.LogLikelihood!.Value, 1e-5);
    }

    [Fact]
    public void A_local_maximum_is_preferred_to_a_pole()
    {
        GlmFit fit = new AwkwardGroups(307).Fit();

        Close.Absolute(-25.37800, fit.LogLikelihood!.Value, 1e-5);
        fit.Warnings.Should().ContainSingle().Which.Should().StartWith("This is a local maximum");
    }

    /// <summary>Under the identity link, the effects that suit one intercept can take the means below 0 at another.</summary>
    [Fact]
    public void The_effects_are_climbed_afresh_where_the_last_ones_leave_the_range()
    {
        Dataset data = Dataset.Empty.With("g", [1, 1, 2, 2, 3, 3]).With("y", [2, 3, 20, 22, 50, 47]);
        Likelihood likelihood = Glm.FromFormula("y ~ (1 | g)", data, Family.Poisson(Link.Identity)).Likelihood;
        Mode plain = ModeFinder.Find(likelihood.WithoutGroups, null, Execution.Default);
        GroupedPosterior posterior = GroupedPosing.Unweighted(likelihood, plain, new(), Execution.Default);
        ConditionalEffects warm = new(posterior, Execution.Default), cold = new(posterior, Execution.Default);
        double[] halved = [plain.Solution.Point[0] / 2, 20];
        warm.TryFind([plain.Solution.Point[0], 20]).Should().BeTrue();
        warm.Anchor = warm.Modes;

        (warm.TryFind(halved), cold.TryFind(halved)).Should().Be((true, true));

        Close.Relative(cold.Modes.Point, warm.Modes.Point);
    }
}
