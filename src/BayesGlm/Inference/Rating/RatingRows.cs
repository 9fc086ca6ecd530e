using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Inference.Rating;

/// <summary>Rows of the mean's columns at any values of the rating factors, and the differences between them.</summary>
internal sealed class RatingRows
{
    /// <summary>An interaction of k rating factors has up to 2ᵏ tables.</summary>
    private const int MostInteracting = 8;

    private readonly RatingFactors factors;
    private readonly (Operand Operand, int Variable)[] parts;
    private readonly (TermBlock Block, int[] Uses)[] blocks;

    /// <summary>The value of each rating factor, which is its base between calls.</summary>
    private readonly double[] setting;

    /// <summary>Room for the encoding's inputs.</summary>
    private readonly double[] inputs;

    private readonly int[] slotOf;

    public RatingRows(DesignEncoding encoding, RatingFactors factors)
    {
        this.factors = factors;
        parts = [.. encoding.Compiled.Predictors.SelectMany((variable, v) => variable.Parts.Select(part => (part, v)))];
        int end = encoding.Layout.Predictors[0].End.Value;
        blocks = [.. encoding.Layout.Blocks
            .Where(block => block.Coding.SelectMany(entries => entries).All(entry => entry.Index < end))
            .Select(block => (block, UsesOf(block)))];
        (setting, inputs) = (new double[factors.All.Count], new double[encoding.Inputs.Count]);
        slotOf = [.. factors.All.Select((_, f) => Array.IndexOf(factors.OfColumn, f))];
        for (int f = 0; f < setting.Length; f++)
        {
            Set(f, factors.All[f].Base);
        }
    }

    /// <summary>
    /// The sets of rating factors that may need a table, the smaller first: those of each term, and their subsets.
    /// </summary>
    public IEnumerable<(int[] Factors, bool IsTerm, TermBlock[] Blocks)> Sets() => blocks
        .SelectMany(each => Subsets(each.Uses).Skip(1), (each, set) => (Set: set, each.Block, each.Uses))
        .GroupBy(each => string.Join(' ', each.Set))
        .Select(alike => (
            Factors: alike.First().Set,
            IsTerm: alike.Any(each => each.Uses.Length == each.Set.Length),
            Blocks: alike.Select(each => each.Block).ToArray()))
        .OrderBy(set => set.Factors.Length);

    /// <summary>The whole row with some rating factors at these values, and the rest at their bases.</summary>
    public Entry[] Row(int[] set, double[] values) => Sum(set, [(values, 1)], blocks.Select(each => each.Block));

    /// <summary>
    /// What these values of some rating factors add beyond all that fewer of them add, by inclusion and exclusion. Only
    /// the blocks that depend on them all have a part in it.
    /// </summary>
    public Entry[] Contrast(int[] set, double[] values, TermBlock[] among) => Sum(set, Corners(set, values), among);

    /// <summary>Each way to put some of the values back to their references, with its sign in the contrast.</summary>
    public IEnumerable<(double[] Values, int Sign)> Corners(int[] set, double[] values) =>
        from back in Subsets(set)
        select (
            set.Select((f, k) => back.Contains(f) ? factors.All[f].Reference : values[k]).ToArray(),
            back.Length % 2 == 0 ? 1 : -1);

    /// <summary>The empty one comes first.</summary>
    private static IEnumerable<int[]> Subsets(int[] set) => Enumerable.Range(0, 1 << set.Length)
        .Select(mask => set.Where((_, k) => (mask & (1 << k)) != 0).ToArray());

    private int[] UsesOf(TermBlock block)
    {
        IEnumerable<int> own = block.Factors.Select(factor => factor.Part).Concat(block.Numbers);
        int[] uses = [.. own.SelectMany(part => factors.Uses[parts[part].Variable]).Distinct().Order()];
        return uses.Length <= MostInteracting ? uses : throw GlmException.Of(
            $"The interaction of {Quoted.List([.. uses.Select(f => factors.All[f].Name)])} is too deep to tabulate:",
            $"the limit is {MostInteracting} factors. Use Predict on the rows that you need.");
    }

    private void Set(int factor, double value)
    {
        setting[factor] = value;
        if (slotOf[factor] >= 0)
        {
            inputs[slotOf[factor]] = value;
        }
    }

    private Entry[] Sum(int[] set, IEnumerable<(double[] Values, int Sign)> corners, IEnumerable<TermBlock> among)
    {
        SortedDictionary<int, double> sums = [];
        foreach ((double[] values, int sign) in corners)
        {
            for (int k = 0; k < set.Length; k++)
            {
                Set(set[k], values[k]);
            }

            foreach (TermBlock block in among)
            {
                int cell = block.Factors.Aggregate(0, (sum, each) => (sum * each.LevelCount) + (int)ValueOf(each.Part));
                double multiplier = block.Numbers.Aggregate((double)sign, (product, part) => product * ValueOf(part));
                foreach ((int column, double value) in block.Coding[cell])
                {
                    sums[column] = sums.GetValueOrDefault(column) + (multiplier * value);
                }
            }
        }

        Array.ForEach(set, f => Set(f, factors.All[f].Base));
        return [.. sums.Where(sum => sum.Value != 0).Select(sum => new Entry(sum.Key, sum.Value))];
    }

    private double ValueOf(int part)
    {
        (Operand operand, int variable) = parts[part];
        double value = factors.OfVariable[variable] is int own ? setting[own] : operand.Compute(inputs);
        return double.IsFinite(value) ? value : throw NotFinite(operand, variable);
    }

    private GlmException NotFinite(Operand operand, int variable)
    {
        IEnumerable<string> where = factors.Uses[variable]
            .Select(f => $"{Quoted.Text(factors.All[f].Name)} is {Factors.Label(setting[f])}");
        return GlmException.Of(
            $"'{operand.Source.Text}' has no finite value where {string.Join(" and ", where)}.",
            $"Choose other Values or another Base.");
    }
}
