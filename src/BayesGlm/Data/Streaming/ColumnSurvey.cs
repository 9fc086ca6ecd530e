namespace BayesGlm.Data.Streaming;

/// <summary>What the values of a column are, as their source has typed them.</summary>
internal enum ColumnKind
{
    /// <summary>Every value so far is missing, which suits any kind.</summary>
    Unknown,
    Numbers,
    Logical,
    Categories,
}

/// <summary>What some partitions have shown of a column: enough to type it as one table of their rows would.</summary>
internal sealed record ColumnSurvey(string Name)
{
    private const int MostNotes = 20;

    public ColumnKind Kind { get; init; }

    /// <summary>The batch or file that first showed the kind.</summary>
    public string? Witness { get; init; }

    /// <summary>The different cells; null if the column is spooled as numbers.</summary>
    public Cell[]? Cells { get; init; }

    /// <summary>Whether only some partitions have spooled it as cells, so that the others must follow.</summary>
    public bool IsUneven { get; init; }

    /// <summary>The levels, unless they are just the cells in ordinal order.</summary>
    public string[]? Levels { get; init; }

    public string? Objection { get; init; }

    public bool IsIllegible { get; init; }

    public string? Caution { get; init; }

    public string[] Notes { get; init; } = [];

    /// <summary>Every batch or file may bring notes, and more than a few would go unread.</summary>
    public static T[] FewOf<T>(T[] earlier, IEnumerable<T> later) =>
        earlier.Length >= MostNotes ? earlier : [.. earlier.Union(later).Take(MostNotes)];

    /// <summary>The survey of these rows and of later ones, which start at the given row.</summary>
    public ColumnSurvey Then(ColumnSurvey later, long start)
    {
        bool areKnown = Kind != ColumnKind.Unknown && later.Kind != ColumnKind.Unknown;
        if (areKnown && Kind != later.Kind && !IsIllegible && !later.IsIllegible)
        {
            throw GlmException.Of(
                $"Column {Quoted.Text(Name)} holds {Word(Kind)} in {Witness},",
                $"but {Word(later.Kind)} in {later.Witness}. Give it one type throughout.");
        }

        ColumnSurvey typed = Kind == ColumnKind.Unknown ? later : this;
        return typed with
        {
            Cells = Cells is null && later.Cells is null ? null : CellTally.Join(Cells ?? [], later.Cells ?? [], start),
            IsUneven = IsUneven || later.IsUneven || (Cells is null) != (later.Cells is null),
            Objection = later.IsIllegible && !IsIllegible ? later.Objection : Objection ?? later.Objection,
            IsIllegible = IsIllegible || later.IsIllegible,
            Caution = Caution ?? later.Caution,
            Notes = FewOf(Notes, later.Notes),
        };
    }

    private static string Word(ColumnKind kind) => kind switch
    {
        ColumnKind.Numbers => "numbers",
        ColumnKind.Logical => "logical values",
        _ => "categories",
    };
}
