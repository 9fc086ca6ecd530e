using BayesGlm.Data.Cells;
using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Streaming;

/// <summary>What the values of a column are, as far as their source has typed them.</summary>
internal enum ColumnKind
{
    /// <summary>Every value so far is missing, which suits any kind, or the source is delimited text.</summary>
    Unknown,
    Numbers,
    Logical,

    /// <summary>A factor, whose levels are in an order that counts.</summary>
    Categories,

    /// <summary>Declared to be text, and yet to be checked for numbers, dates and misspellings.</summary>
    Text,
    Dates,
}

/// <summary>How the cells of a column of delimited text are to be interpreted.</summary>
internal sealed record TextStyle(NumberStyle Numbers, string[] MissingValues, bool IsText, bool IsLegacy)
{
    /// <summary>The decimal marks that files' own cells have proved.</summary>
    public string ProvedMarks { get; init; } = "";

    /// <summary>The decimal marks under which files have read cells that read two ways.</summary>
    public string AssumedMarks { get; init; } = "";

    /// <summary>The first marker of a missing number that only some programs write.</summary>
    public string? SpecialMarker { get; init; }

    /// <summary>Whether one file has assumed a mark that another, written in the same way, contradicts.</summary>
    public bool IsContradicted =>
        !Numbers.FilesDiffer && AssumedMarks != "" && AssumedMarks.Union(ProvedMarks).Count() > 1;

    public TextStyle And(TextStyle other) => this with
    {
        Numbers = Numbers.And(other.Numbers),
        SpecialMarker = SpecialMarker ?? other.SpecialMarker,
        IsLegacy = IsLegacy || other.IsLegacy,
        ProvedMarks = string.Concat(ProvedMarks.Union(other.ProvedMarks)),
        AssumedMarks = string.Concat(AssumedMarks.Union(other.AssumedMarks)),
    };
}

/// <summary>What some partitions have shown of a column: enough to type it as one table of their rows would.</summary>
internal sealed record ColumnSurvey(string Name)
{
    private const int MostNotes = 20;

    public ColumnKind Kind { get; init; }

    /// <summary>The batch or file that first showed the kind.</summary>
    public string? Witness { get; init; }

    /// <summary>Null unless the source is delimited text.</summary>
    public TextStyle? Style { get; init; }

    /// <summary>The different cells; null if the column is spooled as numbers.</summary>
    public Cell[]? Cells { get; init; }

    /// <summary>Whether every different cell must be listed, however many there are.</summary>
    public bool ListsAll { get; init; }

    /// <summary>Whether only some partitions have spooled it as cells, or their numbers disagree.</summary>
    public bool IsUneven { get; init; }

    /// <summary>The levels, unless they are just the cells in ordinal order.</summary>
    public string[]? Levels { get; init; }

    public string? Objection { get; init; }

    public bool IsIllegible { get; init; }

    public string? Caution { get; init; }

    public string[] Notes { get; init; } = [];

    public static ColumnKind KindOf(StoredColumn column) => column.Variable switch
    {
        NumericVariable numbers when Array.TrueForAll(numbers.Values, double.IsNaN) => ColumnKind.Unknown,
        NumericVariable => ColumnKind.Numbers,
        FactorVariable { Levels: [] } => ColumnKind.Unknown,
        FactorVariable { IsLogical: true } => ColumnKind.Logical,
        _ => ColumnKind.Categories,
    };

    /// <summary>Every batch or file may bring notes, and more than a few would go unread.</summary>
    public static T[] FewOf<T>(T[] earlier, IEnumerable<T> later) =>
        earlier.Length >= MostNotes ? earlier : [.. earlier.Union(later).Take(MostNotes)];

    /// <summary>The survey of these rows and of later ones, which start at the given row.</summary>
    public ColumnSurvey Then(ColumnSurvey later, long start)
    {
        bool areKnown = Kind != ColumnKind.Unknown && later.Kind != ColumnKind.Unknown;
        string? objection = later.IsIllegible && !IsIllegible ? later.Objection : Objection ?? later.Objection;
        bool differ = areKnown && Kind != later.Kind;
        if (differ && objection is null)
        {
            throw GlmException.Of(
                $"Column {Quoted.Text(Name)} holds {Word(Kind)} in {Witness},",
                $"but {Word(later.Kind)} in {later.Witness}. Give it one type throughout.");
        }

        TextStyle? style = Style?.And(later.Style!);
        bool areNumbers = Cells is null && later.Cells is null;
        ColumnSurvey typed = Kind == ColumnKind.Unknown ? later : this;
        return typed with
        {
            Kind = differ ? ColumnKind.Text : typed.Kind,
            Style = style,
            Cells = areNumbers ? null : CellTally.Join(Name, ListsAll, Cells ?? [], later.Cells ?? [], start),
            IsUneven = areNumbers ? style?.IsContradicted == true : IsUneven || Cells is null || later.Cells is null,
            Objection = objection,
            IsIllegible = IsIllegible || later.IsIllegible,
            Caution = Caution ?? later.Caution,
            Notes = FewOf(Notes, later.Notes),
        };
    }

    private static string Word(ColumnKind kind) => kind switch
    {
        ColumnKind.Numbers => "numbers",
        ColumnKind.Logical => "logical values",
        ColumnKind.Text => "text",
        ColumnKind.Dates => "dates",
        _ => "categories",
    };
}
