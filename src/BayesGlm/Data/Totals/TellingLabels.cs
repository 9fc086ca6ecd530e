namespace BayesGlm.Data.Totals;

/// <summary>One row, or all those with one label, that may be totals.</summary>
internal sealed class Suspect(string? label, LabelKind kind, Tally sums)
{
    public string? Label => label;

    public LabelKind Kind => kind;

    public Tally Sums => sums;

    public long Count => sums.RowCount;

    public long First { get; set; } = long.MaxValue;

    public Verdict Verdict { get; private set; }

    public void Judge(Verdict verdict) => Verdict = verdict > Verdict ? verdict : Verdict;
}

/// <summary>The labels such as Total and Mean that a table has shown, of which only so many are told apart.</summary>
internal sealed class TellingLabels(double[][] numbers)
{
    private readonly int most = Math.Clamp((1 << 17) / Math.Max(1, numbers.Length), 16, 1_000);
    private readonly Dictionary<string, Suspect?>?[] known = new Dictionary<string, Suspect?>?[numbers.Length];
    private readonly Dictionary<LabelKind, Suspect> overflow = [];
    private readonly List<Suspect> labels = [];

    public IEnumerable<Suspect> All => labels.Where(label => label.Count > 0);

    /// <summary>Null if the cell says nothing of its row.</summary>
    public Suspect? Find(int column, ReadOnlySpan<char> cell)
    {
        if (!RowLabels.MayTell(cell))
        {
            return null;
        }

        var seen = known[column] ??= new(StringComparer.Ordinal);
        if (seen.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out Suspect? label))
        {
            return label;
        }

        string text = cell.ToString();
        LabelKind kind = RowLabels.KindOf(text);
        if (kind == LabelKind.Other)
        {
            return seen.Count < most ? seen[text] = null : null;
        }

        if (labels.Count >= most && overflow.TryGetValue(kind, out label))
        {
            return label;
        }

        label = new(text, kind, new(numbers));
        if (labels.Count >= most)
        {
            overflow[kind] = label;
        }

        labels.Add(label);
        return seen[text] = label;
    }
}
