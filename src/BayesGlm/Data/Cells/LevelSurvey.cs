namespace BayesGlm.Data.Cells;

/// <summary>The levels that a column of text uses, in order of appearance.</summary>
internal sealed class LevelSurvey
{
    /// <summary>Enough levels to judge a pattern by, in a column that may have millions.</summary>
    private const int MostSampled = 1_000;

    private readonly long[] counts;
    private readonly List<int> firstRows;

    public LevelSurvey(FactorVariable text)
    {
        Text = text;
        counts = new long[text.Levels.Length];
        firstRows = new(counts.Length);
        for (int row = 0; row < text.Length; row++)
        {
            if (text.Codes[row] is >= 0 and int code)
            {
                if (counts[code] == 0)
                {
                    firstRows.Add(row);
                }

                counts[code] += text.RowCounts?[row] ?? 1;
            }
        }

        Sample = [.. InOrder().Take(MostSampled)];
    }

    public FactorVariable Text { get; }

    /// <summary>The first levels. Identifiers fail every test on these, and so are never listed in full.</summary>
    public Level[] Sample { get; }

    public Level[] Levels => field ??= [.. InOrder()];

    public string Subject => $"Column {Quoted.Text(Text.Name)}";

    /// <summary>
    /// A few doses such as "10 mg", each used often, are categories; measurements that mostly differ are not.
    /// </summary>
    public bool MostlyDiffer => Sample.Length > 20 || (Sample.Length > 3 && 2 * Sample.Length > RowCount(Sample));

    public static long RowCount(IEnumerable<Level> some) => some.Sum(level => level.Count);

    public bool MostRows(Func<string, bool> test) =>
        2L * RowCount(Sample.Where(level => test(level.Text))) > RowCount(Sample);

    /// <summary>A value for each row, from one for each of <see cref="Levels"/>.</summary>
    public T[] ByRow<T>(IEnumerable<T> byLevel, T missing)
    {
        var byCode = new T[Text.Levels.Length];
        foreach (var (level, value) in Levels.Zip(byLevel))
        {
            byCode[level.Code] = value;
        }

        return Array.ConvertAll(Text.Codes, code => code < 0 ? missing : byCode[code]);
    }

    public IEnumerable<Level> InOrder() =>
        firstRows.Select(row => new Level(Text.LevelAt(row), Text.Codes[row], row, counts[Text.Codes[row]]));
}

/// <summary>A level, where it first appears and how many rows have it.</summary>
internal readonly record struct Level(string Text, int Code, int FirstRow, long Count)
{
    public bool Has(char mark) => NumberText.Narrowed(Text).Contains(mark);

    public bool Reads(char decimalMark) => NumberText.TryParse(Text, decimalMark, out _);

    public override string ToString() => $"{Quoted.Text(Text)} in {Quoted.Row(FirstRow)}";
}
