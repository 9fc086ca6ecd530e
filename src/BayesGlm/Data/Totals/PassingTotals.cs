namespace BayesGlm.Data.Totals;

/// <summary>
/// Looks for totals among rows that pass a block at a time. It keeps only sums: those of each telling label, of the
/// first row, of each of the last few, and of the rest. So it doubts some rows that <see cref="SummaryRows"/> proves.
/// </summary>
internal sealed class PassingTotals
{
    public const int BlockRows = 1024;

    private const int Held = SummaryRows.LongestFooter;

    // The rows that may yet prove to be the last, and then the block.
    private readonly double[][] window;
    private readonly Suspect?[] labelOfRow = new Suspect?[Held + BlockRows];
    private readonly bool[] hasText = new bool[Held + BlockRows];
    private readonly TellingLabels labels;
    private readonly Tally rest;
    private readonly List<Suspect> ends = [];
    private bool hasTexts;
    private int held;
    private long passed;

    public PassingTotals(int columns)
    {
        window = [.. Enumerable.Range(0, columns).Select(_ => new double[Held + BlockRows])];
        Array.ForEach(window, column => Array.Fill(column, double.NaN));
        labels = new(window);
        rest = new(window);
    }

    private IEnumerable<Suspect> Suspects => labels.All.Concat(ends);

    /// <summary>Gives a column's numbers in this block. A column that is given none is text.</summary>
    public void AddNumbers(int column, ReadOnlySpan<double> values) => values.CopyTo(window[column].AsSpan(held));

    public void AddText(int column, int rowInBlock, ReadOnlySpan<char> cell)
    {
        hasTexts = hasText[held + rowInBlock] = true;
        if (labelOfRow[held + rowInBlock]?.Kind != LabelKind.Total && labels.Find(column, cell) is { } label)
        {
            labelOfRow[held + rowInBlock] = label;
        }
    }

    public void EndBlock(int rows)
    {
        int end = Math.Max(0, held + rows - Held);
        for (int row = 0, start = 0; row <= end; row++)
        {
            if (row == end || passed + row == 0 || labelOfRow[row] is not null)
            {
                rest.Add(start, row);
                start = row + 1;
                _ = row < end ? Keep(row) : null;
            }
        }

        (passed, held) = (passed + end, held + rows - end);
        Array.ForEach(window, column => Shift(column, double.NaN));
        Shift(labelOfRow, null);
        Shift(hasText, false);

        void Shift<T>(T[] values, T none)
        {
            Array.Copy(values, end, values, 0, held);
            values.AsSpan(held).Fill(none);
        }
    }

    /// <summary>Judges the rows, once all have passed.</summary>
    public void Judge(long? rowAfterGap = null)
    {
        Suspect[] tail = [.. Enumerable.Range(0, held).Select(Keep)];
        if (passed + held > 2)
        {
            JudgeRepeated();
            JudgeLabelled(tail);
            JudgeEnds(tail);
            JudgeFooter(tail, rowAfterGap);
        }
    }

    /// <summary>Names the rows with some verdicts, as the subject of a sentence; null if there is none.</summary>
    public string? Name(Predicate<Verdict> test)
    {
        Suspect[] found = [.. Suspects.Where(rows => rows.Count > 0 && test(rows.Verdict)).OrderBy(rows => rows.First)];
        var named = found.Take(3).Select(rows =>
            Invariant($"row {rows.First + 1}") + (rows.Label is null ? "" : $" ({Quoted.Text(rows.Label)})"));
        long more = found.Sum(rows => rows.Count) - Math.Min(3, found.Length);
        return found is []
            ? null
            : "R" + string.Join(", ", named)[1..] + (more > 0 ? Invariant($" and {more} more") : "");
    }

    /// <summary>The verdict on a row, by its number.</summary>
    public Verdict Of(long row) => ends.Find(end => end.First == row)?.Verdict ?? Verdict.Data;

    /// <summary>The verdict on the rows with a label.</summary>
    public Verdict Of(int column, ReadOnlySpan<char> cell) => labels.Find(column, cell)?.Verdict ?? Verdict.Data;

    private Suspect Keep(int row)
    {
        LabelKind kind = hasTexts && !hasText[row] ? LabelKind.Blank : LabelKind.Other;
        Suspect suspect = labelOfRow[row] ?? new(null, kind, new(window));
        suspect.First = Math.Min(suspect.First, passed + row);
        suspect.Sums.Add(row, row + 1);
        if (labelOfRow[row] is null)
        {
            ends.Add(suspect);
        }

        return suspect;
    }

    /// <summary>The sums of the rows that pass a test, and are neither doubted nor singled out.</summary>
    private Tally Data(Func<Suspect, bool> test) => Tally.Of(window, Suspects
        .Where(rows => rows.Verdict < Verdict.Doubtful && (rows.Label is null || rows.Count > 1) && test(rows))
        .Select(rows => rows.Sums)
        .Prepend(rest));

    private void JudgeRepeated()
    {
        var repeated = labels.All.Where(label => label.Count > 1 && label.Kind >= LabelKind.Whole);
        foreach (Suspect label in repeated.OrderByDescending(label => label.Count).Take(SummaryRows.MostRepeatedLabels))
        {
            Tally others = Data(rows => rows != label);
            if (others.HasTotals(label.Sums, label.Kind, 1) || others.HasTotals(label.Sums, label.Kind, 2))
            {
                label.Judge(Verdict.Doubtful);
            }
        }
    }

    private void JudgeLabelled(Suspect[] tail)
    {
        Tally data = Data(_ => true);
        foreach (Suspect label in labels.All.Where(label => label.Count == 1 && label.Kind >= LabelKind.Whole))
        {
            label.Judge(data.Compare(label.Sums).For(label.Kind));
            if (tail.Contains(label))
            {
                Verdict verdict = Data(rows => rows.First < label.First).Compare(label.Sums).For(label.Kind);
                bool isAtEnd = label == tail.LastOrDefault(row => row.Sums.HasNumbers);
                label.Judge(isAtEnd || verdict == Verdict.Proved ? verdict : Verdict.Data);
                label.Judge(isAtEnd && label.Kind == LabelKind.Total ? Verdict.Possible : Verdict.Data);
            }
        }

        // Subtotals, each with a label of its own, add up the table between them.
        Suspect[] parts =
            [.. labels.All.Where(label => label.Kind >= LabelKind.Whole && label.Verdict < Verdict.Doubtful)];
        foreach (Suspect[] some in (Suspect[][])[Array.FindAll(parts, part => part.Kind == LabelKind.Total), parts])
        {
            Tally sums = Tally.Of(window, some.Select(part => part.Sums)), others = Data(rows => !some.Contains(rows));
            if (some.Length > 1 && others.Compare(sums) is { Sums: > 0, IsLarge: true, Contrary: 0 })
            {
                Array.ForEach(some, part => part.Judge(Verdict.Doubtful));
                return;
            }
        }
    }

    private void JudgeEnds(Suspect[] tail)
    {
        Suspect[] last = [.. tail.Where(row => row.Count == 1 && row.Sums.HasNumbers).TakeLast(3)];
        foreach (Suspect row in Suspects.Where(row => row.First == 0 && row.Count == 1).Union(last))
        {
            Tally others = Data(rows => rows != row && (row.First == 0 || rows.First < row.First));
            Verdict verdict = others.OfEnd(row.Sums, row.Kind);
            if (row.Verdict < Verdict.Doubtful && (row.First == 0 || row == last[^1] || verdict >= Verdict.Doubtful))
            {
                row.Judge(verdict);
            }
        }
    }

    /// <summary>From a total or a mean down, rows are no part of the table.</summary>
    private void JudgeFooter(Suspect[] tail, long? rowAfterGap)
    {
        bool isFooter = false;
        foreach (Suspect row in tail.Where(row => row.Count == 1))
        {
            bool isNamed = row.Kind == LabelKind.Statistic && row.Sums.HasNumbers;
            bool isMean = (isNamed || row.First == rowAfterGap)
                && Data(rows => rows.First < row.First).HasMeans(row.Sums);
            row.Judge(isFooter && !row.Sums.HasNumbers ? Verdict.Proved
                : isFooter || isMean ? Verdict.Doubtful
                : isNamed ? Verdict.Possible
                : Verdict.Data);
            isFooter |= isMean || row.Verdict == Verdict.Proved;
        }
    }
}
