namespace BayesGlm.Data.Csv;

/// <summary>Parses the cells of one column, learning its decimal mark from the first number that can be read only one way.</summary>
internal sealed class NumberCollector(char? givenMark, int expectedCount)
{
    // Until the mark is known, the values hold the readings with a point, and this the readings with a comma that differ.
    private readonly List<(int Index, double WithComma)> alternatives = [];
    private double[] values = [];
    private char written;

    // Whatever writes 750 with no decimals would write 2,3 and not 2,300: the two together point to thousands.
    private bool hasBareHundreds;
    private bool hasTrailingZero;

    public char? DecimalMark { get; private set; } = givenMark;

    public int Count { get; private set; }

    public bool HasNumbers { get; private set; }

    /// <summary>Whether a whole number had more digits than a double holds.</summary>
    public bool HasLongIntegers { get; private set; }

    /// <summary>Whether a cell such as 1.234 may have been read as a thousand and more because another had a decimal comma.</summary>
    public bool HasPointsAsGroups { get; private set; }

    public void AddMissing() => Append(double.NaN);

    public bool TryAdd(ReadOnlySpan<char> cell)
    {
        cell = NumberText.Narrowed(cell);
        double value;
        if (DecimalMark is null && cell.ContainsAny('.', ',') ? !TryLearn(cell, out value) : !NumberText.TryParse(cell, DecimalMark ?? '.', out value))
        {
            return false;
        }

        HasNumbers = true;
        hasBareHundreds |= cell.Length == 3 && value >= 100;
        HasPointsAsGroups |= DecimalMark == ',' && (written == '.' || cell.Contains('.'));
        HasLongIntegers |= Math.Abs(value) >= StoredColumn.FirstInexactInteger && !cell[1..].ContainsAnyExceptInRange('0', '9');
        Append(value);
        return true;
    }

    /// <summary>The numbers, or null if they read two ways and the file does not tell which.</summary>
    public double[]? ToArray(NumberStyle style)
    {
        if (alternatives.Count > 0)
        {
            if (style.DecimalMark(written, looksGrouped: hasBareHundreds && hasTrailingZero) is not { } mark)
            {
                return null;
            }

            Settle(mark);
        }

        return Count == values.Length ? values : values[..Count];
    }

    private void Append(double value)
    {
        if (Count == values.Length)
        {
            double[] larger = GC.AllocateUninitializedArray<double>((int)Math.Clamp(2L * Count + 1, expectedCount, Array.MaxLength));
            values.CopyTo(larger, 0);
            values = larger;
        }

        values[Count++] = value;
    }

    private bool TryLearn(ReadOnlySpan<char> cell, out double value)
    {
        bool readsWithPoint = NumberText.TryParse(cell, '.', out double withPoint);
        bool readsWithComma = NumberText.TryParse(cell, ',', out double withComma);
        value = readsWithPoint ? withPoint : withComma;
        if (readsWithPoint && readsWithComma)
        {
            alternatives.Add((Count, withComma));
            hasTrailingZero |= cell[^1] == '0';
            written = written == ',' || cell.Contains(',') ? ',' : '.';
        }
        else if (readsWithPoint || readsWithComma)
        {
            Settle(readsWithPoint ? '.' : ',');
        }

        return readsWithPoint || readsWithComma;
    }

    private void Settle(char mark)
    {
        DecimalMark = mark;
        if (mark == ',')
        {
            alternatives.ForEach(other => values[other.Index] = other.WithComma);
        }

        alternatives.Clear();
    }
}
