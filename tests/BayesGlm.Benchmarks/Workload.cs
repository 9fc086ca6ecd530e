namespace BayesGlm.Benchmarks;

/// <summary>A job that is timed beside a rival.</summary>
/// <param name="name">The name on the command line.</param>
/// <param name="target">How the two times should compare.</param>
/// <param name="tolerance">How far the two sides' estimates may differ, in units of <see cref="Answer.Scales"/>.</param>
internal abstract class Workload(string name, Target target, double tolerance)
{
    public string Name => name;

    public Target Target => target;

    public double Tolerance => tolerance;

    /// <summary>Makes the data, which is not timed. Files go in the scratch folder.</summary>
    public abstract Contest Prepare(double size, string scratch);

    protected static int Scaled(int count, double size) => (int)Math.Round(count * size);
}

/// <summary>Our side of a workload and its rival, ready to run.</summary>
internal sealed record Contest(Func<Answer> Ours, Rival Rival);

/// <summary>What our side found.</summary>
/// <param name="Estimates">The numbers that the rival must find too.</param>
/// <param name="Scales">The unit in which each estimate's difference is judged, usually its standard error.</param>
/// <param name="Work">What the time is divided by, where it is quoted per unit of work.</param>
internal sealed record Answer(double[] Estimates, double[] Scales, double Work = 1)
{
    public static Answer Of(GlmFit fit) => new([.. fit.Coefficients.Select(c => c.Estimate)], [.. fit.Coefficients.Select(c => c.StandardError)]);

    public static Answer LastRow(Dataset data) =>
        new([.. data.ColumnNames.Select(data.Rows.Last().Number)], [.. data.ColumnNames.Select(_ => 1.0)]);
}

/// <summary>A least speed-up over the rival, or a greatest multiple of its time.</summary>
internal sealed record Target(double Bound, bool IsSpeedUp)
{
    public static Target TimesFaster(double least) => new(least, IsSpeedUp: true);

    public static Target TimesAsLong(double most) => new(most, IsSpeedUp: false);

    public double Ratio(double ours, double rival) => IsSpeedUp ? rival / ours : ours / rival;

    public bool IsMet(double ratio) => IsSpeedUp ? ratio >= Bound : ratio <= Bound;

    public override string ToString() => $"{(IsSpeedUp ? ">=" : "<=")} {Bound}x";
}
