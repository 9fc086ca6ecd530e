namespace BayesGlm.Design;

/// <summary>
/// The change from working coefficients γ to the user's, β = Tγ. With several predictors it acts on each one's
/// coefficients in turn.
/// </summary>
/// <param name="Vectors">
/// The columns of T: what each working column is made of, as a sparse vector over the user's columns.
/// </param>
/// <param name="UserColumns">The number of the user's columns.</param>
internal sealed record Basis(Entry[][] Vectors, int UserColumns)
{
    /// <summary>The basis of a single number that is reported as it is.</summary>
    public static Basis Unit { get; } = new([[new(0, 1)]], 1);

    public int Columns => Vectors.Length;

    /// <summary>For each working column, the user's column that it stands for. The rest of it comes earlier.</summary>
    public int[] Owners => Array.ConvertAll(Vectors, vector => vector.Max(entry => entry.Index));

    /// <summary>
    /// Whether some column is more than scaled and centred, as one is that was nearly collinear with others.
    /// </summary>
    public bool HasResiduals => Array.Exists(Vectors, vector => vector.Length > 2 || vector is [{ Index: > 0 }, _]);

    /// <summary>β = Tγ. A column that was dropped gets 0.</summary>
    public double[] ToUser(ReadOnlySpan<double> working, int predictors = 1)
    {
        double[] user = new double[predictors * UserColumns];
        ToUser(working, user);
        return user;
    }

    [MethodImpl(Lanes.Hot)]
    public void ToUser(ReadOnlySpan<double> working, Span<double> user)
    {
        user.Clear();
        for (int from = 0, to = 0; to < user.Length; to += UserColumns)
        {
            foreach (Entry[] vector in Vectors)
            {
                foreach (Entry entry in vector)
                {
                    user[to + entry.Index] += entry.Value * working[from];
                }

                from++;
            }
        }
    }

    /// <summary>γ from β, by back substitution: a working column is made of its own and earlier ones.</summary>
    public double[] FromUser(ReadOnlySpan<double> user, int predictors = 1)
    {
        double[] rest = [.. user], working = new double[predictors * Columns];
        int[] owners = Owners;
        foreach (int k in Enumerable.Range(0, working.Length).OrderByDescending(k => owners[k % Columns]))
        {
            (Entry[] vector, int first) = (Vectors[k % Columns], k / Columns * UserColumns);
            Entry own = vector.MaxBy(entry => entry.Index);
            working[k] = rest[first + own.Index] / own.Value;
            Array.ForEach(vector, entry => rest[first + entry.Index] -= entry.Value * working[k]);
        }

        return working;
    }

    /// <summary>T′a: a linear function of β, such as a row of X, as one of γ.</summary>
    public double[] ToWorking(ReadOnlySpan<double> function, int predictors = 1)
    {
        double[] working = new double[predictors * Columns];
        ToWorking(function, working);
        return working;
    }

    public void ToWorking(ReadOnlySpan<double> function, Span<double> working)
    {
        for (int k = 0; k < working.Length; k++)
        {
            working[k] = Entry.Dot(Vectors[k % Columns], function[(k / Columns * UserColumns)..]);
        }
    }

    /// <summary>TΣT′, for a symmetric matrix stored by rows.</summary>
    public double[] CovarianceToUser(ReadOnlySpan<double> covariance, int predictors = 1)
    {
        int size = predictors * Columns, userSize = predictors * UserColumns;
        double[] user = new double[userSize * userSize], row = new double[userSize];
        for (int k = 0; k < size; k++)
        {
            ToUser(covariance.Slice(k * size, size), row);
            foreach (Entry entry in Vectors[k % Columns])
            {
                int userRow = (k / Columns * UserColumns) + entry.Index;
                Numerics.Vectors.AddScaled(user.AsSpan(userRow * userSize, userSize), entry.Value, row);
            }
        }

        RowProducts.MirrorLower(user, userSize);
        return user;
    }

    /// <summary>
    /// The root of the diagonal of TΣT′. Each row of T is scaled first, since its squares may overflow.
    /// </summary>
    public double[] StandardErrorsToUser(double[] covariance, int predictors = 1)
    {
        Entry[][] rows = Entry.Transpose(Vectors, UserColumns);
        double[] errors = new double[predictors * UserColumns];
        for (int j = 0; j < errors.Length; j++)
        {
            Entry[] row = rows[j % UserColumns];
            int first = j / UserColumns * Columns;
            double scale = row.Select(entry => Math.Abs(entry.Value)).DefaultIfEmpty().Max();
            double variance = 0;
            foreach (Entry left in row)
            {
                int start = ((first + left.Index) * predictors * Columns) + first;
                foreach (Entry right in row)
                {
                    variance += left.Value / scale * (right.Value / scale) * covariance[start + right.Index];
                }
            }

            errors[j] = scale * Math.Sqrt(Math.Max(variance, 0));
        }

        return errors;
    }

    /// <summary>
    /// Tγ with exact zeros wherever it is within a share of what errors of γ's own size could make it.
    /// </summary>
    public double[] ToUserWithoutNoise(ReadOnlySpan<double> working, double share, int predictors = 1)
    {
        double[] user = ToUser(working, predictors), reach = Reach();
        double noise = share * Numerics.Vectors.Largest(working);
        return [.. user.Select((value, j) => Math.Abs(value) > noise * reach[j % UserColumns] ? value : 0)];
    }

    /// <summary>How far each of the user's coefficients can move when no working one moves by more than 1.</summary>
    public double[] Reach()
    {
        double[] reach = new double[UserColumns];
        foreach (Entry[] vector in Vectors)
        {
            foreach (Entry entry in vector)
            {
                reach[entry.Index] += Math.Abs(entry.Value);
            }
        }

        return reach;
    }

    public static Entry[] Sparse(ReadOnlySpan<double> vector)
    {
        List<Entry> entries = [];
        for (int index = 0; index < vector.Length; index++)
        {
            if (vector[index] != 0)
            {
                entries.Add(new(index, vector[index]));
            }
        }

        return [.. entries];
    }
}
