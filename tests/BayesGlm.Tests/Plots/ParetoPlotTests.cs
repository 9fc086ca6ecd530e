using ScottPlot;

namespace BayesGlm.Tests.Plots;

public class ParetoPlotTests
{
    private static readonly Glm Model = Glm.FromFormula("days ~ eth * sex * age", Drawn.Sample("quine"), Family.Poisson()).WithPrior(Prior.Normal(0, 1));
    private static readonly Posterior Draws = Model.Sample(new() { Draws = 1_000, Seed = 1 });

    [Fact]
    public void Each_row_is_at_its_k_and_the_worst_is_named()
    {
        LeaveOneOutScore loo = Model.LeaveOneOut(Draws, new() { MaxRefits = 1 });

        Plot plot = loo.PlotParetoK();

        plot.Dots().Should().BeEquivalentTo(loo.Rows.Select(row => new Coordinates(row.SourceIndex + 1, Math.Min(row.ParetoK, 3))));
        plot.Keys().Should().Equal("Refitted", "Not refitted");
        plot.Writing().Should().Contain($"row {loo.Rows.Single(row => row.IsRefitted).SourceIndex + 1}");
        plot.Notes().Should().Contain("at 0.67");
    }

    [Fact]
    public void Groups_are_named_and_an_enormous_k_stays_in_view()
    {
        Glm pooled = Glm.FromFormula("I(10 * days) ~ 1", Drawn.Sample("quine"), Family.Poisson());

        Plot plot = pooled.LeaveOneOut(pooled.Sample(new() { Draws = 400, Seed = 1 }), new() { Groups = "eth", MaxRefits = 0 }).PlotParetoK();

        plot.Names(Edge.Bottom).Should().Equal("A", "N");
        plot.Dots().Should().OnlyContain(dot => dot.Y == 3);
        plot.Notes().Should().Contain("above 3");
    }
}
