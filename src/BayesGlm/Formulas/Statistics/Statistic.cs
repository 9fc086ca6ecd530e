namespace BayesGlm.Formulas.Statistics;

/// <summary>The values of some variables in some rows.</summary>
/// <param name="Variables">For each variable, its values.</param>
/// <param name="Counts">How many observations each row counts for; null if it is one each.</param>
internal sealed record ValueBatch(double[][] Variables, double[]? Counts = null)
{
    /// <summary>Those of the first variable, which is often the only one.</summary>
    public double[] Values => Variables[0];

    /// <summary>A fresh array of the counts, each multiplied by a number.</summary>
    public double[] CountsTimes(double factor)
    {
        double[] shares = [.. Counts ?? Enumerable.Repeat(1.0, Values.Length)];
        Vectors.Scale(shares, factor);
        return shares;
    }

    /// <summary>The rows that count, and whose values all lie in a range.</summary>
    public ValueBatch Within(ValueRange range)
    {
        bool HoldsAll(double[] values) => values is []
            || (range.Holds(TensorPrimitives.Min<double>(values)) && range.Holds(TensorPrimitives.Max<double>(values)));
        if (Variables.All(HoldsAll) && (Counts is null or [] || TensorPrimitives.Min<double>(Counts) > 0))
        {
            return this;
        }

        List<int> rows = new(Values.Length);
        for (int row = 0; row < Values.Length; row++)
        {
            bool isKept = Counts is null || Counts[row] > 0;
            foreach (double[] values in Variables)
            {
                isKept &= range.Holds(values[row]);
            }

            if (isKept)
            {
                rows.Add(row);
            }
        }

        int[] kept = [.. rows];
        double[] Kept(double[] values) => DesignMatrix.Gather(values, kept);
        return new(Array.ConvertAll(Variables, Kept), Counts is null ? null : Kept(Counts));
    }
}

/// <summary>The numbers from one to another, both included.</summary>
internal sealed record ValueRange(double Least, double Greatest)
{
    public static ValueRange Finite { get; } = new(double.MinValue, double.MaxValue);

    /// <summary>All but a missing value.</summary>
    public static ValueRange Present { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    public bool Holds(double value) => value >= Least && value <= Greatest;
}

/// <summary>
/// Numbers that a call needs of all the rows, and that can be put together from those of batches. It is plain data,
/// so that it can go to where the rows are. Rows in memory are one batch.
/// </summary>
internal abstract record Statistic
{
    public abstract double[] Of(ValueBatch batch);

    /// <summary>From the results for two sets of rows, neither of which is empty.</summary>
    public abstract double[] Merge(double[] earlier, double[] later);

    /// <summary>The result for batches that are not empty; null if there are none.</summary>
    public virtual double[]? Over(IEnumerable<ValueBatch> batches)
    {
        double[]? result = null;
        foreach (ValueBatch batch in batches)
        {
            result = result is null ? Of(batch) : Merge(result, Of(batch));
        }

        return result;
    }
}

/// <summary>A statistic whose results add up.</summary>
internal abstract record SummedStatistic : Statistic
{
    public sealed override double[] Merge(double[] earlier, double[] later)
    {
        double[] sum = new double[earlier.Length];
        TensorPrimitives.Add(earlier, later, sum);
        return sum;
    }
}

/// <summary>The number of observations.</summary>
internal sealed record TotalCount : SummedStatistic
{
    public override double[] Of(ValueBatch batch) => [batch.Counts is { } all ? Vectors.Sum(all) : batch.Values.Length];
}

/// <summary>The number of values, the least and the greatest.</summary>
internal sealed record Extent : Statistic
{
    public override double[] Of(ValueBatch batch) => batch.Values is [_, ..] values
        ? [values.Length, TensorPrimitives.Min<double>(values), TensorPrimitives.Max<double>(values)]
        : [0, double.NaN, double.NaN];

    public override double[] Merge(double[] earlier, double[] later) =>
        [earlier[0] + later[0], Math.Min(earlier[1], later[1]), Math.Max(earlier[2], later[2])];
}
