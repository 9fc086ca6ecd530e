namespace BayesGlm.Data.Cells;

/// <summary>
/// A cell without the digits that make no difference to how its column is read. A million amounts or times have a few
/// hundred shapes.
/// </summary>
internal static class CellShape
{
    public const int Longest = 96;

    private const string FirstInexactInteger = "9007199254740992";

    public static ReadOnlySpan<char> Of(ReadOnlySpan<char> cell, Span<char> room)
    {
        cell = cell[..Math.Min(cell.Length, Longest)];
        cell.CopyTo(room);
        for (int start = 0, run = 0; cell[start..].IndexOfAnyInRange('0', '9') is >= 0 and int gap; run++)
        {
            start += gap;
            int length = cell[start..].IndexOfAnyExceptInRange('0', '9');
            length = length < 0 ? cell.Length - start : length;
            ReadOnlySpan<char> digits = cell.Slice(start, length);
            room.Slice(start, length).Fill('1');

            // A day past the twelfth is no month, 0.123 has no thousands, and a long whole number is no double.
            bool isLarge = length == 2
                ? run < 2 && digits.SequenceCompareTo("12") > 0
                : length == FirstInexactInteger.Length && digits.SequenceCompareTo(FirstInexactInteger) >= 0;
            room[start] = isLarge ? '9' : run == 0 && digits[0] == '0' ? '0' : '1';
            start += length;
        }

        if (cell is [_, .., '0'])
        {
            room[cell.Length - 1] = '0';
        }

        return room[..cell.Length];
    }
}
