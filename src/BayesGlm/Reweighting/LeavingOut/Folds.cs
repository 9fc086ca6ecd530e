using BayesGlm.Formulas;

namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>What is left out in turn: one observation of each row, or each group of rows.</summary>
internal sealed class Folds
{
    /// <summary>Stands for the fold of a level whose observations lie in several.</summary>
    private const int Shared = -1;

    private readonly Likelihood likelihood;
    private readonly Grouping rows;
    private readonly string[]? labels;

    /// <summary>For each grouping factor and level, the fold that holds all its observations.</summary>
    private readonly int[][] owners;

    public Folds(Likelihood likelihood, string? groups)
    {
        (this.likelihood, GroupedBy) = (likelihood, groups);
        (int[]? codes, string[]? names) = groups is null ? default : Labelled(likelihood, groups);
        rows = Grouping.By(likelihood.Data.Rows, row => codes?[row] ?? row);
        labels = codes is null ? null : Array.ConvertAll(rows.Firsts(), row => names![codes[row]]);
        owners = Array.ConvertAll(likelihood.Data.Groups, factor => Owners(factor.Levels, factor.LevelCount));
        Counts = (groups is null ? likelihood.Frequencies : null) ?? [.. Enumerable.Repeat(1.0, rows.Count)];
        if (Array.FindIndex(Counts, count => count < 1) is >= 0 and int row)
        {
            throw GlmException.Of(
                $"The frequency weight is {Counts[row]} in {likelihood.Rows.Name(row)},",
                $"which is less than the one observation that is to be left out.",
                $"Use whole frequencies, or leave out Groups.");
        }

        if (Counts.Sum() < 2)
        {
            throw GlmException.Of($"There is only one {Noun}, so none would be left to predict it from. Use more.");
        }
    }

    /// <summary>The column or grouping factor; null if single rows are left out.</summary>
    public string? GroupedBy { get; }

    public string Noun => GroupedBy is null ? "row" : "group";

    public int Count => rows.Count;

    /// <summary>How many folds each stands for: a row with a frequency weight stands for one for each copy.</summary>
    public double[] Counts { get; }

    /// <summary>The fold of each row.</summary>
    public int[] Numbers => rows.Numbers;

    public ReadOnlySpan<int> RowsOf(int fold) => rows[fold];

    public string? LabelOf(int fold) => labels?[fold];

    /// <summary>How many of a row's observations its fold holds.</summary>
    public double Copies(int row) => GroupedBy is null ? 1 : likelihood.Frequencies?[row] ?? 1;

    /// <summary>Whether a row's level of a grouping factor is a new one once the row's fold is left out.</summary>
    public bool IsNew(int factor, int row) => owners[factor][likelihood.Data.Groups[factor].Levels[row]] != Shared;

    /// <summary>The folds that hold all the observations of a level of a predictor, or all of a dummy's.</summary>
    public HashSet<int> HoldingWholeLevels()
    {
        DesignMatrix x = likelihood.Data.Design;
        int OwnerOfNonZeros(double[] values) => Owners(Array.ConvertAll(values, value => value == 0 ? 0 : 1), 2)[1];
        IEnumerable<int> ofDummies = x.Dense.Select(column => column.Values).OfType<double[]>().Select(OwnerOfNonZeros);
        IEnumerable<int> ofLevels = x.Factors.SelectMany(term => Owners(term.Cells, term.Coding.Length));
        return [.. ofLevels.Concat(ofDummies).Where(fold => fold != Shared)];
    }

    private static (int[] Codes, string[] Names) Labelled(Likelihood likelihood, string name)
    {
        GroupEncoding[] groups = likelihood.Model.Groups;
        if (Array.FindIndex(groups, group => group.Name == name) is >= 0 and int factor)
        {
            return (likelihood.Data.Groups[factor].Levels, groups[factor].Levels.Names);
        }

        FactorVariable column = likelihood.Rows.Take(likelihood.Source.Labels(name));
        return !column.HasMissing ? (column.Codes, column.Levels) : throw GlmException.Of(
            $"The column {Quoted.Text(name)} has no value in {likelihood.Rows.Name(Array.IndexOf(column.Codes, -1))},",
            $"so that row is in no group to leave out. Label it or remove it.");
    }

    private int[] Owners(int[] levels, int levelCount)
    {
        int?[] found = new int?[levelCount];
        for (int row = 0; row < levels.Length; row++)
        {
            int fold = Copies(row) < likelihood.Frequencies?[row] ? Shared : rows.Numbers[row];
            found[levels[row]] = (found[levels[row]] ?? fold) == fold ? fold : Shared;
        }

        return Array.ConvertAll(found, fold => fold ?? Shared);
    }
}
