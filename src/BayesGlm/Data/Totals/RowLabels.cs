using System.Buffers;
using System.Text;

namespace BayesGlm.Data.Totals;

/// <summary>
/// What a row's label says of it. It only chooses the rows whose arithmetic is checked, and how much that must show.
/// </summary>
internal enum LabelKind
{
    Other,
    Blank,

    /// <summary>Such as Mean and SD.</summary>
    Statistic,

    /// <summary>Such as All, which also names treatments and diseases.</summary>
    Whole,
    Total,
}

/// <summary>The words that label a row of totals or other statistics.</summary>
internal static class RowLabels
{
    private const int Longest = 60;

    private static readonly string[] TotalStems =
        "total totaal totaux gesamt summe итого всего 合計 合计 総計 总计 小計 小计 합계".Split(' ');

    private static readonly string[] TotalWords =
        "sum suma summa soma somme razem ogółem celkem yhteensä toplam összesen".Split(' ');

    private static readonly string[] WholeWords =
        "all alle overall combined both ensemble tous todos tutti zusammen".Split(' ');

    private static readonly string[] StatisticWords =
        ("mean average avg median sd stdev std min minimum max maximum "
        + "mittelwert durchschnitt moyenne media promedio").Split(' ');

    private static readonly SearchValues<string> AnyStem =
        SearchValues.Create(TotalStems, StringComparison.OrdinalIgnoreCase);

    private static readonly SearchValues<string> AnyAsciiWord = SearchValues.Create(
        Array.FindAll<string>([.. TotalStems, .. TotalWords, .. WholeWords, .. StatisticWords], w => Ascii.IsValid(w)),
        StringComparison.OrdinalIgnoreCase);

    /// <summary>Two quick tests, which spare a million identifiers the rest.</summary>
    public static bool MayTell(ReadOnlySpan<char> label)
    {
        bool isCode = label.ContainsAnyInRange('0', '9') && !label.Contains(' ');
        return !isCode && label.Length <= Longest && (!Ascii.IsValid(label) || label.ContainsAny(AnyAsciiWord));
    }

    public static LabelKind KindOf(string label)
    {
        if (!MayTell(label))
        {
            return LabelKind.Other;
        }

        string[] words = label.Split([' ', ':', '.', '(', ')', '*', '_'], StringSplitOptions.RemoveEmptyEntries);
        bool Has(string[] list) =>
            list.Contains(words[0], StringComparer.OrdinalIgnoreCase)
            || list.Contains(words[^1], StringComparer.OrdinalIgnoreCase);
        if (label.AsSpan().ContainsAny(AnyStem) || Has(TotalWords))
        {
            return LabelKind.Total;
        }

        if (Has(StatisticWords))
        {
            return LabelKind.Statistic;
        }

        return Has(WholeWords) ? LabelKind.Whole : LabelKind.Other;
    }
}
