namespace BayesGlm.Benchmarks.Workloads;

/// <summary>Reporting that three levels of the factors workload have only zero counts, beside the fit where none has.</summary>
internal sealed class SeparatedWorkload() : Workload("separated", Target.TimesAsLong(3), tolerance: 0)
{
    private static readonly string[] EmptyLevels = ["L007", "L123", "L456"];

    public override Contest Prepare(double size, string scratch)
    {
        Dataset data = FactorsWorkload.MakeData(size);
        Dataset separated = data.With("y", data.Numbers("y").Zip(data.Texts("f500"), (y, level) => EmptyLevels.Contains(level) ? 0 : y));
        return new(() => Detect(separated), Rival.Own("factors", () => FactorsWorkload.Fit(data)));
    }

    private static Answer Detect(Dataset data)
    {
        try
        {
            FactorsWorkload.Fit(data);
        }
        catch (SeparationException separation) when (separation.Coefficients.SequenceEqual(EmptyLevels.Select(level => "f500" + level)))
        {
            return new([], []);
        }

        throw new BenchmarkException("The separation was not reported.");
    }
}
