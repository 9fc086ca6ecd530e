namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>One standardised effect that moves a row's predictor.</summary>
/// <param name="Node">Its number in the tree.</param>
/// <param name="Factor">Its grouping factor.</param>
/// <param name="Axis">Which column of that factor's loadings it multiplies.</param>
internal readonly record struct RowEffect(int Node, int Factor, int Axis);

/// <summary>
/// The effects of a fold's new levels, as their elimination tree: given a node's ancestors, its subtrees are
/// independent. Classes within a school are then leaves under the school, and cost an integral each, not a dimension.
/// Children come before their parents.
/// </summary>
internal sealed class EffectTree
{
    public EffectTree(GroupFactor[] factors, Folds folds, int fold)
    {
        Rows = folds.RowsOf(fold).ToArray();
        IEnumerable<(int Factor, int Level)> NewLevels(int row) => Enumerable.Range(0, factors.Length)
            .Where(factor => folds.IsNew(factor, row))
            .Select(factor => (factor, factors[factor].Levels[row]));

        // A level has no more rows than one that it nests in.
        Dictionary<(int Factor, int Level), int> firstNodes = [];
        int count = 0;
        foreach (((int Factor, int Level) level, _) in
            Rows.SelectMany(NewLevels).CountBy(level => level).OrderBy(level => level.Value))
        {
            firstNodes[level] = count;
            count += factors[level.Factor].Width;
        }

        Effects = Array.ConvertAll(Rows, row => NewLevels(row)
            .SelectMany(level => Enumerable.Range(0, factors[level.Factor].Width)
                .Select(axis => new RowEffect(firstNodes[level] + axis, level.Factor, axis)))
            .OrderBy(effect => effect.Node)
            .ToArray());
        RowsAt = Enumerable.Range(0, Rows.Length).ToLookup(i => Effects[i] is [var first, ..] ? first.Node : Top);

        int[] parents = Parents(count);
        Children = Enumerable.Range(0, count).ToLookup(node => parents[node]);
        Paths = new int[count][];
        for (int node = count - 1; node >= 0; node--)
        {
            Paths[node] = [node, .. parents[node] == Top ? [] : Paths[parents[node]]];
        }
    }

    /// <summary>Stands above the roots.</summary>
    public static int Top => -1;

    /// <summary>The fold's rows.</summary>
    public int[] Rows { get; }

    /// <summary>For each of them, its effects from the lowest up. They all lie on the path of the first.</summary>
    public RowEffect[][] Effects { get; }

    /// <summary>By node, the places in <see cref="Rows"/> of those whose lowest effect it is.</summary>
    public ILookup<int, int> RowsAt { get; }

    public ILookup<int, int> Children { get; }

    /// <summary>Each node, followed by its ancestors.</summary>
    public int[][] Paths { get; }

    /// <summary>The length of the longest path.</summary>
    public int Depth => Paths.Select(path => path.Length).DefaultIfEmpty().Max();

    /// <summary>Eliminating a node links all the later ones that it was linked to. The first is its parent.</summary>
    private int[] Parents(int count)
    {
        SortedSet<int>[] links = [.. Enumerable.Range(0, count)
            .Select(node => new SortedSet<int>(RowsAt[node].SelectMany(i => Effects[i]).Select(each => each.Node)))];
        int[] parents = new int[count];
        for (int node = 0; node < count; node++)
        {
            links[node].Remove(node);
            parents[node] = links[node].Count == 0 ? Top : links[node].Min;
            if (parents[node] != Top)
            {
                links[parents[node]].UnionWith(links[node]);
            }
        }

        return parents;
    }
}
