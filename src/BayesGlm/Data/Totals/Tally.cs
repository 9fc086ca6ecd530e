using System.Runtime.InteropServices;

namespace BayesGlm.Data.Totals;

/// <summary>How sure it is that a row only sums up others.</summary>
internal enum Verdict
{
    Data,

    /// <summary>Probably data: it is kept, with a warning.</summary>
    Possible,

    /// <summary>Probably a total: it is kept, and a model refuses it.</summary>
    Doubtful,
    Proved,
}

/// <summary>The sums and ranges of the numeric columns over some rows, against which another row is judged.</summary>
internal sealed class Tally(double[][] columns)
{
    /// <summary>Printed parts are rounded, and their total is not made from them.</summary>
    public const double Rounding = 1e-3;

    /// <summary>Smaller totals come about by chance among counts.</summary>
    private const double LeastTelling = 10;

    private readonly Part[] parts = new Part[columns.Length];

    public long RowCount { get; private set; }

    public bool HasNumbers => parts.Any(part => part.Count > 0);

    public static Tally Of(double[][] columns, IEnumerable<int> rows)
    {
        var tally = new Tally(columns);
        foreach (int row in rows)
        {
            tally.RowCount++;
            for (int column = 0; column < columns.Length; column++)
            {
                tally.parts[column].Add(columns[column][row]);
            }
        }

        return tally;
    }

    /// <summary>The tally of the rows of several.</summary>
    public static Tally Of(double[][] columns, IEnumerable<Tally> tallies)
    {
        var whole = new Tally(columns);
        foreach (Tally tally in tallies)
        {
            whole.RowCount += tally.RowCount;
            for (int column = 0; column < columns.Length; column++)
            {
                whole.parts[column].Add(tally.parts[column]);
            }
        }

        return whole;
    }

    /// <summary>Adds the rows from one up to another, as the columns now have them.</summary>
    public void Add(int start, int end)
    {
        RowCount += end - start;
        for (int column = 0; column < columns.Length && end > start; column++)
        {
            parts[column].Add(columns[column].AsSpan(start..end));
        }
    }

    /// <summary>Whether some rows with one label add up to these, or to a multiple of them.</summary>
    public bool HasTotals(Tally totals, LabelKind label, double multiple) =>
        Compare(totals, multiple, mustBeExact: true) is { Sums: > 0, IsLarge: true } found
        && (label == LabelKind.Total || (found.Contrary == 0 && RowCount > totals.RowCount));

    /// <summary>Whether all of a row's numbers are the means of these.</summary>
    public bool HasMeans(Tally row) => row.HasNumbers && parts.Zip(row.parts).All(pair =>
        pair.Second.Count == 0 || TableStatistics.RoundsTo(pair.First.Sum / pair.First.Count, pair.Second.Sum));

    /// <summary>The verdict on a row that stands above or below these. Subtotals among them double their sum.</summary>
    public Verdict OfEnd(Tally row, LabelKind label) =>
        RowCount > 4 && Compare(row, multiple: 0.5, mustBeExact: true) is { Sums: > 1, IsLarge: true, IsClean: true }
            ? Verdict.Doubtful
            : Compare(row, mustBeExact: label < LabelKind.Whole).For(label);

    /// <summary>
    /// Compares the sums of other rows with these, or with twice these where subtotals have counted them again.
    /// </summary>
    public Evidence Compare(Tally totals, double multiple = 1, bool mustBeExact = false)
    {
        Evidence found = default;
        var filled = parts.Zip(totals.parts).Where(pair => pair.First.Count > 0 && pair.Second.Count > 0);
        foreach (var (part, total) in filled)
        {
            double value = total.Sum;
            double mean = value / total.Count;
            double tolerance = mustBeExact && double.IsInteger(value) ? 0.5 : Rounding * Math.Abs(value);
            bool isSum = Math.Abs(value - (multiple * part.Sum)) < tolerance;
            if (part.IsNumbering && total.Count == 1 && value == part.Maximum + 1)
            {
                found.Trivial += isSum ? 1 : 0;
                found.IsNumbered = true;
            }
            else if (isSum && part.NonZero > 1 && Math.Abs(value) > Math.Max(part.Maximum, -part.Minimum))
            {
                found.Sums++;
                found.Terms = Math.Max(found.Terms, part.NonZero);
                found.IsLarge |= Math.Abs(value) >= LeastTelling;
            }
            else if (isSum)
            {
                found.Trivial++;
                found.Signed += part.NonZero > 1 ? 1 : 0;
            }
            else if (mean < part.Minimum || mean > part.Maximum)
            {
                found.Contrary++;
            }
            else if (double.IsInteger(value) && Math.Abs(mean - (part.Sum / part.Count)) > 0.5)
            {
                found.Unexplained++;
            }
        }

        return found;
    }

    /// <summary>The evidence that one row is the total of these.</summary>
    public Evidence Compare(int row, double multiple = 1, bool mustBeExact = false) =>
        Compare(Of(columns, [row]), multiple, mustBeExact);

    private struct Part
    {
        public double Sum, Minimum, Maximum;
        public long Count, NonZero;
        private bool skips;

        /// <summary>Whether the values are 1, 2, 3 and so on, whose next is their sum by chance.</summary>
        public readonly bool IsNumbering => !skips && Count > 1;

        public void Add(Part later)
        {
            if (later.Count > 0)
            {
                skips |= later.skips || (Count > 0 && later.Minimum != Maximum + 1 && later.Maximum != Minimum - 1);
                Minimum = Count == 0 ? later.Minimum : Math.Min(Minimum, later.Minimum);
                Maximum = Count == 0 ? later.Maximum : Math.Max(Maximum, later.Maximum);
                (Sum, Count, NonZero) = (Sum + later.Sum, Count + later.Count, NonZero + later.NonZero);
            }
        }

        public void Add(ReadOnlySpan<double> values)
        {
            if (skips && TensorPrimitives.Sum(values) is var sum && double.IsFinite(sum))
            {
                Add(new Part
                {
                    Sum = sum,
                    Minimum = TensorPrimitives.Min(values),
                    Maximum = TensorPrimitives.Max(values),
                    Count = values.Length,
                    NonZero = values.Length - MemoryMarshal.Cast<double, long>(values).Count(0),
                });
                return;
            }

            foreach (double value in values)
            {
                Add(value);
            }
        }

        public void Add(double value)
        {
            if (double.IsFinite(value))
            {
                skips |= Count > 0 && value != Maximum + 1;
                (Minimum, Maximum) = Count == 0 ? (value, value) : (Math.Min(Minimum, value), Math.Max(Maximum, value));
                Sum += value;
                Count++;
                NonZero += value == 0 ? 0 : 1;
            }
        }
    }
}

/// <summary>How many columns of a row speak for its being a total, and how many against.</summary>
internal struct Evidence
{
    /// <summary>Columns where it is the sum of several numbers, and larger than each.</summary>
    public int Sums;

    /// <summary>
    /// Columns where it is a sum that chance often gives: of one number, of 1 and 2, or of numbers that cancel.
    /// </summary>
    public int Trivial;

    /// <summary>Those of them whose numbers cancel.</summary>
    public int Signed;

    /// <summary>Columns where it lies among the others, but is a whole number that is not their mean.</summary>
    public int Unexplained;

    /// <summary>Columns where it is no sum, and cannot be an average.</summary>
    public int Contrary;

    /// <summary>The most numbers in any of the sums.</summary>
    public long Terms;

    public bool IsLarge;

    /// <summary>Whether it has the next number in a column that numbers the rows, as a row of data would.</summary>
    public bool IsNumbered;

    /// <summary>Whether it adds up, and nothing else needs explaining.</summary>
    public readonly bool IsClean => Sums + Trivial > 0 && Unexplained + Contrary == 0;

    private readonly bool IsStrong => Sums > 1 || Terms > 2;

    /// <summary>The less that a label says, the more the arithmetic must show.</summary>
    public readonly Verdict For(LabelKind label) => label switch
    {
        LabelKind.Total when IsStrong || IsClean || (Sums + Signed > 0 && Contrary == 0) => Verdict.Proved,
        LabelKind.Whole when Sums > 0 && Contrary == 0 && (IsStrong || (IsClean && !IsNumbered)) => Verdict.Proved,
        LabelKind.Total or LabelKind.Whole when Sums > 0 || IsClean => Verdict.Possible,
        LabelKind.Blank when IsLarge && Contrary == 0 && IsStrong => Verdict.Proved,
        LabelKind.Blank when IsLarge && IsClean => Verdict.Possible,
        _ when !IsLarge || Contrary > 0 => Verdict.Data,
        _ when (Sums > 1 && Terms > 2) || Sums > 2 => Verdict.Doubtful,
        _ => Terms > 3 || (Terms > 2 && IsClean) ? Verdict.Possible : Verdict.Data,
    };
}
