using System.Globalization;
using System.Runtime.Intrinsics;

namespace BayesGlm.Benchmarks;

/// <summary>One workload's line of the table.</summary>
internal sealed record Report(Workload Workload, string RivalName, Measurement Ours, double? RivalSeconds, double? Difference, double? FirstCallSeconds)
{
    public bool Agrees => Difference is null || Difference <= Workload.Tolerance;

    public static string Header(Settings settings)
    {
        int bits = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;
        return $"Size {settings.Size}, {Environment.ProcessorCount} cores, {bits}-bit vectors, .NET {Environment.Version}\n"
            + Line("workload", "ours, s", "rival", "rival, s", "ratio", "target", "MB", "difference", "first call, s");
    }

    public static Report Run(Workload workload, Contest contest, Settings settings)
    {
        Measurement ours = Measurement.BestOfThree(contest.Ours);
        var report = new Report(workload, contest.Rival.Name, ours, null, null, settings.TimesFirstCall ? FirstCall(workload, settings.Size) : null);
        if (contest.Rival.IsPeer && !settings.RunsPeers)
        {
            return report;
        }

        (double seconds, double[] estimates) = contest.Rival.Run();
        return report with { RivalSeconds = seconds, Difference = LargestDifference(ours.Answer, estimates) };
    }

    public override string ToString()
    {
        double? ratio = RivalSeconds is { } rival ? Workload.Target.Ratio(Ours.Seconds, rival) : null;
        string verdict = ratio is null ? "" : Workload.Target.IsMet(ratio.Value) ? " met" : " MISSED";
        return Line(
            Workload.Name, $"{Ours.Seconds:F4}", RivalName, $"{RivalSeconds:F4}", $"{ratio:0.00x}", Workload.Target + verdict,
            $"{Ours.Bytes / 1e6:F1}", $"{Difference:0.0e+0}{(Agrees ? "" : " DIFFERS")}", $"{FirstCallSeconds:F3}");
    }

    private static string Line(params string[] cells) =>
        $"{cells[0],-10} {cells[1],8}  {cells[2],-10} {cells[3],8} {cells[4],8}  {cells[5],-15} {cells[6],7}  {cells[7],-15} {cells[8]}".TrimEnd();

    /// <summary>Null where our side has no estimates to compare; NaN where either side has one.</summary>
    private static double? LargestDifference(Answer ours, double[] theirs) =>
        ours.Estimates.Length == 0 ? null
        : ours.Estimates.Length != theirs.Length ? double.PositiveInfinity
        : theirs.Select((estimate, j) => Math.Abs(estimate - ours.Estimates[j]) / ours.Scales[j]).Aggregate(Math.Max);

    private static double FirstCall(Workload workload, double size) =>
        double.Parse(ChildProcess.OfThisProgram([workload.Name, "--size", $"{size}", "--single-call"]), CultureInfo.InvariantCulture);
}
