using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Search;

/// <summary>A start for a climb: a point, or the fit with other weights to which that point leads.</summary>
internal sealed record Restart(double[] Point, RowTotals? Reweighted = null);

/// <summary>
/// Starts that differ for a reason. Maxima differ in which rows they fit and which they give up or leave far out on the
/// link's tail, so each start is the fit with some rows left out, or with one row pinned near its response.
/// </summary>
/// <param name="posterior">The function to maximise.</param>
/// <param name="first">A point at which any held coefficients have their values.</param>
/// <param name="suspects">How many rows to try for each reason.</param>
/// <param name="execution">Threads and cancellation.</param>
internal sealed class Restarts(LogPosterior posterior, double[] first, int suspects, Execution execution)
{
    /// <summary>
    /// Outliers hide one another, so rows that stand out by this share of the furthest one's distance go with it.
    /// </summary>
    private const double Companion = 0.5;

    /// <summary>A pinned row's response is drawn this far towards the others', to keep its predictor finite.</summary>
    private const double Pull = 0.2;

    private double[] Level => field ??= [.. StartingPoints.Level(posterior, execution)
        .Select((value, j) => posterior.Held?[j] == true ? first[j] : value)];

    private RowTotals Responses => posterior.Whole.Responses;

    private double[] AllTotals => Array.ConvertAll(Responses.Totals, totals => Vectors.Sum(totals));

    private int Rows => posterior.Whole.Rows;

    /// <summary>The fits without the rows that lie furthest out in the design, peeled off a layer at a time.</summary>
    public IEnumerable<Restart> WithoutDistantRows()
    {
        WorkingDesign design = posterior.Whole.Design;
        double[] isKept = [.. Enumerable.Repeat(1.0, Rows)];
        var gram = new Cholesky(design.Columns, execution);
        for (int layer = 0; layer < 2 * suspects && isKept.Sum() > Rows / 2; layer++)
        {
            if (!gram.TryFactor(design.Gram(isKept, execution)))
            {
                yield break;
            }

            double[] leverages = design.QuadraticForms(gram.Inverse(), design.Columns, execution);
            double furthest = Enumerable.Range(0, Rows).Max(row => isKept[row] * leverages[row]);
            for (int row = 0; row < Rows; row++)
            {
                isKept[row] = leverages[row] >= Companion * furthest ? 0 : isKept[row];
            }

            yield return new(Level, Without(row => isKept[row] == 0));
        }
    }

    /// <summary>The starts that a maximum suggests.</summary>
    public IEnumerable<Restart> Around(Solution maximum)
    {
        double[] point = maximum.PointIn(posterior, execution);
        var influence = new RowInfluences(maximum, execution);
        int[] misfits = posterior.Family.IsConcave ? [] : Largest(influence.Deviances, suspects);
        foreach (int row in Largest(influence.Leverages, suspects).Union(misfits))
        {
            double[] shifts = influence.ShiftsWith(row);
            yield return new(point, Without(other => shifts[other] == shifts[row]));

            double least = shifts[Largest(shifts, suspects + 1)[^1]];
            bool MovesWithRow(int other) => shifts[other] > least || shifts[other] >= Companion * shifts[row];
            yield return new(point, Without(MovesWithRow));
        }

        foreach (int row in Largest(influence.Variances, suspects).Union(misfits))
        {
            yield return new(Level, Pinned(row, AllTotals));
            foreach (double[] towards in OtherCategories(row))
            {
                yield return new(point, Pinned(row, towards));
            }
        }
    }

    /// <summary>The start that leaves out these rows.</summary>
    public Restart Releasing(Solution maximum, int[] rows) =>
        new(maximum.PointIn(posterior, execution), Without(rows.ToHashSet().Contains));

    /// <summary>
    /// The start that releases a row if it holds the maximum, and otherwise pins it. The rest of the maximum stays as
    /// it is.
    /// </summary>
    public Restart Switching(Solution maximum, int row) =>
        new RowInfluences(maximum, execution).Leverages[row] > RowInfluences.HoldingLeverage
            ? Releasing(maximum, [row])
            : new(maximum.PointIn(posterior, execution), Pinned(row, AllTotals));

    /// <summary>The rows with the greatest values. Rows that are alike count as one.</summary>
    private static int[] Largest(double[] values, int count) =>
        [.. Enumerable.Range(0, values.Length)
            .OrderByDescending(row => values[row])
            .DistinctBy(row => values[row])
            .Take(count)];

    /// <summary>
    /// A multinomial row can keep any one category as a rival to its own, and leave the rest far behind.
    /// </summary>
    private IEnumerable<double[]> OtherCategories(int row)
    {
        double[][] totals = Responses.Totals;
        IEnumerable<int> categories = Enumerable.Range(0, totals.Length > 2 ? totals.Length : 0);
        return categories.OrderByDescending(h => totals[h][row]).Skip(1).Take(suspects)
            .Select(h => Entry.ToDense([new(h, Vectors.Sum(Responses.Weights))], totals.Length));
    }

    private RowTotals Without(Predicate<int> isLeftOut) =>
        Responses.Select(values => [.. values.Select((value, row) => isLeftOut(row) ? 0 : value)]);

    /// <summary>
    /// The rows, with one of them given as much weight again as all have, and its response drawn towards some totals.
    /// </summary>
    private RowTotals Pinned(int row, double[] towards)
    {
        RowTotals all = Responses, added = all.Zeros();
        double weight = added.Weights[row] = Vectors.Sum(all.Weights);
        for (int h = 0; h < all.Totals.Length; h++)
        {
            double own = all.Weights[row] > 0
                ? all.Totals[h][row] / all.Weights[row] * weight
                : Vectors.Sum(all.Totals[h]);
            added.Totals[h][row] = double.Lerp(own, towards[h], Pull);
        }

        return all.Plus(added);
    }
}
