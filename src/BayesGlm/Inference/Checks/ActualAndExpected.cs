namespace BayesGlm;

/// <summary>What some rows had in all, against what a fit expects of them. Weights of every kind count.</summary>
public sealed class ActualAndExpected
{
    internal ActualAndExpected(
        string name, double count, double exposure, double actual, double expected, double standardDeviation)
    {
        (Name, ObservationCount, Exposure) = (name, count, exposure);
        (Actual, Expected, StandardDeviation) = (actual, expected, standardDeviation);
    }

    /// <summary>The level that the rows share, the span of their values, or the number of their bin from 1.</summary>
    public string Name { get; }

    /// <summary>The rows, each counted by its frequency weight.</summary>
    public double ObservationCount { get; }

    /// <summary>The sum of their exposures, times their weights or trials. A row without one has 1.</summary>
    public double Exposure { get; }

    /// <summary>The sum of their responses; for a binomial, the successes.</summary>
    public double Actual { get; }

    /// <summary>The sum of their means.</summary>
    public double Expected { get; }

    /// <summary>How far chance moves <see cref="Actual"/>, if the fit is right and the rows are independent.</summary>
    public double StandardDeviation { get; }

    /// <summary>Actual over expected.</summary>
    public double Ratio => Actual / Expected;

    /// <summary>The name, the totals and their ratio.</summary>
    public override string ToString() =>
        $"{TextTable.Clean(Name)}: actual {TextTable.Number(Actual, 7)}, expected {TextTable.Number(Expected, 7)} "
        + $"(SD {TextTable.Number(StandardDeviation, 3)}), ratio {TextTable.Number(Ratio, 4)}";
}
