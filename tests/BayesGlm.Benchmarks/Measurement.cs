using System.Diagnostics;

namespace BayesGlm.Benchmarks;

/// <summary>The time, the managed allocation and the answer of one call.</summary>
internal sealed record Measurement(double Seconds, long Bytes, Answer Answer)
{
    private static readonly TimeSpan LeastWarmUp = TimeSpan.FromSeconds(5);

    public static Measurement BestOfThree(Func<Answer> job)
    {
        // The runtime goes on compiling beside the first calls of a short job.
        var warmUp = Stopwatch.StartNew();
        do
        {
            job();
        }
        while (warmUp.Elapsed < LeastWarmUp);

        return Enumerable.Range(0, 3).Select(_ => Once(job)).MinBy(measurement => measurement.Seconds)!;
    }

    public static Measurement Once(Func<Answer> job)
    {
        GC.Collect();
        long before = GC.GetTotalAllocatedBytes(precise: true);
        var watch = Stopwatch.StartNew();
        Answer answer = job();
        return new(watch.Elapsed.TotalSeconds / answer.Work, GC.GetTotalAllocatedBytes(precise: true) - before, answer);
    }
}
