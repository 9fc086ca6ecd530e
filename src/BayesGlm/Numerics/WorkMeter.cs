namespace BayesGlm.Numerics;

/// <summary>
/// Counts the work of the passes that begin in the caller's context. Unlike a time, a count is the same on every
/// machine, so a test can hold an estimator to it.
/// </summary>
internal sealed class WorkMeter : IDisposable
{
    private static readonly AsyncLocal<WorkMeter?> Ambient = new();

    private long rowsRead, rowEvaluations, rowsWithCurvature;

    public static WorkMeter? Current => Ambient.Value;

    /// <summary>How many rows of X were read. A pass that serves several points reads each row once.</summary>
    public long RowsRead => rowsRead;

    /// <summary>How many times a row's score was added to a gradient.</summary>
    public long RowEvaluations => rowEvaluations;

    /// <summary>How many of those added its curvature too.</summary>
    public long RowsWithCurvature => rowsWithCurvature;

    public static WorkMeter Start() => Ambient.Value = new();

    public void CountRead(long rows) => Interlocked.Add(ref rowsRead, rows);

    public void CountEvaluations(long rows, bool withCurvature)
    {
        Interlocked.Add(ref rowEvaluations, rows);
        Interlocked.Add(ref rowsWithCurvature, withCurvature ? rows : 0);
    }

    public void Dispose() => Ambient.Value = null;
}
