namespace BayesGlm.Tests.Groups;

public class BootstrapRunTests
{
    [Fact]
    public void A_seed_gives_the_same_bits_on_any_threads_and_a_longer_run_begins_with_a_shorter()
    {
        string Csv(int draws, int threads)
        {
            using var text = new StringWriter();
            GroupData.SleepModel.Bootstrap(new() { Draws = draws, Seed = 3, Threads = threads, ClusterScheme = ClusterScheme.TwoStage }).WriteCsv(text);
            return text.ToString();
        }

        Csv(40, 3).Should().StartWith(Csv(25, 1));
    }

    [Fact]
    public void Progress_rises_to_1_and_cancellation_stops_the_run()
    {
        List<double> shares = [];
        using var source = new CancellationTokenSource();

        GroupData.HerdModel.Bootstrap(new() { Draws = 20, Seed = 1, Progress = new Reporter(shares.Add) });
        Action cancelled = () => GroupData.HerdModel.Bootstrap(new() { Seed = 1, Progress = new Reporter(_ => source.Cancel()) }, source.Token);

        shares.Should().BeInAscendingOrder().And.HaveCount(20).And.EndWith(1);
        cancelled.Should().Throw<OperationCanceledException>();
    }

    [Fact]
    public void Crossed_factors_are_refused() =>
        Glm.FromFormula("Reaction ~ 1 + (1 | Subject) + (1 | Days)", GroupData.Sleep, Family.Normal())
            .Invoking(model => model.Bootstrap()).Should().Throw<GlmException>().WithMessage("*factors that nest*Use Fit*");

    [Fact]
    public void No_more_groups_than_coefficients_are_refused() =>
        Glm.FromFormula("Reaction ~ Days + (1 | Subject)", GroupData.Sleep.Take([.. Enumerable.Range(0, 20)]), Family.Normal())
            .Invoking(model => model.Bootstrap()).Should().Throw<GlmException>().WithMessage("*2 clusters are too few for 2 coefficients*");

    [Fact]
    public void Too_many_effects_to_hold_are_refused() => GroupData.SleepModel
        .Invoking(model => model.Bootstrap(new() { Draws = 20_000_000 }))
        .Should().Throw<GlmException>().WithMessage("*too many to hold*effects of every group*");

    [Fact]
    public void A_coefficient_that_one_group_decides_brings_a_warning()
    {
        Dataset data = GroupData.Sleep.With("first", GroupData.Sleep.Rows.Select((row, i) => i < 10 ? row.Number("Days") - 4.5 : 0));

        Posterior draws = Glm.FromFormula("Reaction ~ first + (1 | Subject)", data, Family.Normal()).Bootstrap(new() { Draws = 50, Seed = 1 });

        draws.Warnings.Should().ContainMatch("*draws of 'first' vary far less*");
    }

    [Fact]
    public void Backward_elimination_keeps_the_groups()
    {
        Dataset data = GroupData.Sleep.With("noise", GroupData.Sleep.Rows.Select((_, i) => i % 7 % 2));
        Glm model = Glm.FromFormula("Reaction ~ Days + noise + (1 | Subject)", data, Family.Normal());

        Elimination result = model.EliminateBackward(new() { Threshold = 4, Bootstrap = new() { Draws = 60, Seed = 1 } });

        result.Dropped.Select(each => each.Name).Should().Equal("noise");
        result.Posterior.Groups.Names.Should().Equal("Subject");
    }

    private sealed class Reporter(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
