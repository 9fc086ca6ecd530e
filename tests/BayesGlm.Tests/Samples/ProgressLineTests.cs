using BayesGlm.Samples.Fit;

namespace BayesGlm.Tests.Samples;

public class ProgressLineTests
{
    [Theory]
    [InlineData(false, "Work: 3 s\nWork: 25% after 6 s\n")]
    [InlineData(true, "\rWork: 3 s\rWork: 25% after 6 s\r                   \r")]
    public void A_file_gets_lines_and_a_terminal_one_that_is_erased(bool isTerminal, string expected)
    {
        using var error = new StringWriter();
        var clock = new SteppedClock();
        using (var progress = new ProgressLine("Work", error, isTerminal, clock))
        {
            clock.Step();
            progress.Report(0.25);
            clock.Step();
        }

        clock.Step();
        error.ToString().Should().Be(expected.Replace("\n", Environment.NewLine, StringComparison.Ordinal));
    }

    /// <summary>Its timer ticks only when it is stepped, by three seconds.</summary>
    private sealed class SteppedClock : TimeProvider
    {
        private TimerCallback? tick;
        private long seconds;

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => seconds;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            tick = callback;
            return base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, period);
        }

        public void Step()
        {
            seconds += 3;
            tick!(null);
        }
    }
}
