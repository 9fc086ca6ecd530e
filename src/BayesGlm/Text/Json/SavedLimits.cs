namespace BayesGlm.Text.Json;

/// <summary>
/// How large a saved file may be. Loading stops there, so that no stream can take all memory, and so does saving.
/// </summary>
internal static class SavedLimits
{
    public const long MostBytes = 1L << 30;

    /// <summary>Numbers in lists. Only a file of nearly all NaN or 0 could hold so many within its bytes.</summary>
    public const int MostNumbers = 150_000_000;

    /// <summary>Objects, lists, texts and whatever else stands outside a list of numbers.</summary>
    public const int MostValues = 5_000_000;

    /// <summary>The bytes of one text, or of blank space.</summary>
    public const int MostTokenBytes = 1 << 26;

    /// <summary>Those of one text. Escaped, a character takes up to six bytes.</summary>
    public const int MostCharacters = 10_000_000;

    /// <summary>The size is estimated from a sample, so it is held a little below what can be loaded.</summary>
    private const long MostEstimatedBytes = 1_000_000_000;

    private const int SampledNumbers = 20_000;

    public static void RequireRoomFor(SavedNode root)
    {
        SavedNode[] values = [.. root.AndDescendants()];
        ArraySegment<double>[] lists = [.. values.OfType<SavedNode.Numbers>().Select(list => list.Values)];
        long numbers = lists.Sum(list => (long)list.Count);
        if (values.Length > MostValues)
        {
            throw TooLarge($"it has more than {MostValues:N0} names and levels");
        }

        if (numbers > MostNumbers)
        {
            throw TooLarge($"it has more than {MostNumbers:N0} numbers");
        }

        double bytes = SavedPrinter.BytesWithoutNumbers(root) + (numbers * MeanBytes(lists, numbers));
        if (bytes > MostEstimatedBytes)
        {
            throw TooLarge($"its file would take {bytes / 1e9:F2} GB, and the limit is 1 GB");
        }
    }

    /// <summary>
    /// The mean length of a number in the file, from a sample at uneven steps, which no pattern in a matrix can follow.
    /// </summary>
    private static double MeanBytes(ArraySegment<double>[] lists, long numbers)
    {
        var steps = new Random(1);
        long longestStep = 1 + (2 * numbers / SampledNumbers);
        long position = 0, bytes = 0, sampled = 0;
        foreach (ArraySegment<double> list in lists)
        {
            for (; position < list.Count; position += 1 + steps.NextInt64(longestStep))
            {
                bytes += SavedPrinter.BytesInList(list[(int)position]);
                sampled++;
            }

            position -= list.Count;
        }

        return (double)bytes / Math.Max(sampled, 1);
    }

    private static GlmException TooLarge(FormattableString cause) => GlmException.Of(
        $"This result is too large to save: {Invariant(cause)}.",
        $"Use fewer draws, save a fit's WithoutCovariance(), or save an empirical Bayes fit's WithoutRows().");
}
