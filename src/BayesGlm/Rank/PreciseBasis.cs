namespace BayesGlm.Rank;

/// <summary>
/// What the working columns are made of, to twice the usual precision. A residual from earlier residuals takes in their
/// huge entries and cancels them again, and in plain arithmetic each such step would magnify the rounding of the last.
/// </summary>
internal sealed class PreciseBasis(Basis basis)
{
    private readonly Entry[][] leading = [.. basis.Vectors];
    private readonly Entry[][] trailing = Array.ConvertAll(basis.Vectors, Entry[] (_) => []);

    /// <summary>
    /// Puts a combination of the columns, times a power of two, in place of one, and returns what that is made of.
    /// </summary>
    public Entry[] Replace(int column, double[] working, double scale)
    {
        (double[] high, double[] low) = ToUser(Array.ConvertAll(working, value => value * scale));
        (leading[column], trailing[column]) = (Basis.Sparse(high), Basis.Sparse(low));
        return leading[column];
    }

    /// <summary>Takes a column to be exactly what <see cref="Replace"/> returned.</summary>
    public void Round(int column) => trailing[column] = [];

    /// <summary>Tγ.</summary>
    [MethodImpl(Lanes.Hot)]
    public PreciseVector ToUser(double[] working)
    {
        double[] high = new double[basis.UserColumns], low = new double[basis.UserColumns];
        for (int k = 0; k < working.Length; k++)
        {
            foreach ((int j, double value) in leading[k])
            {
                double product = value * working[k];
                (high[j], double error) = PreciseVector.TwoSum(high[j], product);
                low[j] += error + Math.FusedMultiplyAdd(value, working[k], -product);
            }

            foreach ((int j, double value) in trailing[k])
            {
                low[j] += value * working[k];
            }
        }

        for (int j = 0; j < high.Length; j++)
        {
            (high[j], low[j]) = PreciseVector.TwoSum(high[j], low[j]);
        }

        return new(high, low);
    }
}
