using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>How one variable enters one term.</summary>
/// <param name="FirstPart">Where its parts start, among those of all predictors laid end to end.</param>
/// <param name="Predictor">The variable.</param>
/// <param name="Levels">Its levels, as the formula orders and names them; null if it is numeric.</param>
/// <param name="Places">The place among those of each level that its values have.</param>
/// <param name="Contrasts">Its contrasts; null if it is numeric or has a column for every level.</param>
internal sealed record CodedVariable(
    int FirstPart, TermVariable Predictor, string[]? Levels, int[] Places, Contrasts? Contrasts = null)
{
    public int Width => Levels is null ? Predictor.Parts.Length : Levels.Length - (Contrasts is null ? 0 : 1);

    public IEnumerable<string> ColumnNames => Suffixes.Select(suffix => Predictor.Name + suffix);

    private string[] Suffixes => Levels is null ? Predictor.Suffixes : Contrasts?.Suffixes(Levels) ?? Levels;
}

/// <summary>Columns of one term that share a numeric multiplier.</summary>
/// <param name="Factors">The parts whose levels pick the cell, the first varying slowest.</param>
/// <param name="Numbers">The parts whose product is the multiplier.</param>
/// <param name="Coding">For each cell, the design's non-zero elements before they are multiplied.</param>
internal sealed record TermBlock((int Part, int LevelCount)[] Factors, int[] Numbers, Entry[][] Coding);

/// <summary>Decides the columns of terms by R's rules.</summary>
internal static class TermCoder
{
    /// <summary>
    /// A factor takes contrasts where the rest of its term lies within an earlier term, and otherwise a column for
    /// every level (Chambers and Hastie 1992). Without an intercept, the very first factor also takes every level.
    /// </summary>
    public static CodedVariable[][] Code(
        TermList list, TermVariable[] predictors, string[]?[] levels, Contrasts contrasts)
    {
        var variables = new CodedVariable[predictors.Length];
        for (int p = 0, firstPart = 0; p < predictors.Length; p++)
        {
            variables[p] = WithoutContrasts(firstPart, predictors[p], levels[p]);
            firstPart += predictors[p].Parts.Length;
        }

        bool needsConstant = !list.HasIntercept;

        // A smooth comes first in its term, so that each level's curve has adjacent columns.
        int[] InOrder(int[] term) => [.. term.OrderBy(p => predictors[p].Smooth is null)];
        CodedVariable[][] coded = [.. list.Terms.Select((term, position) => Array.ConvertAll(InOrder(term), p =>
        {
            bool takesContrasts = predictors[p].IsFactor && !needsConstant && RestIsCovered(list.Terms, position, p);
            needsConstant &= !predictors[p].IsFactor || term.Any(other => predictors[other].Smooth is not null);
            return takesContrasts ? variables[p] with { Contrasts = contrasts } : variables[p];
        }))];
        SizeLimits.Require(coded, list.HasIntercept ? 1 : 0);
        return coded;
    }

    public static string Name(CodedVariable[] term) =>
        string.Join(':', term.Select(variable => variable.Predictor.Smooth?.Basis.Name ?? variable.Predictor.Name));

    /// <summary>The names of a term's columns, in which the first variable varies fastest.</summary>
    public static IEnumerable<string> ColumnNames(CodedVariable[] term) => term
        .Select(variable => variable.ColumnNames.ToArray())
        .Aggregate((earlier, later) => [.. later.SelectMany(last => earlier.Select(first => $"{first}:{last}"))]);

    public static TermBlock[] Blocks(CodedVariable[] term, int firstColumn)
    {
        TermBlock[] blocks = [new([], [], [[new(firstColumn, 1)]])];
        int stride = 1;
        foreach (CodedVariable variable in term)
        {
            blocks = variable.Levels is null
                ? [.. blocks.SelectMany(block => TimesNumber(block, variable, stride))]
                : [.. blocks.Select(block => TimesFactor(block, variable, stride))];
            stride *= variable.Width;
        }

        return blocks;
    }

    private static CodedVariable WithoutContrasts(int firstPart, TermVariable predictor, string[]? own)
    {
        if (own is null)
        {
            return new(firstPart, predictor, null, []);
        }

        (string[] levels, int[] places) = predictor.Labelled(own);
        if (levels.Length <= 1)
        {
            string found = levels is [string only] ? $"only the level {Quoted.Text(only)}" : "no levels";
            throw GlmException.Of(
                $"The factor '{predictor.Name}' has {found} in the rows to be fitted, so it has no effect to estimate.",
                $"Remove it from the formula.");
        }

        return new(firstPart, predictor, levels, places);
    }

    private static IEnumerable<TermBlock> TimesNumber(TermBlock block, CodedVariable variable, int stride) =>
        Enumerable.Range(0, variable.Width).Select(part => block with
        {
            Numbers = [.. block.Numbers, variable.FirstPart + part],
            Coding = part == 0 ? block.Coding : Kronecker(block.Coding, [[new(part, 1)]], stride),
        });

    private static TermBlock TimesFactor(TermBlock block, CodedVariable variable, int stride)
    {
        int count = variable.Levels!.Length;
        Entry[][] rows = [.. variable.Places.Select(level => variable.Contrasts?.Row(level, count) ?? [new(level, 1)])];
        Entry[][] coding = Kronecker(block.Coding, rows, stride);
        return new([.. block.Factors, (variable.FirstPart, rows.Length)], block.Numbers, coding);
    }

    private static Entry[][] Kronecker(Entry[][] cells, Entry[][] levels, int stride)
    {
        Entry Times(Entry inner, Entry outer) => new(inner.Index + stride * outer.Index, inner.Value * outer.Value);
        Entry[] Product(Entry[] cell, Entry[] level) =>
            [.. from outer in level from inner in cell select Times(inner, outer)];
        return [.. from cell in cells from level in levels select Product(cell, level)];
    }

    private static bool RestIsCovered(int[][] terms, int position, int variable)
    {
        int[] rest = Array.FindAll(terms[position], other => other != variable);
        return rest.Length == 0 || terms.Take(position).Any(earlier => !rest.AsSpan().ContainsAnyExcept(earlier));
    }
}
