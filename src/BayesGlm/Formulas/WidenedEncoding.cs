using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Formulas;

/// <summary>An earlier encoding, with columns for the levels that only later rows have.</summary>
internal sealed class WidenedEncoding
{
    private readonly DesignEncoding earlier;

    /// <summary>New levels come after the earlier ones, which all stay, so baselines do not move.</summary>
    /// <param name="earlier">The encoding of the earlier fit.</param>
    /// <param name="data">The later rows.</param>
    /// <param name="rows">Those of them that are to be fitted; null for all.</param>
    /// <param name="unused">Marks the others.</param>
    public WidenedEncoding(DesignEncoding earlier, Dataset data, int[]? rows, bool[]? unused)
    {
        this.earlier = earlier;
        EncodingState state = earlier.State;
        Dictionary<string, string[]> levels = new(state.ComputedLevels);
        var scope = new Scope(data, state.Constants, levels, state.Inputs.ToDictionary(input => input.Name))
        {
            AddsLevels = true,
        };
        CompiledTerms terms = earlier.Compile(scope, includeOffsets: true);
        var evaluator = new Evaluator(scope, unused);
        foreach (TermVariable factor in terms.Predictors.Where(predictor => predictor.IsFactor))
        {
            if (factor.Parts[0] is { ComputesLevels: true } or { Kind: ValueKind.Number })
            {
                levels[factor.Name] = Widened(levels[factor.Name], evaluator.Values(factor)[0]);
            }
        }

        InputColumn[] inputs = Array.ConvertAll(state.Inputs, input => input.Kind == ValueKind.Level
            ? input with { Levels = Widened(input.Levels!, scope.Columns[scope.SlotOf(input.Name)]) }
            : input);
        Encoding = new(state with { Inputs = inputs, ComputedLevels = levels });
        Places = new int[earlier.ColumnNames.Count];
        MatchColumns();

        string[] Widened(string[] known, Variable values) =>
            [.. known.Union(Levels.InUse((FactorVariable)(rows is null ? values : values.Take(rows))))];
    }

    public DesignEncoding Encoding { get; }

    /// <summary>Where each earlier column now lies.</summary>
    public int[] Places { get; }

    /// <summary>
    /// For the column of each new level, that of its factor's first level; null if the baseline stands for that.
    /// </summary>
    public SortedDictionary<int, int?> NewColumns { get; } = [];

    private static int CellOf(TermBlock block, int[] levels) =>
        block.Factors.Zip(levels).Aggregate(0, (cell, each) => (cell * each.First.LevelCount) + each.Second);

    private static int[] LevelsOf(TermBlock block, int cell)
    {
        int[] levels = new int[block.Factors.Length];
        for (int f = levels.Length - 1; f >= 0; f--)
        {
            (cell, levels[f]) = Math.DivRem(cell, block.Factors[f].LevelCount);
        }

        return levels;
    }

    /// <summary>Both layouts have the same blocks, and a cell that both have must be coded alike in them.</summary>
    private void MatchColumns()
    {
        // The first level in the formula's order, for each part.
        int[] firsts = [.. earlier.Compiled.Predictors.Zip(earlier.Layout.PredictorLevels).SelectMany(each =>
            each.First.Parts.Select(_ => each.First.Relabelling?.Of(each.Second!).Places.IndexOf(0) ?? 0))];
        foreach ((TermBlock before, TermBlock now) in earlier.Layout.Blocks.Zip(Encoding.Layout.Blocks))
        {
            for (int cell = 0; cell < now.Coding.Length; cell++)
            {
                int[] levels = LevelsOf(now, cell);
                int[] known = [.. before.Factors.Zip(
                    levels, (factor, level) => level < factor.LevelCount ? level : firsts[factor.Part])];
                Entry[] entries = now.Coding[cell], old = before.Coding[CellOf(before, known)];
                if (!known.SequenceEqual(levels))
                {
                    int? first = now.Coding[CellOf(now, known)] is [Entry only] ? only.Index : null;
                    Array.ForEach(entries, entry => NewColumns.TryAdd(entry.Index, first));
                    continue;
                }

                if (!old.Select(entry => entry.Value).SequenceEqual(entries.Select(entry => entry.Value)))
                {
                    throw old is [] ? Changed(Encoding, entries[0].Index) : Changed(earlier, old[0].Index);
                }

                foreach ((Entry was, Entry entry) in old.Zip(entries))
                {
                    Places[was.Index] = entry.Index;
                }
            }
        }

        // A new level may share its label, and so its column, with an earlier one.
        Array.ForEach(Places, place => NewColumns.Remove(place));
    }

    private static GlmException Changed(DesignEncoding encoding, int column)
    {
        EncodedTerm term = encoding.Layout.Terms.Last(each => each.FirstColumn <= column);
        string cause = encoding.State.Contrasts == Contrasts.Sum
            ? "under sum contrasts each is measured from the average of all levels"
            : "it would become the baseline";
        return GlmException.Of(
            $"A new level of {Quoted.Text(term.Name)} would change what the earlier coefficients mean, since {cause}.",
            $"Leave its rows out, give them an earlier level, or refit the earlier rows with lump().");
    }
}
