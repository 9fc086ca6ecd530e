using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>Where each term lies among a design's columns, and how the predictors' values fill them.</summary>
internal sealed class DesignLayout
{
    private readonly List<string> names = [];
    private readonly List<EncodedTerm> terms = [];
    private readonly List<EncodedSmooth> smooths = [];
    private readonly List<TermBlock> blocks = [];
    private readonly List<CodedVariable> variables = [];

    public DesignLayout(TermList list, CompiledTerms compiled, EncodingState state)
    {
        TermVariable[] predictors = compiled.Predictors;
        PredictorLevels = Array.ConvertAll(predictors, predictor => LevelsOf(predictor, compiled.Scope, state));
        PartLevels = [.. predictors.SelectMany((predictor, p) => predictor.Parts.Select(_ => PredictorLevels[p]))];
        Thresholds = state.Thresholds.Length;
        Range[] ofThresholds = Array.ConvertAll(state.Thresholds, AddIntercept);
        Predictors = [.. list.Parts.Prepend(list).Select(AddPredictor), .. ofThresholds];
        ColumnNames = names.Count <= DesignMatrix.MaxColumns ? Unique(names) : throw GlmException.Of(
            $"The model would have {names.Count:N0} coefficients; the limit is {DesignMatrix.MaxColumns:N0}.");
        Terms = [.. terms];
        Smooths = smooths.CountBy(smooth => smooth.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated
            ? throw GlmException.Of($"The formula has the smooth '{repeated}' twice. Keep one.")
            : [.. smooths];
        Blocks = [.. blocks];
        Baselines = [.. variables
            .Where(variable => variable.Contrasts == Contrasts.Treatment)
            .Select(variable => (variable.Predictor.Name, variable.Levels![0]))
            .Distinct()];

        Range AddPredictor(TermList own, int k)
        {
            (int first, string prefix) = (names.Count, k == 0 ? "" : state.Formula.Parts[k - 1].Name + ":");
            if (own.HasIntercept && Thresholds == 0)
            {
                AddIntercept(prefix + "(Intercept)");
            }

            own = own with { HasIntercept = own.HasIntercept || Thresholds > 0 };
            foreach (CodedVariable[] term in TermCoder.Code(own, predictors, PredictorLevels, state.Contrasts))
            {
                AddTerm(term, prefix, k, predictors);
            }

            return first..names.Count;
        }
    }

    public string[] ColumnNames { get; }

    /// <summary>The columns of each predictor: the mean, and then the parts or the thresholds.</summary>
    public Range[] Predictors { get; }

    /// <summary>How many of the first columns are thresholds.</summary>
    public int Thresholds { get; }

    public HashSet<int> Intercepts { get; } = [];

    public EncodedTerm[] Terms { get; }

    public EncodedSmooth[] Smooths { get; }

    public TermBlock[] Blocks { get; }

    /// <summary>The columns that hold no factor.</summary>
    public IEnumerable<int> NumericColumns =>
        Blocks.Where(block => block.Factors is []).Select(block => block.Coding[0][0].Index);

    /// <summary>The levels of each predictor's values, before any relabelling; null for a numeric one.</summary>
    public string[]?[] PredictorLevels { get; }

    /// <summary>The same for the parts of all predictors, laid end to end.</summary>
    public string[]?[] PartLevels { get; }

    public (string Factor, string Level)[] Baselines { get; }

    /// <summary>Builds the design from the parts of each predictor, sharing their arrays wherever it can.</summary>
    public DesignMatrix Assemble(Variable[][] values, int rowCount, bool[]? incomplete)
    {
        Variable[] parts = [.. values.SelectMany(predictor => predictor)];
        int[] Codes(Variable part, string[]? levels) =>
            levels is null ? [] : Levels.Recode((FactorVariable)part, levels, incomplete);
        NumericVariable? Numbers(Variable part) =>
            part is NumericVariable numeric ? Evaluator.Filled(numeric, incomplete) : null;

        int[][] codes = [.. parts.Zip(PartLevels, Codes)];
        NumericVariable?[] numbers = Array.ConvertAll(parts, Numbers);
        var dense = new List<DenseColumn>();
        var factors = new List<FactorTerm>();
        foreach (TermBlock block in Blocks)
        {
            NumericVariable? multiplier = block.Numbers is []
                ? null
                : block.Numbers.Select(part => numbers[part]!).Aggregate(Product);
            if (block.Factors is [])
            {
                int column = block.Coding[0][0].Index;
                dense.Add(multiplier is null
                    ? DenseColumn.Ones(column)
                    : new(column, multiplier.Values, multiplier.Summary));
            }
            else
            {
                factors.Add(new(Cells(block, codes), multiplier?.Values, block.Coding));
            }
        }

        return new(rowCount, ColumnNames.Length, [.. dense], [.. factors]);
    }

    private Range AddIntercept(string name)
    {
        Intercepts.Add(names.Count);
        blocks.AddRange(TermCoder.Blocks(term: [], names.Count));
        names.Add(name);
        return (names.Count - 1)..names.Count;
    }

    private void AddTerm(CodedVariable[] term, string prefix, int predictor, TermVariable[] all)
    {
        int first = names.Count;
        EncodedSmooth[] curves = term[0].Predictor is { Smooth: { } smooth } own
            ? EncodedSmooth.Of(term, first, smooth.Basis, Array.IndexOf(all, own))
            : [];
        smooths.AddRange(curves);
        var columns = curves is [] ? TermCoder.ColumnNames(term) : curves.SelectMany(curve => curve.ColumnNames);
        names.AddRange(columns.Select(column => prefix + column));
        string[] read = [.. term.Select(variable => variable.Predictor.Name)];
        terms.Add(new(prefix + TermCoder.Name(term), first, names.Count - first, read) { Predictor = predictor });
        blocks.AddRange(TermCoder.Blocks(term, first));
        variables.AddRange(term);
    }

    private static string[]? LevelsOf(TermVariable predictor, Scope scope, EncodingState state) =>
        predictor.Parts[0] switch
        {
            _ when !predictor.IsFactor => null,
            { Kind: ValueKind.Logical } => FactorVariable.LogicalLevels,
            { Kind: ValueKind.Level, Slot: int slot } => ((FactorVariable)scope.Columns[slot]).Levels,
            _ => state.ComputedLevels.GetValueOrDefault(predictor.Name, []),
        };

    private static int[] Cells(TermBlock block, int[][] codes)
    {
        int[] cells = codes[block.Factors[0].Part];
        foreach ((int part, int levelCount) in block.Factors.Skip(1))
        {
            int[] finer = GC.AllocateUninitializedArray<int>(cells.Length);
            TensorPrimitives.MultiplyAdd<int>(cells, levelCount, codes[part], finer);
            cells = finer;
        }

        return cells;
    }

    private static NumericVariable Product(NumericVariable left, NumericVariable right)
    {
        double[] values = GC.AllocateUninitializedArray<double>(left.Length);
        TensorPrimitives.Multiply(left.Values, right.Values, values);
        var product = new NumericVariable($"{left.Name}:{right.Name}", values);
        return product.Summary.IsFinite
            ? product
            : throw new GlmException(
                $"The product '{product.Name}' is too large to represent. Put its columns in larger units.");
    }

    /// <summary>Level 2 of a factor x and a column x2 would share a name, so the later one gets a suffix.</summary>
    private static string[] Unique(List<string> names)
    {
        HashSet<string> taken = [.. names];
        HashSet<string> seen = [];
        return [.. names.Select(name => seen.Add(name)
            ? name
            : Enumerable.Range(1, names.Count).Select(copy => Invariant($"{name}.{copy}")).First(taken.Add))];
    }
}
