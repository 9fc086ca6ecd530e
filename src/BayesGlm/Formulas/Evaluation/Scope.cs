using BayesGlm.Formulas.Statistics;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Evaluation;

/// <summary>
/// The columns that expressions have named so far, each in a numbered slot, and what calls learn from the fitted data.
/// </summary>
/// <param name="data">The rows.</param>
/// <param name="constants">The constants of calls such as <c>scale</c> and <c>poly</c>.</param>
/// <param name="levels">The levels that calls reorder or rename.</param>
/// <param name="expected">
/// Null for the fitted data, whose scope takes the columns as it finds them and adds to the constants and levels.
/// A scope of new rows reads these columns as the kinds they were, and learns nothing.
/// </param>
internal sealed class Scope(
    Dataset data,
    Dictionary<string, double[]> constants,
    Dictionary<string, string[]> levels,
    IReadOnlyDictionary<string, InputColumn>? expected = null)
{
    private readonly OrderedDictionary<string, Variable> columns = [];

    public bool IsLearning => expected is null;

    /// <summary>How many observations each row counts for in the fit; null if it is one each.</summary>
    public double[]? Counts { get; init; }

    /// <summary>Null if the rows are all the fitted data.</summary>
    public WholeSource? Whole { get; init; }

    /// <summary>Whether new rows add to the levels that were learnt, as they do when a fit is updated.</summary>
    public bool AddsLevels { get; init; }

    public int RowCount => data.RowCount;

    public IReadOnlyList<Variable> Columns => columns.Values;

    public bool Has(string name) => expected?.ContainsKey(name) ?? data.Contains(name);

    public int SlotOf(string name)
    {
        if (!columns.ContainsKey(name))
        {
            columns.Add(name, expected?.GetValueOrDefault(name)?.ReadFrom(data) ?? data.Column(name));
        }

        return columns.IndexOf(name);
    }

    /// <summary>
    /// Lets <c>factor()</c> use a column that is unfit for use as it stands, such as dates or very long identifiers.
    /// </summary>
    public void AllowLabels(string name)
    {
        if (expected?.ContainsKey(name) != true && data.Stored(name) is not { Objection: null, HasOwnLabels: false })
        {
            columns.TryAdd(name, data.Labels(name));
        }
    }

    /// <summary>
    /// The constants of a call. As in R they come from every value of the argument, even in rows that the fit drops.
    /// </summary>
    public double[] Constants(CallExpression call, int count, Operand argument, Func<FittedValues, double[]> learn) =>
        Constants(call, count, () => learn(ValuesOf([argument], ValueRange.Finite, isCounted: false)));

    /// <summary>The constants of a call that reads the rows in its own way.</summary>
    public double[] Constants(CallExpression call, int count, Func<double[]> learn)
    {
        if (IsLearning && !constants.ContainsKey(call.Text))
        {
            constants.Add(call.Text, Recall(Whole?.Lessons.Constants, call.Text, learn));
        }

        return constants.TryGetValue(call.Text, out double[]? found) && found.Length == count
            ? found
            : throw new GlmException($"The constants of '{call.Text}' are missing.");
    }

    /// <summary>The levels that an operand has in the fitted data, in order. They too come from every row.</summary>
    public string[] LevelsOf(Operand operand)
    {
        string key = operand.ComputesLevels ? KeyOf(operand.Source) : operand.Source.Text;
        string[] known = Learnt(key, InUse);
        return AddsLevels ? levels[key] = [.. known.Union(InUse())] : known;

        string[] InUse() => operand switch
        {
            { Kind: ValueKind.Logical } => FactorVariable.LogicalLevels,
            { Kind: ValueKind.Level } => Levels.InUse(LabelsOf(operand, isCounted: false).Labels),
            _ => Levels.OfNumbers(key, Condensed(operand, false, DesignMatrix.MaxColumns + 1).Values).Levels,
        };
    }

    /// <summary>
    /// The values of operands in the fitted data, where all lie in a range. If they are counted, so must the rows be.
    /// </summary>
    public FittedValues ValuesOf(Operand[] operands, ValueRange range, bool isCounted) => Whole is null
        ? FittedValues.Of(new ValueBatch(Array.ConvertAll(operands, Evaluate), isCounted ? Counts : null).Within(range))
        : Whole.Values!(this, operands, range, isCounted);

    /// <summary>An operand's values in the fitted data as labels, and the observations that each stands for.</summary>
    public (FactorVariable Labels, double[]? Counts) LabelsOf(Operand operand, bool isCounted)
    {
        if (Whole is null && operand.Slot is int slot && Columns[slot] is FactorVariable column)
        {
            return (column, isCounted ? Counts : null);
        }

        ValueBatch rows = Condensed(operand, isCounted, Levels.MostInSource + 1);
        if (Whole is not null && rows.Values.Length > Levels.MostInSource)
        {
            throw Levels.TooManyInSource(operand.Source.Text);
        }

        return operand.Kind == ValueKind.Number
            ? (Factors.FromNumbers(new("", rows.Values)), rows.Counts)
            : (Levels.OfIndices("", rows.Values, operand.Levels!), rows.Counts);
    }

    /// <summary>The levels that a call learns from the fitted data.</summary>
    public string[] LevelsOfCall(Expression call, Func<string[]> learn) => Learnt(KeyOf(call), learn);

    /// <summary>The operand's value in every row; NaN where a column is missing, unless it sees to that.</summary>
    public double[] Evaluate(Operand operand)
    {
        if (operand.Slot is int only && Columns[only] is NumericVariable same)
        {
            return same.Values;
        }

        if (operand.Mapping is ({ } function, { Slot: int argument }))
        {
            return Map(function, Columns[argument]);
        }

        (int Slot, double[]? Numbers, int[]? Codes)[] reads = [.. ColumnsOf(operand).Select(column =>
            (columns.IndexOf(column.Name), (column as NumericVariable)?.Values, (column as FactorVariable)?.Codes))];
        double[] values = GC.AllocateUninitializedArray<double>(RowCount);
        double[] row = new double[columns.Count];
        Computation compute = operand.Compute;
        bool seesMissing = operand.Source.SeesMissing;
        for (int index = 0; index < values.Length; index++)
        {
            bool isMissing = false;
            foreach ((int slot, double[]? numbers, int[]? codes) in reads)
            {
                row[slot] = numbers?[index] ?? (codes![index] < 0 ? double.NaN : codes[index]);
                isMissing |= double.IsNaN(row[slot]);
            }

            values[index] = isMissing && !seesMissing ? double.NaN : compute(row);
        }

        return values;
    }

    /// <summary>The columns that an operand reads.</summary>
    public IEnumerable<Variable> ColumnsOf(Operand operand) =>
        operand.Source.Names.Distinct().Where(columns.ContainsKey).Select(name => columns[name]);

    /// <summary>The slots of those columns.</summary>
    public int[] SlotsOf(Operand operand) => [.. ColumnsOf(operand).Select(column => columns.IndexOf(column.Name))];

    /// <summary>A function of one column, which is computed only once for each level of a factor.</summary>
    private static double[] Map(Func<double, double> function, Variable column)
    {
        double[] values = GC.AllocateUninitializedArray<double>(column.Length);
        if (column is FactorVariable { Codes: var codes } factor)
        {
            double[] byCode = [function(double.NaN), .. factor.Levels.Select((_, code) => function(code))];
            for (int row = 0; row < values.Length; row++)
            {
                values[row] = byCode[codes[row] + 1];
            }

            return values;
        }

        double[] numbers = ((NumericVariable)column).Values;
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = function(numbers[row]);
        }

        return values;
    }

    /// <summary>The call's own text is the key to those of its levels that have coefficients.</summary>
    private static string KeyOf(Expression call) => $"levels({call.Text})";

    private static T Recall<T>(Dictionary<string, T>? lessons, string key, Func<T> learn) =>
        lessons is null ? learn() : lessons.TryGetValue(key, out T? known) ? known : lessons[key] = learn();

    /// <summary>An operand's values. A source gives each only once, with all its observations, up to a limit.</summary>
    private ValueBatch Condensed(Operand operand, bool isCounted, int limit) => Whole is null
        ? new([Evaluate(operand)], isCounted ? Counts : null)
        : Frequencies.AsRows(ValuesOf([operand], ValueRange.Present, isCounted).Find(new Frequencies(limit)));

    private string[] Learnt(string key, Func<string[]> learn)
    {
        if (IsLearning && !levels.ContainsKey(key))
        {
            levels.Add(key, Recall(Whole?.Lessons.Levels, key, learn));
        }

        return levels.GetValueOrDefault(key) ?? throw new GlmException($"The levels of '{key}' are missing.");
    }
}
