namespace BayesGlm.Model;

/// <summary>The group effects of a fit, as plain data whose size is linear in the levels.</summary>
/// <param name="Factors">Each grouping factor's.</param>
/// <param name="Crossings">How those of each pair of factors vary together.</param>
internal sealed record GroupEstimates(FactorEstimates[] Factors, CrossCovariance[] Crossings)
{
    /// <summary>Without what only the error of a prediction needs.</summary>
    public GroupEstimates WithoutCovariance() => new([.. Factors.Select(factor => factor with { Drifts = [] })], []);
}

/// <summary>
/// One grouping factor's effects. They are those of working columns, in which the variance of a prediction keeps its
/// digits. Matrices are stored by rows, and the levels come in turn.
/// </summary>
/// <param name="ToUser">The matrix T that takes a level's effects to those of the user's columns.</param>
/// <param name="Loadings">
/// A matrix Λ, such that the effects' covariance is ΛΛ′. A singular one has a column of 0.
/// </param>
/// <param name="Modes">Each level's effects.</param>
/// <param name="Variances">Their covariance matrix, given the coefficients.</param>
/// <param name="Drifts">For each of them, its slope in each working coefficient.</param>
internal sealed record FactorEstimates(
    double[] ToUser, double[] Loadings, double[] Modes, double[] Variances, float[] Drifts)
{
    /// <summary>The effects of one level.</summary>
    public int Width { get; } = (int)Math.Sqrt(ToUser.Length);

    public int LevelCount => Modes.Length / Width;

    /// <summary>For each of the user's columns, what the data say of its variance.</summary>
    public VarianceLikelihood[] VarianceLikelihoods { get; init; } = [];

    /// <summary>The standard errors of Fisher's z for the correlations of the user's columns, as a matrix.</summary>
    public double[] CorrelationErrors { get; init; } = [];

    /// <summary>Writes T′z: a row of the user's columns, as one of the working columns.</summary>
    public void ToWorking(ReadOnlySpan<double> row, Span<double> working)
    {
        for (int j = 0; j < Width; j++)
        {
            working[j] = 0;
            for (int i = 0; i < Width; i++)
            {
                working[j] += row[i] * ToUser[(i * Width) + j];
            }
        }
    }

    /// <summary>What a level adds to the predictor of a row of the user's columns. A new level adds 0.</summary>
    public double Effect(int level, ReadOnlySpan<double> row)
    {
        Span<double> working = stackalloc double[Width];
        ToWorking(row, working);
        return level < 0 ? 0 : Vectors.ShortDot(working, Modes.AsSpan(level * Width));
    }

    /// <summary>
    /// The variance of that, for a working row: given the coefficients, or between groups for a new one.
    /// </summary>
    public double Variance(int level, ReadOnlySpan<double> working)
    {
        if (level >= 0)
        {
            return Bilinear(working, Variances.AsSpan(level * Width * Width), working);
        }

        Span<double> loadings = stackalloc double[Width];
        WriteLoadings(working, loadings);
        return Vectors.ShortDot(loadings, loadings);
    }

    /// <summary>Writes Λ′z for a working row.</summary>
    public void WriteLoadings(ReadOnlySpan<double> working, Span<double> loadings)
    {
        loadings.Clear();
        for (int i = 0; i < Width; i++)
        {
            Vectors.AddScaled(loadings, working[i], Loadings.AsSpan(i * Width));
        }
    }

    /// <summary>a′Mb.</summary>
    public static double Bilinear(ReadOnlySpan<double> left, ReadOnlySpan<double> matrix, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * Vectors.ShortDot(right, matrix[(i * right.Length)..]);
        }

        return sum;
    }
}

/// <summary>The covariance between two factors' working effects, given the coefficients.</summary>
/// <param name="First">One factor, whose effects are the rows of each matrix.</param>
/// <param name="Second">The other.</param>
/// <param name="Cells">
/// The pairs of levels that have a matrix, in order, as first × the second's count + second; null if all have.
/// </param>
/// <param name="Values">Their matrices.</param>
/// <param name="Typical">The mean matrix of all pairs, which stands in for the others.</param>
internal sealed record CrossCovariance(int First, int Second, long[]? Cells, double[] Values, double[] Typical)
{
    public ReadOnlySpan<double> At(long cell)
    {
        int place = Cells is null ? (int)cell : Array.BinarySearch(Cells, cell);
        return place < 0 ? Typical : Values.AsSpan(place * Typical.Length, Typical.Length);
    }
}

/// <summary>
/// The likelihood of a variance, taken to have the shape that it has in a balanced design: that of the mean square of
/// so many normal values, each a group's effect plus noise.
/// </summary>
/// <param name="Total">The standard deviation of such a value.</param>
/// <param name="Freedom">How many there are.</param>
internal sealed record VarianceLikelihood(double Total, double Freedom)
{
    /// <summary>The standard deviations, about an estimate, that a likelihood-ratio test does not reject.</summary>
    public Interval Interval(double estimate, double level)
    {
        double fall = Math.Pow(Quantiles.NormalUpper(BayesGlm.Interval.TailOf(level)), 2) / Freedom;
        return double.IsFinite(fall + Total) ? new(Limit(-1), Limit(1)) : new(double.NaN, double.NaN);

        // With the mean square e^x times the estimated one, twice the fall in the log-likelihood is ν (x + e^−x − 1).
        double Limit(int side)
        {
            double Excess(double log) => (side * Math.Exp(log)) + double.ExpM1(-side * Math.Exp(log)) - fall;
            double x = side * Math.Exp(RisingRoot.Find(Excess, Math.Log(2 * fall) / 2, 0.5));
            return Total * Math.Sqrt(Math.Max(Math.Pow(estimate / Total, 2) + double.ExpM1(x), 0));
        }
    }
}
