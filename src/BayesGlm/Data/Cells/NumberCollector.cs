namespace BayesGlm.Data.Cells;

/// <summary>
/// Parses the cells of one column, learning its decimal mark from the first number that can be read only one way.
/// </summary>
internal sealed class NumberCollector(char? givenMark, int expectedCount)
{
    private const int MostAnswers = 12;

    // Until the mark is known, the values hold the readings with a point, and this the readings with a comma that
    // differ.
    private readonly List<(int Index, double WithComma)> alternatives = [];
    private double[] values = [];
    private char written;

    // Whatever writes 750 with no decimals would write 2,3 and not 2,300: the two together point to thousands.
    private bool hasBareHundreds;
    private bool hasTrailingZero;
    private bool hasOtherLastDigit;
    private bool mayBeLists = givenMark is null;
    private char? decimalMark = givenMark;

    /// <summary>The decimal mark, if the cells leave no doubt of it.</summary>
    public char? ProvenMark => HasLists ? null : decimalMark;

    public bool HasLists => decimalMark == ',' && mayBeLists;

    /// <summary>Whether some cells read two ways, and none has told which.</summary>
    public bool IsTwoWay => decimalMark is null && written != default;

    public bool HasTwoWayCommas => IsTwoWay && written == ',';

    /// <summary>Whether <see cref="TakeValues"/> has given cells that read two ways, as read with a point.</summary>
    public bool HasGivenUpTwoWay { get; private set; }

    public int Count { get; private set; }

    /// <summary>Whether a whole number had more digits than a double holds.</summary>
    public bool HasLongIntegers { get; private set; }

    /// <summary>
    /// Whether a cell such as 1.234 may have been read as a thousand and more because another had a decimal comma.
    /// </summary>
    public bool HasPointsAsGroups { get; private set; }

    public void AddMissing() => Append(double.NaN);

    public bool TryAdd(ReadOnlySpan<char> cell)
    {
        double value = 0;
        bool isPlain = decimalMark == '.' && NumberText.TryParsePlain(cell, '.', out value)
            && Math.Abs(value) < NumberText.FirstInexactInteger;
        if (!isPlain && !TryRead(NumberText.Narrowed(cell), out value))
        {
            return false;
        }

        Append(value);
        return true;
    }

    /// <summary>How the column reads in a file of this style. Money seldom has three decimals.</summary>
    public MarkReading Reading(NumberStyle style, bool isMoney = false)
    {
        if (!IsTwoWay)
        {
            return HasLists ? style.OfLists() : MarkReading.Sure(decimalMark ?? '.');
        }

        bool looksGrouped = isMoney || (hasBareHundreds && hasTrailingZero);
        return written == ','
            ? style.OfCommas(looksGrouped)
            : style.OfPoints(looksGrouped, isRound: !hasOtherLastDigit);
    }

    /// <summary>The mark under which these numbers are the column; null if its text matters after all.</summary>
    public char? SureMark(NumberStyle style) =>
        !HasLongIntegers && !HasPointsAsGroups && Reading(style) is { IsGuess: false, Mark: var mark } ? mark : null;

    /// <summary>The values since the last call, whose room the next ones take.</summary>
    public ReadOnlySpan<double> TakeValues()
    {
        ReadOnlySpan<double> taken = values.AsSpan(0, Count);
        HasGivenUpTwoWay |= alternatives.Count > 0;
        alternatives.Clear();
        Count = 0;
        return taken;
    }

    public double[] ToArray(char mark)
    {
        Settle(mark);
        return Count == values.Length ? values : values[..Count];
    }

    /// <summary>Whether the cell could be two answers to a question of several choices, such as 1,3.</summary>
    private static bool IsList(ReadOnlySpan<char> cell, int comma)
    {
        return Answer(cell[..comma]) is > 0 and int first
            && Answer(cell[(comma + 1)..]) is > 0 and int second
            && first != second;

        static int Answer(ReadOnlySpan<char> digits) =>
            digits is [not '0', ..]
            && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int answer)
            && answer <= MostAnswers ? answer : 0;
    }

    private bool TryRead(ReadOnlySpan<char> cell, out double value)
    {
        bool mayTell = decimalMark is null && cell.ContainsAny('.', ',');
        if (!(mayTell ? TryLearn(cell, out value) : NumberText.TryParse(cell, decimalMark ?? '.', out value)))
        {
            return false;
        }

        if (mayBeLists && cell.IndexOfAny('.', ',') is >= 0 and int mark)
        {
            mayBeLists = cell[mark] == ',' && IsList(cell, mark);
        }

        hasBareHundreds |= cell.Length == 3 && value >= 100;
        HasPointsAsGroups |= decimalMark == ',' && (written == '.' || cell.Contains('.'));
        HasLongIntegers |= Math.Abs(value) >= NumberText.FirstInexactInteger
            && !cell[1..].ContainsAnyExceptInRange('0', '9');
        return true;
    }

    private void Append(double value)
    {
        if (Count == values.Length)
        {
            int capacity = (int)Math.Clamp((2L * Count) + 1, expectedCount, Array.MaxLength);
            double[] larger = GC.AllocateUninitializedArray<double>(capacity);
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
            hasOtherLastDigit |= cell[^1] != '0';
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
        decimalMark = mark;
        if (mark == ',')
        {
            alternatives.ForEach(other => values[other.Index] = other.WithComma);
        }

        alternatives.Clear();
    }
}
