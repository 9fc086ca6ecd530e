namespace BayesGlm.Draws.Predictive;

/// <summary>
/// The random streams of new responses, named by a posterior's seed and all that a table holds. Were they named by
/// position alone, the first rows of any two tables would share their noise, and the difference of two totals would
/// vary too little. Even the columns that the model ignores count, since an identifier may be all that differs.
/// </summary>
internal readonly struct Noise
{
    private readonly ulong key;

    public Noise(int seed, Dataset rows)
    {
        // A sum leaves the order of the columns out of it.
        ulong columns = rows.ColumnNames.Aggregate(0UL, (sum, name) => sum + Hash(rows.Stored(name).Variable));
        key = Then(columns, (uint)seed);
    }

    /// <summary>For one row in all the draws.</summary>
    public RandomStream OfRow(int row) => new((int)(key >> 32), (int)key + row);

    /// <summary>For all the rows in one draw.</summary>
    public RandomStream OfDraw(int draw) => OfRow(~draw);

    private static ulong Hash(Variable column)
    {
        ulong hash = Hash(column.Name);
        ulong[]? levels = column is FactorVariable factor ? Array.ConvertAll(factor.Levels, Hash) : null;
        for (int row = 0; row < column.Length; row++)
        {
            double value = column.Number(row);
            hash = Then(hash, double.IsNaN(value) ? 1 : levels?[(int)value] ?? BitConverter.DoubleToUInt64Bits(value));
        }

        return hash;
    }

    private static ulong Hash(string text) => text.Aggregate(0UL, (hash, letter) => Then(hash, letter));

    private static ulong Then(ulong hash, ulong next) => RandomStream.Mix(hash + 1) + RandomStream.Mix(next);
}
