namespace BayesGlm.Clients;

/// <summary>Tries work again when its worker is lost, but not for ever, since it may be what ends the silos.</summary>
internal static class Losses
{
    private const int Most = 8;

    /// <param name="subject">What the work is about, for the error.</param>
    /// <param name="attempt">Is told whether an earlier attempt was lost.</param>
    public static async Task<T> Survive<T>(string subject, Func<bool, Task<T>> attempt)
    {
        for (int losses = 0; ; losses++)
        {
            try
            {
                return await attempt(losses > 0);
            }
            catch (WorkerLostException)
            {
                await Pause(subject, losses + 1);
            }
        }
    }

    /// <summary>A silo that is shutting down is still listed for a moment, so each pause is longer.</summary>
    public static Task Pause(string subject, int losses) => losses < Most
        ? Task.Delay(25 << losses)
        : throw GlmException.Of(
            $"The work on {subject} was lost {losses} times, with a silo or a lease.",
            $"See in the silos' logs whether they run out of memory, or lengthen their Lease.");

    /// <summary>Waits for a task to end, in whatever way.</summary>
    public static void Settle(Task task) =>
        task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
}
