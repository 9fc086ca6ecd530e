using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Totals;

/// <summary>
/// Finds the rows that only sum up others, which a model would take for huge observations: totals, subtotals, and means
/// below the table.
/// </summary>
internal sealed class SummaryRows
{
    public const int LongestFooter = 12;

    /// <summary>What is said of totals in a source that declares its rows.</summary>
    public const string KeptRemark =
        "kept as data, but these seem to be totals or other summaries of the rest. If so, remove them.";

    private const int MostChanceTerms = 10;

    // Each of these costs a pass over the table.
    public const int MostRepeatedLabels = 16;
    private const int MostColumnsWithBlanks = 4;
    private const int MostOutsizedRows = 3;

    /// <summary>A longer table was not laid out for the eye, and is spared searches that no label prompts.</summary>
    private const int LongestReport = 10_000;

    private readonly int rowCount;
    private readonly double[][] numbers;
    private readonly FactorVariable[] texts;

    // The rows whose label no other row has.
    private readonly Dictionary<int, LabelKind> labelled = [];
    private readonly Dictionary<int, Verdict> verdicts = [];
    private int repeatedLabelsLeft = MostRepeatedLabels;

    private SummaryRows(StoredColumn[] columns)
    {
        rowCount = columns is [] ? 0 : columns[0].Variable.Length;
        var variables = columns.Select(column => column.Variable);
        numbers = [.. variables.OfType<NumericVariable>().Select(variable => variable.Values)];
        texts = [.. variables.OfType<FactorVariable>().Where(factor => !factor.IsLogical)];
    }

    private int FooterStart => Math.Max(2, rowCount - LongestFooter);

    /// <summary>Judges a table whose only empty line, if it has one, stands above the given row.</summary>
    public static SummaryRows Find(StoredColumn[] columns, int? rowAfterGap = null)
    {
        var search = new SummaryRows(columns);
        if (search.rowCount > 2 && search.numbers.Length > 0)
        {
            Array.ForEach(search.texts, search.ReadLabels);
            search.CheckLabelled();
            search.CheckBlankLabels();
            search.CheckEnds();
            search.CheckOutsized();
            search.CheckFooter(rowAfterGap);
        }

        return search;
    }

    public int[] Rows(Predicate<Verdict> test) =>
        [.. verdicts.Where(pair => test(pair.Value)).Select(pair => pair.Key).Order()];

    /// <summary>Names some rows and their labels, as the subject of a sentence.</summary>
    public string Name(int[] rows)
    {
        string Labelled(int row) =>
            Label(row) is { } label ? $"{Quoted.Row(row)} ({Quoted.Text(label)})" : Quoted.Row(row);
        string named = string.Join(", ", rows.Take(3).Select(Labelled));
        return "R" + named[1..] + (rows.Length > 3 ? Invariant($" and {rows.Length - 3} more") : "");
    }

    private string? Label(int row) => texts.Where(text => !text.IsMissing(row)).Select(text => text.LevelAt(row))
        .OrderByDescending(RowLabels.KindOf).FirstOrDefault();

    private bool HasNumbers(int row) => numbers.Any(column => !double.IsNaN(column[row]));

    private IEnumerable<int> Unjudged(int start, int end) => Enumerable.Range(start, end - start).Where(IsUnjudged);

    private bool IsUnjudged(int row) => verdicts.Count == 0 || verdicts.GetValueOrDefault(row) < Verdict.Doubtful;

    private IEnumerable<int> Unlabelled(int start, int end) =>
        Unjudged(start, end).Where(row => !labelled.ContainsKey(row));

    private void Judge(IEnumerable<int> rows, Verdict verdict)
    {
        foreach (int row in rows.Where(row => verdict > verdicts.GetValueOrDefault(row)))
        {
            verdicts[row] = verdict;
        }
    }

    private void ReadLabels(FactorVariable text)
    {
        LabelKind[] kinds = Array.ConvertAll(text.Levels, RowLabels.KindOf);
        if (kinds.All(kind => kind == LabelKind.Other))
        {
            return;
        }

        var levels = Enumerable.Range(0, rowCount)
            .Where(row => !text.IsMissing(row) && kinds[text.Codes[row]] != LabelKind.Other)
            .GroupBy(row => text.Codes[row], (code, rows) => (Kind: kinds[code], Rows: rows.ToArray()))
            .ToArray();
        foreach (var (kind, rows) in levels.Where(level => level.Rows.Length == 1))
        {
            labelled[rows[0]] = kind > labelled.GetValueOrDefault(rows[0]) ? kind : labelled[rows[0]];
        }

        // A level such as Total beside Male and Female may be just what a program picks out, so it is never dropped
        // unasked.
        int[] singles = [.. levels.Where(level => level.Rows.Length == 1).Select(level => level.Rows[0])];
        var repeated = levels.Where(level => level.Rows.Length > 1 && level.Kind >= LabelKind.Whole);
        foreach (var (kind, rows) in repeated.Take(repeatedLabelsLeft))
        {
            repeatedLabelsLeft--;
            var totals = Tally.Of(numbers, rows);
            var others = Tally.Of(numbers, Enumerable.Range(0, rowCount).Except(rows).Except(singles));
            if (others.HasTotals(totals, kind, 1) || (rows[^1] == rowCount - 1 && others.HasTotals(totals, kind, 2)))
            {
                Judge(rows, Verdict.Doubtful);
            }
        }
    }

    /// <summary>
    /// Compares each labelled row with the whole table and, as a subtotal, with the group above or below it.
    /// </summary>
    private void CheckLabelled()
    {
        int[] candidates = [.. labelled.Keys.Where(row => labelled[row] >= LabelKind.Whole && IsUnjudged(row)).Order()];
        if (candidates is [])
        {
            return;
        }

        foreach (int row in Subtotals(candidates, found => found.IsClean))
        {
            Judge([row], labelled[row] == LabelKind.Total ? Verdict.Proved : Verdict.Doubtful);
        }

        var unlabelled = Tally.Of(numbers, Unlabelled(0, rowCount));
        foreach (int row in candidates.Where(_ => unlabelled.RowCount > 1))
        {
            Judge([row], unlabelled.Compare(row).For(labelled[row]));
        }

        foreach (int row in candidates.Where(row => row >= rowCount - LongestFooter && row > 1 && IsUnjudged(row)))
        {
            Verdict verdict = Tally.Of(numbers, Unjudged(0, row)).Compare(row).For(labelled[row]);
            bool isAtEnd = !Enumerable.Range(row + 1, rowCount - row - 1).Any(HasNumbers);
            bool isOnlyTotal = isAtEnd && labelled[row] == LabelKind.Total && HasNumbers(row);
            if (isAtEnd || verdict == Verdict.Proved)
            {
                Judge([row], isOnlyTotal && verdict == Verdict.Data ? Verdict.Possible : verdict);
            }
        }
    }

    /// <summary>
    /// The candidates that add up the rows between themselves and the next above or below, if most of them do.
    /// </summary>
    private int[] Subtotals(int[] candidates, Func<Evidence, bool> addsUp)
    {
        int[] bounds = [-1, .. candidates, rowCount];
        Tally Between(int above, int below) => Tally.Of(numbers, Unlabelled(above + 1, below));
        Tally[] groups = [.. bounds.Zip(bounds[1..], Between)];
        bool AddsUpAGroup(int row, int index) =>
            addsUp(groups[index].Compare(row)) || addsUp(groups[index + 1].Compare(row));
        int[] subtotals = [.. candidates.Where(AddsUpAGroup)];

        // Among many titles such as "Total Recall", a few match their neighbours by chance.
        return subtotals.Length > 1 && 2 * subtotals.Length > candidates.Length ? subtotals : [];
    }

    /// <summary>SQL's ROLLUP and many reports leave a subtotal's label empty.</summary>
    private void CheckBlankLabels()
    {
        if (rowCount > LongestReport)
        {
            return;
        }

        var blanks = texts
            .Select(text => Unjudged(0, rowCount).Where(text.IsMissing).ToArray())
            .Where(rows => rows.Length > 1 && 2 * rows.Length < rowCount);
        foreach (int[] rows in blanks.Take(MostColumnsWithBlanks))
        {
            Judge(Subtotals(rows, found => found is { IsLarge: true, Contrary: 0 }), Verdict.Doubtful);
        }
    }

    /// <summary>Sorting puts a total such as World among its parts, where it shows by being half of a column.</summary>
    private void CheckOutsized()
    {
        if (rowCount > LongestReport || texts is [])
        {
            return;
        }

        int[] rows = [.. Unjudged(0, rowCount)];
        var outsized = numbers.Select(column => HalfOf(column, rows)).OfType<int>().Distinct();
        foreach (int row in outsized.Take(MostOutsizedRows))
        {
            Evidence found = Tally.Of(numbers, rows.Where(other => other != row)).Compare(row, mustBeExact: true);

            // With every row to choose from, one column of a few counts adds up by chance.
            if (found.Sums > 1 || found.Terms > MostChanceTerms)
            {
                Judge([row], found.For(LabelKind.Other));
            }
        }
    }

    private static int? HalfOf(double[] column, int[] rows)
    {
        double half = rows.Sum(row => double.IsFinite(column[row]) ? column[row] : 0) / 2;
        int index = Array.FindIndex(rows, row => Math.Abs(column[row] - half) < Tally.Rounding * half);
        return index < 0 ? null : rows[index];
    }

    /// <summary>The first row and the last few may be totals under a label in any language, or under none.</summary>
    private void CheckEnds()
    {
        int[] last = [.. Enumerable.Range(FooterStart, rowCount - FooterStart).Where(HasNumbers).TakeLast(3)];
        foreach (int row in last.Prepend(0).Where(row => IsUnjudged(row) && MayBeSum(row)))
        {
            var others = Tally.Of(numbers, row == 0 ? Unjudged(1, rowCount) : Unjudged(0, row));
            bool isBlank = texts.Length > 0 && texts.All(text => text.IsMissing(row));
            LabelKind kind = labelled.GetValueOrDefault(row, isBlank ? LabelKind.Blank : LabelKind.Other);
            Verdict verdict = others.OfEnd(Tally.Of(numbers, [row]), kind);
            if (row == 0 || row == last[^1] || verdict >= Verdict.Doubtful)
            {
                Judge([row], verdict);
            }
        }
    }

    /// <summary>Spares a long table a pass: in some column, a total is at least half the first rows' sum.</summary>
    private bool MayBeSum(int row) => numbers.Any(column =>
    {
        int end = Math.Min(row == 0 ? rowCount : row, 100);
        var some = Unjudged(0, end).Where(other => other != row).Select(other => column[other]);
        return column[row] != 0 && Math.Abs(column[row]) >= 0.499 * some.Where(double.IsFinite).Sum(Math.Abs);
    });

    /// <summary>Whether a row has more decimals in some column than any above it, as a mean has.</summary>
    private bool IsFiner(int row) => rowCount <= LongestReport && numbers.Any(column =>
    {
        int decimals = TableStatistics.Decimals(column[row]);
        return decimals > 0 && column.Take(row).All(value => TableStatistics.Decimals(value) < decimals);
    });

    /// <summary>
    /// From a total, a mean or an empty line down, the rows that are statistics of the table are no part of it.
    /// </summary>
    private void CheckFooter(int? rowAfterGap)
    {
        int lastTotal = Rows(verdict => verdict == Verdict.Proved).LastOrDefault(-1);
        for (int start = FooterStart; start < rowCount; start++)
        {
            bool isNamed = labelled.GetValueOrDefault(start) == LabelKind.Statistic;
            if (start != lastTotal && start != rowAfterGap && !isNamed && !IsFiner(start))
            {
                continue;
            }

            var table = new TableStatistics(numbers, [.. Unjudged(0, start)]);
            int[] footer = [.. Enumerable.Range(start, rowCount - start).Where(row => row != lastTotal)];
            int[] others = Array.FindAll(footer, row => HasNumbers(row) && !table.HasStatistic(row));
            if (start == lastTotal)
            {
                // A total that stands among the rows, as in a sorted table, has counted those below it too.
                Evidence found = Tally.Of(numbers, Unjudged(0, start)).Compare(start);
                if (found.For(LabelKind.Total) == Verdict.Proved)
                {
                    Judge(others, Verdict.Doubtful);
                    Judge(footer.Except(others), Verdict.Proved);
                }
            }
            else if (start > 2 && footer.Any(row => HasNumbers(row) && table.HasMoment(row)))
            {
                bool anyIsNamed = footer.Any(row => labelled.GetValueOrDefault(row) == LabelKind.Statistic);
                bool allAreNamed = others.All(labelled.ContainsKey);
                if (others is [] ? anyIsNamed || numbers.Length > 1 : isNamed && allAreNamed)
                {
                    Judge(footer, anyIsNamed && others is [] ? Verdict.Proved : Verdict.Doubtful);
                }
            }
            else if (start > 2 && isNamed && others is []
                && (footer.Count(HasNumbers) > 1 || (HasNumbers(start) && table.HasMedian(start))))
            {
                // Max alone may be a name, but not after Min.
                Judge(footer, Verdict.Possible);
            }
        }
    }
}
