using BayesGlm.Formulas;
using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Predicting;

/// <summary>The rows of an average, all moved to one level of a column after another.</summary>
internal sealed class LevelRows
{
    private readonly InputColumn input;
    private readonly string[] levels;
    private readonly Dataset data;
    private readonly Func<Dataset, PredictionRows> read;
    private readonly PredictionRows atFirst;

    /// <summary>One row at each level, where a level only moves every row's cells alike; otherwise null.</summary>
    private readonly DesignMatrix? sample;

    /// <summary>From the data, one of its rows that is complete, and the way to encode those that count.</summary>
    public LevelRows(
        ModelSpecification model,
        InputColumn input,
        string[] levels,
        Dataset data,
        int completeRow,
        Func<Dataset, PredictionRows> read)
    {
        (this.input, this.levels, this.data, this.read) = (input, levels, data, read);
        atFirst = Encode(0);
        if (OnlyPicksCells(model, input.Name))
        {
            int[] copies = [.. Enumerable.Repeat(completeRow, levels.Length)];
            var repeated = model.Encoding.PredictorInputs.Select(each => each.ReadFrom(data).Take(copies));
            Dataset atEachLevel = new Dataset([.. repeated]).Put(Column([.. Enumerable.Range(0, levels.Length)]));
            sample = model.Encoding.Encode(atEachLevel, includeOffsets: false).Design;
        }
    }

    /// <summary>
    /// The levels at which a column can be compared, each with its label, the reference first; null if it is a number.
    /// </summary>
    public static LabelledLevel[]? LevelsOf(ModelSpecification model, InputColumn input)
    {
        DesignEncoding encoding = model.Encoding;
        if (model.SoleFactorOf(input.Name) is { } factor && (!input.IsNumeric || factor.Parts[0].Examples is not []))
        {
            return Representatives(encoding, factor, input);
        }

        TermVariable[] predictors = encoding.Compiled.Predictors;
        int own = Array.FindIndex(
            predictors, each => each.IsFactor && (each.Parts[0].Source as NameExpression)?.Name == input.Name);
        string[]? levels = own < 0 ? input.Levels : encoding.Layout.PredictorLevels[own];
        return own >= 0 && predictors[own].Relabelling is { } relabelling
            ? [.. relabelling.Pairs.IntersectBy(levels!, pair => pair.Level).DistinctBy(pair => pair.Label)]
            : levels?.Select(level => new LabelledLevel(level, level)).ToArray();
    }

    /// <summary>
    /// What each level adds to every row of X at the first, if that is the same for all, as outside interactions.
    /// </summary>
    public Entry[][]? CommonChanges()
    {
        if (sample is null)
        {
            return null;
        }

        int[] moving = [.. Enumerable.Range(0, sample.Factors.Length).Where(t => !IsConstant(sample.Factors[t].Cells))];
        if (!moving.All(t => atFirst.Design.Factors[t] is { Multiplier: null } term && IsConstant(term.Cells)))
        {
            return null;
        }

        return [.. levels.Select((_, level) => moving.SelectMany(t => Change(sample.Factors[t], level)).ToArray())];

        static bool IsConstant(int[] cells) => !cells.AsSpan().ContainsAnyExcept(cells[0]);

        static IEnumerable<Entry> Change(FactorTerm term, int level) => term.Coding[term.Cells[level]]
            .Concat(term.Coding[term.Cells[0]].Select(entry => entry with { Value = -entry.Value }));
    }

    /// <summary>A way for one thread to get the rows at any level. Each result lasts until the next.</summary>
    public Func<int, PredictionRows> Reader()
    {
        if (sample is null)
        {
            return Encode;
        }

        DesignMatrix first = atFirst.Design;
        FactorTerm[] terms = Array.ConvertAll(first.Factors, term => term with { Cells = new int[first.Rows] });
        PredictionRows rows = atFirst with { Design = new(first.Rows, first.Columns, first.Dense, terms) };
        return level =>
        {
            for (int t = 0; t < terms.Length; t++)
            {
                int[] cells = sample.Factors[t].Cells;
                TensorPrimitives.Add(first.Factors[t].Cells, cells[level] - cells[0], terms[t].Cells);
            }

            return rows;
        };
    }

    private static bool OnlyPicksCells(ModelSpecification model, string column)
    {
        CompiledTerms terms = model.Encoding.Compiled;
        return !model.ReadsOutsidePredictors(column) && terms.Predictors.Where(each => each.Reads(column))
            .All(each => each.IsFactor && terms.Scope.SlotsOf(each.Parts[0]).Length == 1);
    }

    /// <summary>For each fitted level of a factor that is computed from a column, a value that gives it.</summary>
    private static LabelledLevel[] Representatives(DesignEncoding encoding, TermVariable factor, InputColumn input)
    {
        Operand level = factor.Parts[0];
        double[] row = new double[encoding.Inputs.Count];
        int slot = encoding.Compiled.Scope.SlotOf(input.Name);
        Dictionary<string, string> valueOf = [];
        foreach ((int index, string value) in (input.Levels ?? level.Examples.Select(Factors.Label)).Index())
        {
            row[slot] = input.IsNumeric ? level.Examples[index] : index;
            if (level.Compute(row) is double code && code < level.Levels!.Length)
            {
                valueOf.TryAdd(level.Levels[(int)code], value);
            }
        }

        string[] fitted = encoding.Layout.PredictorLevels[Array.IndexOf(encoding.Compiled.Predictors, factor)]!;
        IEnumerable<LabelledLevel> pairs = factor.Relabelling?.Pairs.IntersectBy(fitted, pair => pair.Level)
            ?? fitted.Select(each => new LabelledLevel(each, each));
        LabelledLevel[] found = [.. pairs.Where(pair => valueOf.ContainsKey(pair.Level))
            .DistinctBy(pair => pair.Label)
            .Select(pair => pair with { Level = valueOf[pair.Level] })];
        return found is not [] ? found : throw GlmException.Of(
            $"No value of {Quoted.Text(input.Name)} gives a fitted level of {Quoted.Text(factor.Name)}.",
            $"Compare average predictions at two values instead.");
    }

    private PredictionRows Encode(int level) => read(data.Put(Column([.. Enumerable.Repeat(level, data.RowCount)])));

    private Variable Column(int[] codes)
    {
        if (input.Levels is not { } own)
        {
            double[] numbers = Array.ConvertAll(levels, level => double.Parse(level, CultureInfo.InvariantCulture));
            return new NumericVariable(input.Name, DesignMatrix.Gather(numbers, codes));
        }

        Dictionary<string, int> codeOf = Levels.Index(own);
        int[] ownCodes = Array.ConvertAll(levels, level => codeOf[level]);
        bool isLogical = input.Kind == ValueKind.Logical;
        return new FactorVariable(input.Name, DesignMatrix.Gather(ownCodes, codes), own, isLogical);
    }
}
