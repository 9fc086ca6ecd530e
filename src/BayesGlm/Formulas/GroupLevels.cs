using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>
/// The levels of a grouping factor: those of one column, or the combinations of several that the fitted rows had.
/// </summary>
internal sealed class GroupLevels
{
    /// <summary>What stands for a level that the fitted rows did not have.</summary>
    public const int New = -1;

    /// <param name="keys">The columns, each with the labels that the fitted rows had.</param>
    /// <param name="combinations">
    /// For each column, the place of its label in each level; none if there is one column. The levels ascend, in
    /// order of the first column, then of the second, and so on.
    /// </param>
    public GroupLevels(InputColumn[] keys, int[][] combinations)
    {
        (Keys, Combinations) = (keys, combinations);
        Count = combinations is [] ? keys[0].Levels!.Length : combinations[0].Length;
    }

    public InputColumn[] Keys { get; }

    /// <summary>By its name, how rows give each key that is computed: an encoding whose one variable it is.</summary>
    public Dictionary<string, DesignEncoding> Sources { get; init; } = [];

    /// <summary>The columns of the data that the keys are, or are computed from.</summary>
    public IEnumerable<InputColumn> Inputs =>
        Keys.SelectMany(key => Sources.GetValueOrDefault(key.Name)?.Inputs ?? [key]);

    public int[][] Combinations { get; }

    public int Count { get; }

    /// <summary>The name of each level.</summary>
    public string[] Names => field ??= Combinations is [] ? Keys[0].Levels! : NamesOfCombinations();

    private Dictionary<string, int>[] Places => field ??= Array.ConvertAll(Keys, key => Levels.Index(key.Levels!));

    /// <summary>The levels of complete rows, and the level of each row.</summary>
    public static (GroupLevels Levels, int[] Codes) Learn(
        FactorVariable[] columns, Dictionary<string, DesignEncoding> sources)
    {
        InputColumn[] keys = Array.ConvertAll(columns, KeyOf);
        int[][] codes = [.. columns.Zip(keys, (column, key) => Levels.Recode(column, key.Levels!, null))];
        (int[] cells, int count) = (codes[0], keys[0].Levels!.Length);
        int[][] combinations = keys.Length == 1 ? [] : [[.. Enumerable.Range(0, count)]];
        for (int k = 1; k < keys.Length; k++)
        {
            var crossing = Crossing.Of(cells, count, codes[k], keys[k].Levels!.Length);
            combinations = [.. combinations.Select(each => DesignMatrix.Gather(each, crossing.First)), crossing.Second];
            (cells, count) = (crossing.Cells, crossing.Count);
        }

        return (new(keys, combinations) { Sources = sources }, cells);

        static InputColumn KeyOf(FactorVariable column) =>
            new(column.Name, ValueKind.Level, Levels.InUse(new(column.Name, column.Codes, column.Levels)));
    }

    /// <summary>The columns of any rows that name their groups.</summary>
    public FactorVariable[] Read(Dataset rows) => Array.ConvertAll(Keys, key => Read(key, rows));

    /// <summary>The level of each row. That of a row which lacks a label is new.</summary>
    public int[] LevelsOf(FactorVariable[] columns)
    {
        int[][] places = [.. columns.Zip(Places, (column, known) =>
            Array.ConvertAll(column.Levels, label => known.GetValueOrDefault(label, New)))];
        int[] levels = new int[columns[0].Length], labels = new int[columns.Length];
        for (int row = 0; row < levels.Length; row++)
        {
            for (int k = 0; k < labels.Length; k++)
            {
                labels[k] = columns[k].Codes[row] is >= 0 and int code ? places[k][code] : New;
            }

            levels[row] = LevelOf(labels);
        }

        return levels;
    }

    /// <summary>The level with the given place among each column's labels, any of which may be new.</summary>
    public int LevelOf(ReadOnlySpan<int> labels)
    {
        if (Combinations is [])
        {
            return labels[0];
        }

        for (int low = 0, high = Count - 1; low <= high;)
        {
            int middle = low + ((high - low) / 2), order = 0;
            for (int k = 0; k < labels.Length && order == 0; k++)
            {
                order = labels[k] - Combinations[k][middle];
            }

            if (order == 0)
            {
                return middle;
            }

            (low, high) = order < 0 ? (low, middle - 1) : (middle + 1, high);
        }

        return New;
    }

    private FactorVariable Read(InputColumn key, Dataset rows) =>
        Sources.GetValueOrDefault(key.Name)?.FactorOf(key.Name, rows, ignored: null) is { } computed
            ? new(key.Name, computed.Codes, computed.Levels)
            : (FactorVariable)key.ReadFrom(rows);

    /// <summary>Labels joined by colons. Where their own colons would make two names alike, they are quoted.</summary>
    private string[] NamesOfCombinations()
    {
        string[] plain = Joined(label => label);
        return plain.Distinct().Count() == Count ? plain : Joined(label => RText.Quoted(label, '"'));

        string[] Joined(Func<string, string> spell) => [.. Enumerable.Range(0, Count).Select(level =>
            string.Join(':', Keys.Select((key, k) => spell(key.Levels![Combinations[k][level]]))))];
    }
}
