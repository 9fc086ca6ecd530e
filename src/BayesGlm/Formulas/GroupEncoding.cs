using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>Turns rows into one grouping factor's part of Z, as the fitted rows were. It holds no rows.</summary>
/// <param name="Terms">The formula's terms for this factor.</param>
/// <param name="Effects">For each term, how rows become its columns.</param>
/// <param name="Levels">How rows find their level.</param>
internal sealed record GroupEncoding(GroupTerm[] Terms, DesignEncoding[] Effects, GroupLevels Levels)
{
    public string Name => Terms[0].Factor;

    /// <summary>The names of a level's effects.</summary>
    public string[] ColumnNames { get; } = [.. Effects.SelectMany(encoding => encoding.ColumnNames)];

    /// <summary>The runs of columns within which effects may be correlated, each with its term.</summary>
    public IEnumerable<(GroupTerm Term, int First, int Width)> Blocks
    {
        get
        {
            int first = 0;
            foreach ((GroupTerm term, DesignEncoding encoding) in Terms.Zip(Effects))
            {
                int end = first + encoding.ColumnNames.Count, width = term.IsCorrelated ? end - first : 1;
                for (; first < end; first += width)
                {
                    yield return (term, first, width);
                }
            }
        }
    }

    /// <summary>The pairs of effects whose correlation is estimated.</summary>
    public IEnumerable<(string First, string Second)> CorrelatedPairs =>
        from block in Blocks
        from later in Enumerable.Range(block.First, block.Width)
        from earlier in Enumerable.Range(block.First, later - block.First)
        select (ColumnNames[earlier], ColumnNames[later]);

    /// <summary>The columns that the effects read, as against those that name the groups.</summary>
    public IEnumerable<InputColumn> EffectInputs => Effects.SelectMany(encoding => encoding.Inputs);

    /// <summary>
    /// Any rows, and those that are ignored or lack a value; the latter hold values that mean nothing.
    /// </summary>
    public (GroupFactor Factor, bool[]? Incomplete) Encode(Dataset rows, bool[]? ignored = null)
    {
        FactorVariable[] keys = Levels.Read(rows);
        bool[]? incomplete = Evaluator.Either(Evaluator.FindIncomplete(keys), ignored);
        EncodedRows[] effects = Array.ConvertAll(Effects, encoding => encoding.Encode(rows, ignored: incomplete));
        GroupFactor factor = Assemble(Levels.LevelsOf(keys), effects.Select(each => each.Design));
        return (factor, effects.Select(each => each.Incomplete).Aggregate(Evaluator.Either));
    }

    /// <summary>The same effects, for the levels that some complete rows have, or all the rows if null.</summary>
    public GroupEncoding WithLevelsOf(Dataset data, int[]? rows, bool[]? unused)
    {
        FactorVariable[] keys = Array.ConvertAll(Levels.Read(data), key => rows is null ? key : key.Take(rows));
        var sources = Levels.Sources.ToDictionary(
            key => key.Key, key => new WidenedEncoding(key.Value, data, rows, unused).Encoding);
        return this with { Levels = GroupLevels.Learn(keys, sources).Levels };
    }

    /// <summary>The rows that lack a value; null if there are none.</summary>
    public bool[]? FindIncomplete(Dataset rows) => Effects
        .Select(encoding => encoding.FindIncomplete(rows))
        .Aggregate(Evaluator.FindIncomplete(Levels.Read(rows)), Evaluator.Either);

    /// <summary>From the level of each row, and each term's design.</summary>
    public GroupFactor Assemble(int[] levels, IEnumerable<DesignMatrix> designs) =>
        new(levels, Levels.Count, [.. designs.SelectMany(x => Enumerable.Range(0, x.Columns).Select(x.ColumnAt))]);
}
