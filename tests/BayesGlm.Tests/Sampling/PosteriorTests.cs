using BayesGlm.Draws;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Sampling;

public class PosteriorTests
{
    private static readonly PosteriorState Small = new()
    {
        Heading = ["A method"],
        Names = ["a", "b", "(Dispersion)"],
        Draws = [[1, 2, 3, 6], [2, 1, 1, 4], [0.5, 0.25, 2, 4]],
        OtherParameters = 1,
        Seed = 7,
    };

    [Fact]
    public void Coefficients_are_kept_apart_from_other_parameters()
    {
        var posterior = new Posterior(Small);

        posterior.Coefficients.Names.Should().Equal("a", "b");
        posterior.OtherParameters["(Dispersion)"].Draws.Should().Equal(Small.Draws[2]);
        Close.Relative([14.0 / 3, 7.0 / 3, 7.0 / 3, 2], posterior.Covariance.ToRowMajorArray());
        FluentActions.Invoking(() => posterior.Coefficients["c"])
            .Should().ThrowExactly<GlmException>().Which.Message.Should().Contain("'a', 'b'");
    }

    [Fact]
    public void Derived_quantities_pair_the_draws()
    {
        var posterior = new Posterior(Small);
        (Marginal a, Marginal b) = (posterior.Coefficients["a"], posterior.Coefficients["b"]);

        posterior.Derive(draw => draw["a"] * draw["(Dispersion)"] - draw[1]).Draws.Should().Equal(-1.5, -0.5, 5, 20);
        a.Minus(b).Draws.Should().Equal(-1, 1, 2, 2);
        a.DividedBy(b).Draws.Should().Equal(0.5, 2, 3, 1.5);
        FluentActions.Invoking(() => a.Minus(new Posterior(Small with { Seed = 8, Draws = [.. Small.Draws] }).Coefficients["b"]))
            .Should().ThrowExactly<GlmException>();
    }

    [Fact]
    public void The_summary_is_an_aligned_table_that_marks_aliased_coefficients()
    {
        var posterior = new Posterior(Small with { Names = ["a", "b\nc"], Draws = [[1, 2, 3, 6], [.. Enumerable.Repeat(double.NaN, 4)]] });

        posterior.ToString().ReplaceLineEndings("\n").Should().Be(
            """
            A method
            4 independent draws, seed 7

                         Mean    SD   2.5%  Median  97.5%  MC error
            a               3  2.16  1.075     2.5  5.775       1.1
            b\u000ac  aliased
            """);
    }

    [Fact]
    public void The_summary_warns_only_of_bad_draws()
    {
        var good = new double[4000];
        new RandomStream(1, 0).FillNormal(good);
        double[] drifting = [.. good.Select((draw, i) => draw + i / 1000.0)];
        PosteriorState state = new() { Heading = [], Names = ["good"], Draws = [good], Chains = 4, Seed = 1 };

        new Posterior(state).Warnings.Should().BeEmpty();
        new Posterior(state with { Names = ["good", "drifting"], Draws = [good, drifting], Divergences = 3 }).Warnings
            .Should().SatisfyRespectively(
                warning => warning.Should().StartWith("3 of 4000 trajectories diverged"),
                warning => warning.Should().StartWith("R-hat is above 1.01 for 'drifting':"),
                warning => warning.Should().Contain("effective draws of 'drifting',"));
        new Posterior(state with { Draws = [[1, double.NegativeInfinity]], Chains = 0 }).ToString()
            .Should().Contain("Warning: Some draws of 'good' are not finite");
    }

    [Fact]
    public void The_csv_has_the_columns_that_R_expects_and_keeps_names_as_text()
    {
        var posterior = new Posterior(Small with
        {
            Names = ["=SUM(A1)", "say \"a,b\""],
            Draws = [[0.1, -2, 1e-300, 4], [double.NaN, double.PositiveInfinity, double.NegativeInfinity, 0.5]],
            Chains = 2,
        });
        using var text = new StringWriter();

        posterior.WriteCsv(text);

        text.ToString().Should().Be(
            """"
            .chain,.iteration,.draw,"'=SUM(A1)","say ""a,b"""
            1,1,1,0.10000000000000001,NaN
            1,2,2,-2,Inf
            2,1,3,1e-300,-Inf
            2,2,4,4,0.5

            """");
    }
}
