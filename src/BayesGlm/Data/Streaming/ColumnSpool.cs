using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Streaming;

/// <summary>
/// Writes one column of a partition to the temporary file: as numbers while it can, and otherwise as codes of its
/// different cells, whose meaning waits until the whole source is known.
/// </summary>
internal sealed class ColumnSpool(string name, ArrayFile file, int batchRows, bool isLabelled)
{
    private readonly LevelOrder order = new();
    private ColumnSurvey survey = new(name);

    public string Name => name;

    /// <summary>Null once the column is spooled as cells.</summary>
    public SpooledArray<double>? Numbers { get; private set; } = isLabelled ? null : new(file, batchRows);

    public SpooledArray<int> Codes { get; } = new(file, batchRows);

    public CellTally Cells { get; } = new();

    public ColumnSurvey Survey() => survey with
    {
        Cells = Numbers is null ? Cells.ToArray() : null,
        Levels = survey.Kind == ColumnKind.Categories ? order.Levels(Cells.Count) : null,
    };

    /// <summary>Adds the rows of a batch that has typed them, and that messages call by the given title.</summary>
    public void Add(StoredColumn column, string title, Execution execution)
    {
        ColumnKind kind = KindOf(column.Variable);
        survey = survey.Then(
            new(name)
            {
                Kind = kind,
                Witness = title,
                Objection = column.Objection is { } objection ? $"In {title}: {objection}" : null,
                IsIllegible = column.IsIllegible,
                Caution = column.Caution,
                Notes = column.Notes,
            },
            start: 0);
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
            AddCells(column.Variable as FactorVariable ?? column.Labels(), column.Variable as NumericVariable);
        }

        if (kind == ColumnKind.Categories)
        {
            order.Add((FactorVariable)column.Variable);
        }
    }

    /// <summary>Makes cells of the numbers spooled so far.</summary>
    public void TurnToCells(Execution execution)
    {
        if (Numbers is not { } spooled)
        {
            return;
        }

        Numbers = null;
        spooled.Finish();
        for (int batch = 0; batch < spooled.BatchCount; batch++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            var numbers = new NumericVariable(name, spooled.Read(batch));
            AddCells(Factors.FromNumbers(numbers), numbers);
        }
    }

    public void Finish()
    {
        Numbers?.Finish();
        Codes.Finish();
    }

    private static ColumnKind KindOf(Variable values) => values switch
    {
        NumericVariable numbers when Array.TrueForAll(numbers.Values, double.IsNaN) => ColumnKind.Unknown,
        NumericVariable => ColumnKind.Numbers,
        FactorVariable { Levels: [] } => ColumnKind.Unknown,
        FactorVariable { IsLogical: true } => ColumnKind.Logical,
        _ => ColumnKind.Categories,
    };

    private void AddCells(FactorVariable labels, NumericVariable? numbers)
    {
        int[] ofLevel = new int[labels.Levels.Length], codes = new int[labels.Length];
        Array.Fill(ofLevel, -1);
        for (int row = 0; row < codes.Length; row++)
        {
            codes[row] = -1;
            if (labels.Codes[row] is >= 0 and int level)
            {
                if (ofLevel[level] < 0)
                {
                    ofLevel[level] = Cells.CodeOf(labels.Levels[level], Codes.Length + row, numbers?.Values[row] ?? 0);
                }

                Cells.CountRows(codes[row] = ofLevel[level]);
            }
        }

        Codes.Add(codes);
    }
}
