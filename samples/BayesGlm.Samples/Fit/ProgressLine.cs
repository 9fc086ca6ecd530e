using static System.FormattableString;

namespace BayesGlm.Samples.Fit;

/// <summary>Says how long a piece of work has run and how much of it is done. Quick work prints nothing.</summary>
internal sealed class ProgressLine : IProgress<double>, IDisposable
{
    private readonly Lock gate = new();
    private readonly string work;
    private readonly TextWriter error;
    private readonly bool isTerminal;
    private readonly TimeProvider clock;
    private readonly long start;
    private readonly ITimer timer;
    private double? share;
    private int width;
    private bool isOver;

    public ProgressLine(string work, TextWriter error)
        : this(work, error, error == Console.Error && !Console.IsErrorRedirected, TimeProvider.System)
    {
    }

    public ProgressLine(string work, TextWriter error, bool isTerminal, TimeProvider clock)
    {
        (this.work, this.error, this.isTerminal, this.clock, start) = (work, error, isTerminal, clock, clock.GetTimestamp());
        timer = clock.CreateTimer(_ => Show(), null, TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(isTerminal ? 0.5 : 10));
    }

    public void Report(double value)
    {
        lock (gate)
        {
            share = value;
        }
    }

    public void Dispose()
    {
        timer.Dispose();
        lock (gate)
        {
            error.Write(width > 0 ? $"\r{new string(' ', width)}\r" : "");
            (isOver, width) = (true, 0);
        }
    }

    private void Show()
    {
        lock (gate)
        {
            // A tick can still arrive after the timer is disposed.
            if (isOver)
            {
                return;
            }

            string text = Invariant($"{work}: {(share is null ? "" : Invariant($"{100 * share:F0}% after "))}{clock.GetElapsedTime(start).TotalSeconds:F0} s");
            width = isTerminal ? Math.Max(width, text.Length) : 0;
            error.Write(isTerminal ? "\r" + text.PadRight(width) : text + Environment.NewLine);
        }
    }
}
