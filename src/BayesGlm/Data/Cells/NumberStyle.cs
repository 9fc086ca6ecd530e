namespace BayesGlm.Data.Cells;

/// <summary>
/// What a file says about its decimal mark: by its separator, and by the columns that can be read only one way.
/// </summary>
internal sealed record NumberStyle(char? GivenMark, char? Separator = null)
{
    public bool ShowsPoint { get; init; }

    public bool ShowsComma { get; init; }

    /// <summary>Whether a column has only numbers such as 52,000, so that commas may group thousands.</summary>
    public bool HasTwoWayCommas { get; init; }

    /// <summary>
    /// Whether a column has only commas such as that of 1,2, which are too little to settle another column's commas.
    /// </summary>
    public bool HasLists { get; init; }

    /// <summary>The marks of the files that show one mark and not the other.</summary>
    public string ShownMarks { get; init; } = "";

    /// <summary>The same, and the marks that usually go with the separators of the other files.</summary>
    public string LikelyMarks { get; init; } = "";

    /// <summary>Whether files write their numbers in different ways, so that one is no witness for another.</summary>
    public bool FilesDiffer => GivenMark is null && (Separator is null ? LikelyMarks : ShownMarks).Length > 1;

    // Spreadsheets write semicolons where the comma is the decimal mark, but so do some programs that write points.
    private bool HasSemicolons => Separator == ';';

    /// <summary>The style of a file with these columns, of which those that are not numbers are null.</summary>
    public static NumberStyle Of(char? mark, char separator, NumberCollector?[] columns)
    {
        bool point = columns.Any(numbers => numbers?.ProvenMark == '.');
        bool comma = columns.Any(numbers => numbers?.ProvenMark == ',');
        string shown = point == comma ? "" : point ? "." : ",";
        return new(mark, separator)
        {
            ShowsPoint = point,
            ShowsComma = comma,
            HasLists = columns.Any(numbers => numbers?.HasLists == true),
            HasTwoWayCommas = columns.Any(numbers => numbers?.HasTwoWayCommas == true),
            ShownMarks = shown,
            LikelyMarks = shown != "" ? shown : separator == ';' ? "," : ".",
        };
    }

    /// <summary>What this file and another say together.</summary>
    public NumberStyle And(NumberStyle other) => new(GivenMark, Separator == other.Separator ? Separator : null)
    {
        ShowsPoint = ShowsPoint || other.ShowsPoint,
        ShowsComma = ShowsComma || other.ShowsComma,
        HasLists = HasLists || other.HasLists,
        HasTwoWayCommas = HasTwoWayCommas || other.HasTwoWayCommas,
        ShownMarks = string.Concat(ShownMarks.Union(other.ShownMarks)),
        LikelyMarks = string.Concat(LikelyMarks.Union(other.LikelyMarks)),
    };

    /// <summary>How to read a column such as 1,2 and 2,4, whose cells may be decimals or lists of answers.</summary>
    public MarkReading OfLists()
    {
        if (ShowsComma || HasSemicolons)
        {
            return MarkReading.Sure(',');
        }

        return ShowsPoint || HasTwoWayCommas ? MarkReading.Unknown : new(',', IsGuess: Separator == ',');
    }

    /// <summary>
    /// How to read a column whose marks are all like that of 12,500. Witnesses that disagree leave it unknown.
    /// </summary>
    public MarkReading OfCommas(bool looksGrouped) => (ShowsPoint, ShowsComma) switch
    {
        (true, true) => MarkReading.Unknown,
        (false, true) when HasSemicolons => MarkReading.Sure(','),
        (false, true) => looksGrouped ? MarkReading.Unknown : new(',', IsGuess: Separator == ','),
        _ when looksGrouped => new('.', IsGuess: HasSemicolons),
        (true, false) => HasSemicolons ? MarkReading.Unknown : new('.', IsGuess: Separator != ','),
        _ => HasSemicolons ? MarkReading.Sure(',') : MarkReading.Unknown,
    };

    /// <summary>
    /// How to read a column whose marks are all like that of 1.234. Last digits that are all 0 hint at round thousands.
    /// </summary>
    public MarkReading OfPoints(bool looksGrouped, bool isRound) => (ShowsPoint, ShowsComma || HasLists) switch
    {
        (true, _) when HasSemicolons => ShowsComma || looksGrouped ? MarkReading.Unknown : new('.', IsGuess: isRound),
        (true, _) => MarkReading.Sure('.'),
        (false, true) => Separator == ',' ? MarkReading.Unknown : new(',', IsGuess: !HasSemicolons),
        _ when HasSemicolons => looksGrouped ? MarkReading.Sure(',') : MarkReading.Unknown,
        _ => looksGrouped ? MarkReading.Unknown : new('.', IsGuess: isRound && Separator == '\t'),
    };
}

/// <summary>
/// A column's decimal mark, or null if two readings remain. A guess rests on one witness, and is noted.
/// </summary>
internal readonly record struct MarkReading(char? Mark, bool IsGuess)
{
    public static MarkReading Unknown => default;

    public static MarkReading Sure(char mark) => new(mark, IsGuess: false);
}
