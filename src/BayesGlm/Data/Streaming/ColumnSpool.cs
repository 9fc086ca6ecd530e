using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Streaming;

/// <summary>
/// Writes one column of a partition to the temporary file: as numbers while it can, and otherwise as cells, whose
/// meaning waits until the whole source is known.
/// </summary>
internal sealed class ColumnSpool
{
    private readonly ArrayFile file;
    private readonly int batchRows;
    private LevelOrder? order;

    public ColumnSpool(string name, ArrayFile file, int batchRows, bool listsAll)
    {
        (this.file, this.batchRows) = (file, batchRows);
        Known = new(name) { ListsAll = listsAll };
        Numbers = new(file, batchRows);
        if (listsAll)
        {
            StartAsCells();
        }
    }

    public string Name => Known.Name;

    /// <summary>What is known of the column, but for its cells.</summary>
    public ColumnSurvey Known { get; set; }

    /// <summary>Null once the column is spooled as cells.</summary>
    public SpooledArray<double>? Numbers { get; private set; }

    public SpooledCells? Cells { get; private set; }

    /// <summary>Forgets any rows so far.</summary>
    public SpooledCells StartAsCells()
    {
        Numbers?.Finish();
        Numbers = null;
        return Cells = new(Name, Known.ListsAll, file, batchRows);
    }

    /// <summary>Adds rows that their source has typed, and that messages call by the given title.</summary>
    public void Add(StoredColumn column, ColumnKind kind, string title, Execution execution)
    {
        ColumnSurvey batch = new(Name)
        {
            Kind = kind,
            Witness = title,
            ListsAll = Known.ListsAll,
            Objection = column.Objection,
            IsIllegible = column.IsIllegible,
            Caution = column.Caution,
            Notes = column.Notes,
        };
        Known = Known.Then(batch, start: 0);
        if (Numbers is not null && column is { Variable: NumericVariable numbers, ExactLabels: null })
        {
            Numbers.Add(numbers.Values);
        }
        else if (Numbers is not null && kind == ColumnKind.Unknown)
        {
            Numbers.Add(column.Variable.ToNumbers());
        }
        else
        {
            TurnToCells(execution);
            AddCells(column.Variable as FactorVariable ?? column.OwnLabels(), column.Variable as NumericVariable);
        }

        if (kind == ColumnKind.Categories && !Cells!.IsPartial)
        {
            (order ??= new()).Add((FactorVariable)column.Variable);
        }
    }

    /// <summary>Makes cells of the numbers spooled so far.</summary>
    public void TurnToCells(Execution execution)
    {
        if (Numbers is not { } spooled)
        {
            return;
        }

        StartAsCells();
        for (int batch = 0; batch < spooled.BatchCount; batch++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            var numbers = new NumericVariable(Name, spooled.Read(batch));
            AddCells(Factors.FromNumbers(numbers), numbers);
        }
    }

    public ColumnSurvey Finish()
    {
        Numbers?.Finish();
        Cells?.Finish();
        Cell[]? cells = Cells?.Listed();
        string[]? levels = Cells is { IsPartial: false } ? order?.Levels(cells!.Length) : null;
        return Known with { Cells = cells, Levels = levels };
    }

    private void AddCells(FactorVariable labels, NumericVariable? numbers)
    {
        for (int row = 0; row < labels.Length; row++)
        {
            if (labels.IsMissing(row))
            {
                Cells!.AddMissing();
            }
            else
            {
                Cells!.Add(labels.LevelAt(row), numbers?.Values[row] ?? 0);
            }
        }
    }
}
