using BayesGlm.Data.Cells;

namespace BayesGlm.Data.Columns;

/// <summary>A column as a data set keeps it: its values, and what is known against using them in a model.</summary>
internal sealed record StoredColumn(Variable Variable)
{
    public Variable Variable { get; } = Variable;

    public string Name => Variable.Name;

    private Variable Legible => IsIllegible ? RequireFit() : Variable;

    /// <summary>
    /// Why a model must not use the column. It waits until one tries, since most files have columns that no model uses.
    /// </summary>
    public string? Objection { get; init; }

    /// <summary>Whether the objection holds against the column's text too, since that could not be read.</summary>
    public bool IsIllegible { get; init; }

    /// <summary>
    /// Why the levels may not be the categories that a model takes them for. Declaring the column a factor settles it.
    /// </summary>
    public string? Caution { get; init; }

    /// <summary>Why the column's labels must not serve as levels: those of another batch would differ.</summary>
    public string? LevelsObjection { get; init; }

    public bool HoldsDates { get; init; }

    /// <summary>How the cells were reinterpreted, which stays true of any rows and levels made from them.</summary>
    public string[] Notes { get; init; } = [];

    /// <summary>The values as dates, which are read when first asked for.</summary>
    public DateColumn Dates => field ??= new(OwnLabels());

    /// <summary>Judges some rows afresh, since a filter may remove the cause of the objection or caution.</summary>
    [field: NonSerialized]
    public Func<FactorVariable, StoredColumn>? Reinterpret { get; init; }

    /// <summary>The labels of numbers that had a unit, or more digits than a double holds.</summary>
    public FactorVariable? ExactLabels { get; init; }

    /// <summary>Whether those are only the numbers spelt out, kept so that all batches share their levels.</summary>
    public bool HasSharedLabels { get; init; }

    /// <summary>Whether it has labels that its numbers would not give.</summary>
    public bool HasOwnLabels => ExactLabels is not null && !HasSharedLabels;

    /// <summary>Numbers that keep the text they came from as their labels, sorted by value.</summary>
    public static StoredColumn WithExactLabels(double[] numbers, FactorVariable text)
    {
        var levels = Enumerable.Range(0, numbers.Length)
            .Where(row => !text.IsMissing(row))
            .DistinctBy(row => text.Codes[row])
            .OrderBy(row => numbers[row])
            .ThenBy(row => text.Codes[row])
            .Select(text.LevelAt);
        return new(new NumericVariable(text.Name, numbers)) { ExactLabels = Factors.WithLevels(text, [.. levels]) };
    }

    public static StoredColumn FromDates(FactorVariable dates) => new(dates)
    {
        HoldsDates = true,
        Objection = $"Column {Quoted.Text(dates.Name)} holds dates or times, "
            + $"such as {Quoted.Text(dates.Levels.FirstOrDefault() ?? "")}. {DateText.WayIntoFormula(dates.Name)} "
            + "To make each date a category, use factor() in the formula or Dataset.WithFactor.",
    };

    /// <summary>A column whose values are lost. The rest of its table can still be used.</summary>
    public static StoredColumn Unreadable(string name, int rows, string objection) =>
        new(new FactorVariable(name, new int[rows], ["?"])) { Objection = objection, IsIllegible = true };

    public StoredColumn Noting(IEnumerable<string> notes) => this with { Notes = [.. Notes.Union(notes)] };

    public Variable RequireFit() => Objection is null ? Variable : throw new GlmException(Objection);

    /// <summary>The values, having checked that they are numbers or logical.</summary>
    public Variable RequireNumbers() => RequireFit() is FactorVariable { IsLogical: false } factor
        ? throw GlmException.Of(
            $"Column {Quoted.Text(Name)} holds categories ({Quoted.List(factor.Levels)}), not numbers.",
            $"Read it as text, or convert it with Dataset.WithNumbers.")
        : Variable;

    public string? Text(int row) => (ExactLabels ?? Legible) switch
    {
        var any when any.IsMissing(row) => null,
        FactorVariable factor => factor.LevelAt(row),
        _ => Factors.Label(Variable.Number(row)),
    };

    public FactorVariable Labels() => LevelsObjection is null ? OwnLabels() : throw new GlmException(LevelsObjection);

    /// <summary>The labels of these rows, whatever those of other batches are.</summary>
    public FactorVariable OwnLabels() =>
        ExactLabels ?? Legible as FactorVariable ?? Factors.FromNumbers((NumericVariable)Variable);

    public StoredColumn Take(int[] rows) =>
        Reinterpret?.Invoke(Labels().Take(rows)).Noting(Notes) ?? new(Variable.Take(rows))
        {
            Objection = Objection,
            IsIllegible = IsIllegible,
            LevelsObjection = LevelsObjection,
            Caution = Caution,
            Notes = Notes,
            ExactLabels = ExactLabels?.Take(rows),
            HasSharedLabels = HasSharedLabels,
        };
}
