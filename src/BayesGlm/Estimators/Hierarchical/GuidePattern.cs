namespace BayesGlm.Estimators.Hierarchical;

/// <summary>One step of an elimination: the target element loses the product of the other two.</summary>
internal readonly record struct Update(int Target, int Left, int Right);

/// <summary>
/// Where a guide's precision and its Cholesky factor have elements. Either lies in one array: the effects' sparse
/// columns, then for each coefficient its products with all the effects, then the coefficients' own rows.
/// </summary>
/// <remarks>
/// A large crossed factor would fill in, so it is left loose: given the nested factors, each of its levels is taken as
/// independent of all else. What remains are diagonal blocks of a Schur complement, so they stay positive definite.
/// </remarks>
internal sealed class GuidePattern
{
    /// <summary>
    /// With no more effects than this, a crossed factor's spread is too uncertain for it to be loose.
    /// </summary>
    private const int FewEffects = 32;

    /// <param name="groups">The effects.</param>
    /// <param name="coefficients">The number of coefficients.</param>
    /// <param name="isDiagonal">Whether there are no effects, and the coefficients are taken as independent.</param>
    /// <param name="affordable">The multiply-adds that a factorisation may spend on keeping every factor.</param>
    public GuidePattern(GroupDesign groups, int coefficients, bool isDiagonal, double affordable)
    {
        (Effects, Coefficients, IsDiagonal) = (groups.Size, coefficients, isDiagonal);
        Loose = LooseEffects(groups, affordable);
        int[][] columns = [.. Columns(groups)];
        Rows = [.. columns.SelectMany(rows => rows)];
        Starts = Offsets(columns.Select(rows => rows.Length));
        Update[][] updates = [.. Enumerable.Range(0, Effects).Select(column => UpdatesFrom(column).ToArray())];
        Updates = [.. updates.SelectMany(each => each)];
        UpdateStarts = Offsets(updates.Select(each => each.Length));
        int[][] links = [.. Enumerable.Range(0, Effects).Select(LinksOf)];
        Links = [.. links.SelectMany(each => each)];
        LinkStarts = Offsets(links.Select(each => each.Length));
        Places = [.. groups.Pattern.Rows.Zip(groups.Pattern.Columns, PlaceOf)];
        DenseStart = checked(Rows.Length + (coefficients * Effects));
    }

    public int Effects { get; }

    public int Coefficients { get; }

    public bool IsDiagonal { get; }

    public (int Start, int End) Loose { get; }

    public bool HasLooseEffects => Loose.End > Loose.Start;

    /// <summary>The rows of each sparse column in turn, from the diagonal down.</summary>
    public int[] Rows { get; }

    public int[] Starts { get; }

    /// <summary>What each sparse column in turn takes from later ones.</summary>
    public Update[] Updates { get; }

    public int[] UpdateStarts { get; }

    /// <summary>The elements below the diagonal of each sparse column in turn that reach the coefficients.</summary>
    public int[] Links { get; }

    public int[] LinkStarts { get; }

    /// <summary>The place of each element of Z′WZ; −1 if it is left out.</summary>
    public int[] Places { get; }

    public int Length => RowOf(Coefficients).Start.Value;

    private int DenseStart { get; }

    public bool IsLoose(int effect) => effect >= Loose.Start && effect < Loose.End;

    /// <summary>Where a coefficient's products with the effects lie.</summary>
    public Range BorderOf(int coefficient) =>
        (Rows.Length + (coefficient * Effects))..(Rows.Length + ((coefficient + 1) * Effects));

    /// <summary>Where a coefficient's row lies. It ends on the diagonal.</summary>
    [MethodImpl(Lanes.Inline)]
    public Range RowOf(int coefficient)
    {
        int start = DenseStart + (IsDiagonal ? coefficient : coefficient * (coefficient + 1) / 2);
        return start..(start + (IsDiagonal ? 1 : coefficient + 1));
    }

    /// <summary>The place of an element of two coefficients; −1 if it is left out or lies above the diagonal.</summary>
    public int PlaceOfCoefficients(int row, int column) =>
        column > row || (IsDiagonal && column < row) ? -1 : RowOf(row).End.Value - 1 - (row - column);

    private static int[] Offsets(IEnumerable<int> lengths)
    {
        int sum = 0;
        return [0, .. lengths.Select(length => sum = checked(sum + length))];
    }

    /// <summary>They run to the end of the last crossed factor that is not small.</summary>
    private static (int Start, int End) LooseEffects(GroupDesign groups, double affordable)
    {
        SparsePattern pattern = groups.Pattern;
        double work = Enumerable.Range(0, pattern.Sparse).Sum(column => Math.Pow(pattern.RowsOf(column).Length, 2) / 2)
            + (Math.Pow(pattern.Size - pattern.Sparse, 3) / 6);
        IEnumerable<long> sizes = groups.Order.Crossed.Select(f => groups.Factors[f].Size);
        long loose = work <= affordable ? 0 : sizes.Reverse().SkipWhile(size => size <= FewEffects).Sum();
        return (pattern.Sparse, pattern.Sparse + (int)loose);
    }

    private IEnumerable<int[]> Columns(GroupDesign groups) =>
        from column in groups.Columns
        let factor = groups.Factors[column.Factor]
        from effect in Enumerable.Range(column.Start, factor.LevelCount)
        select effect < Loose.Start ? groups.Pattern.RowsOf(effect).ToArray()
            : effect >= Loose.End ? [.. Enumerable.Range(effect, Effects - effect)]
            : [.. Enumerable.Range(0, factor.Width - column.Index).Select(k => effect + (k * factor.LevelCount))];

    private int PlaceOf(int row, int column)
    {
        int start = Starts[column], found = Rows.AsSpan(start..Starts[column + 1]).BinarySearch(row);
        return found < 0 ? -1 : start + found;
    }

    private IEnumerable<Update> UpdatesFrom(int column)
    {
        int end = Starts[column + 1];
        for (int right = Starts[column] + 1; right < end; right++)
        {
            // Either column may be far the longer, so the rows of the shorter are looked up in it.
            int later = Rows[right];
            (int first, int last) = Starts[later + 1] - Starts[later] < end - right
                ? (Starts[later], Starts[later + 1])
                : (right, end);
            foreach (int row in Rows[first..last])
            {
                if (PlaceOf(row, later) is >= 0 and int target && PlaceOf(row, column) is >= 0 and int left)
                {
                    yield return new(target, left, right);
                }
            }
        }
    }

    private int[] LinksOf(int column) =>
        [.. Enumerable.Range(Starts[column] + 1, Starts[column + 1] - Starts[column] - 1)
            .Where(place => !IsLoose(Rows[place]))];
}
