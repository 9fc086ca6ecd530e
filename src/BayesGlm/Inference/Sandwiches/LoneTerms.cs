using BayesGlm.Model.Streaming;

namespace BayesGlm.Inference.Sandwiches;

/// <summary>What some rows show of the units in which each column and cell occurs.</summary>
/// <param name="Values">For each dense column, the few rows that rule out whatever all its rows do.</param>
/// <param name="Cells">For each cell of each factor term, its one unit if it has just one.</param>
internal sealed record Occurrences(List<(long Unit, double Value)>[] Values, long[][] Cells);

/// <summary>Finds the terms with a level, or all the departures from one value, in a single unit of a survey.</summary>
/// <param name="Columns">The number of dense columns.</param>
/// <param name="Cells">The number of cells in each factor term.</param>
internal sealed record LoneTerms(int Columns, int[] Cells) : RowsJob<Occurrences>
{
    private const long None = -1, Several = -2;

    /// <summary>One unit accounts for two noted rows at most, and one value for two, so five rule out any.</summary>
    private const int Enough = 5;

    public static IEnumerable<string> Names(Likelihood likelihood, Execution execution)
    {
        DesignMatrix x = likelihood.Sample.Data.Design;
        Occurrences found = new LoneTerms(x.Dense.Length, Array.ConvertAll(x.Factors, term => term.Coding.Length))
            .Over(likelihood, execution);
        IEnumerable<int> ofNumbers = x.Dense.Where((_, j) => DiffersInOneUnit(found.Values[j])).Select(c => c.Column);
        IEnumerable<int> ofFactors = x.Factors
            .Where((_, t) => found.Cells[t].Any(unit => unit >= 0))
            .SelectMany(term => term.Coding.SelectMany(entries => entries).Take(1), (_, entry) => entry.Index);
        int[] columns = [.. ofNumbers, .. ofFactors];
        return likelihood.Model.Encoding.Terms
            .Where(term => columns.Any(j => j >= term.FirstColumn && j < term.FirstColumn + term.ColumnCount))
            .Select(term => term.Name);
    }

    public override Occurrences Of(IEnumerable<Likelihood> batches, Execution execution)
    {
        var found = new Occurrences(
            [.. Enumerable.Range(0, Columns).Select(_ => new List<(long, double)>())],
            Array.ConvertAll(Cells, count => Enumerable.Repeat(None, count).ToArray()));
        foreach (Likelihood rows in batches)
        {
            foreach ((DenseColumn column, var noted) in rows.Data.Design.Dense.Zip(found.Values))
            {
                for (int row = 0; row < column.Values?.Length && noted.Count < Enough; row++)
                {
                    Note(noted, SurveyKey.OfUnit(rows, row), column.Values[row]);
                }
            }

            foreach ((FactorTerm term, long[] units) in rows.Data.Design.Factors.Zip(found.Cells))
            {
                for (int row = 0; row < term.Cells.Length; row++)
                {
                    ref long unit = ref units[term.Cells[row]];
                    unit = unit == Several ? Several : Joined(unit, SurveyKey.OfUnit(rows, row));
                }
            }
        }

        return found;
    }

    public override Occurrences Merge(Occurrences earlier, Occurrences later)
    {
        foreach ((var noted, var more) in earlier.Values.Zip(later.Values))
        {
            more.ForEach(row => Note(noted, row.Unit, row.Value));
        }

        return earlier with { Cells = [.. earlier.Cells.Zip(later.Cells, long[] (a, b) => [.. a.Zip(b, Joined)])] };
    }

    private static long Joined(long unit, long other) => unit == None || unit == other ? other
        : other == None ? unit
        : Several;

    /// <summary>
    /// Two values in one unit make it the only unit that could be the exception, so its other rows tell no more. The
    /// same holds for two units with one value.
    /// </summary>
    private static void Note(List<(long Unit, double Value)> noted, long unit, double value)
    {
        (int ofUnit, int ofValue) = (0, 0);
        foreach ((long Unit, double Value) row in noted)
        {
            if (row == (unit, value))
            {
                return;
            }

            (ofUnit, ofValue) = (ofUnit + (row.Unit == unit ? 1 : 0), ofValue + (row.Value == value ? 1 : 0));
        }

        if (noted.Count < Enough && ofUnit < 2 && ofValue < 2)
        {
            noted.Add((unit, value));
        }
    }

    /// <summary>Whether the rows that depart from some one value all belong to one unit.</summary>
    private static bool DiffersInOneUnit(List<(long Unit, double Value)> noted) => noted.Exists(usual =>
        noted.Where(row => row.Value != usual.Value).DistinctBy(row => row.Unit).Count() == 1);
}
