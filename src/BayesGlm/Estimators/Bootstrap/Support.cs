namespace BayesGlm.Estimators.Bootstrap;

/// <summary>The observed points, which hold all the posterior's mass. Each gets one multiplier in a draw.</summary>
/// <param name="Rows">A row of the data that has each point's predictors.</param>
/// <param name="Totals">What each point adds to the likelihood.</param>
/// <param name="Counts">How many units each point stands for.</param>
internal sealed record Support(int[] Rows, RowTotals Totals, double[] Counts)
{
    public int Points => Rows.Length;

    /// <summary>The number of the first point among all the model's, where the others follow it.</summary>
    public long First { get; private init; }

    /// <summary>Otherwise, that of each point.</summary>
    public long[]? Numbers { get; private init; }

    public static Support Of(Likelihood likelihood, BootstrapUnit unit) =>
        unit == BootstrapUnit.Row ? OfRows(likelihood) : OfTrials(likelihood);

    /// <summary>Adds each point's value, times its multiplier, to the sum at its place.</summary>
    [MethodImpl(Lanes.Inline)]
    public static void AddAt(int[] places, double[] multipliers, double[] values, Span<double> sums)
    {
        // Neighbouring points often share a place, and a sum in a register need not wait for memory.
        for (int point = 0; point < places.Length;)
        {
            (int place, double sum) = (places[point], 0);
            for (; point < places.Length && places[point] == place; point++)
            {
                sum += multipliers[point] * values[point];
            }

            sums[place] += sum;
        }
    }

    public long NumberOf(int point) => Numbers?[point] ?? (First + point);

    /// <summary>The multipliers under which each row keeps its weight.</summary>
    public DirichletMultipliers ByRow() => new(Counts, Grouping.By(Points, point => Rows[point]), Totals.Weights);

    /// <summary>Splits groups of points until the units in each have the same response and weight.</summary>
    public Grouping TiesAmong(Grouping groups)
    {
        Grouping Split(Grouping coarser, double[] values) =>
            Grouping.By(Points, point => (coarser.Numbers[point], values[point] / Counts[point]));

        return Totals.Totals.Append(Totals.Weights).Aggregate(groups, Split);
    }

    public Support Merge(Grouping groups) => new(
        Array.ConvertAll(groups.Firsts(), point => Rows[point]),
        Totals.SumBy(groups),
        groups.Sum(point => Counts[point]));

    private static Support OfRows(Likelihood likelihood)
    {
        int rows = likelihood.Data.Rows;
        double[] counts = likelihood.Frequencies ?? [.. Enumerable.Repeat(1.0, rows)];
        return new([.. Enumerable.Range(0, rows)], likelihood.Data.Responses, counts) { First = likelihood.FirstRow };
    }

    /// <summary>A point for each outcome that occurs in a row.</summary>
    private static Support OfTrials(Likelihood likelihood)
    {
        double[][] totals = likelihood.Data.Responses.Totals;
        (int Row, int Outcome)[] points = [.. from row in Enumerable.Range(0, likelihood.Data.Rows)
                                              from outcome in Enumerable.Range(0, totals.Length)
                                              where totals[outcome][row] > 0
                                              select (row, outcome)];
        double[] weights = Array.ConvertAll(points, point => totals[point.Outcome][point.Row]);
        double[] TotalsOf(int outcome) => [.. points.Select((point, i) => point.Outcome == outcome ? weights[i] : 0)];

        // Frequencies, and the precision weights of a proportion, count trials. Other weights only weigh them.
        double[]? trialWeights = likelihood.HasTrials && likelihood.Frequencies is null ? likelihood.RowWeights : null;
        return new(
            Array.ConvertAll(points, point => point.Row),
            new([.. Enumerable.Range(0, totals.Length).Select(TotalsOf)], weights),
            [.. points.Select((point, i) => weights[i] / (trialWeights?[point.Row] ?? 1))])
        {
            Numbers = Array.ConvertAll(points, at => ((likelihood.FirstRow + at.Row) * totals.Length) + at.Outcome),
        };
    }
}
