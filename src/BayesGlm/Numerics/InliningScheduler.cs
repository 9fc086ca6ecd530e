using MathNet.Numerics;

namespace BayesGlm.Numerics;

/// <summary>
/// Runs tasks on the thread pool, but lets a thread that waits for one run it itself. Math.NET shares out even small
/// matrix operations, and under the default scheduler waits for a starved pool to get round to them.
/// </summary>
internal sealed class InliningScheduler : TaskScheduler
{
    /// <summary>
    /// Call before Math.NET's matrix algebra. The setting is the whole process's, so a host's scheduler is left alone.
    /// </summary>
    public static void ServeMathNet()
    {
        if (Control.TaskScheduler == Default)
        {
            Control.TaskScheduler = new InliningScheduler();
        }
    }

    protected override void QueueTask(Task task) =>
        ThreadPool.UnsafeQueueUserWorkItem(queued => TryExecuteTask(queued), task, preferLocal: false);

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks() => [];
}
