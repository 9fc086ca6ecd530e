namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>What a score has predicted. Two scores can be compared only if it is the same.</summary>
internal sealed class ScoredData
{
    private readonly RowSelection rows;
    private readonly int[] folds;
    private readonly double[] observed;
    private readonly double[]? frequencies;

    public ScoredData(Likelihood likelihood, Folds folds)
    {
        (rows, frequencies, this.folds) = (likelihood.Rows, likelihood.Frequencies, folds.Numbers);
        (Counts, IsDiscrete) = (folds.Counts, likelihood.Model.Family.Definition.IsForCounts);
        Subject = folds.GroupedBy is { } name ? $"groups of {Quoted.Text(name)}" : "single rows";

        // A total is a count, or else a weight times an amount. Categories are numbered whichever is the baseline.
        (double[][] totals, double[] weights) = likelihood.Data.Responses;
        string[] categories = likelihood.Model.Categories;
        observed = [.. totals[0]];
        if (likelihood.Model.Family.Definition.HasCategories)
        {
            Array.Clear(observed);
            foreach ((int rank, string category) in categories.Order(StringComparer.Ordinal).Index())
            {
                Vectors.AddScaled(observed, rank, totals[Array.IndexOf(categories, category)]);
            }
        }

        if ((IsDiscrete ? frequencies : weights) is { } divisors)
        {
            TensorPrimitives.Divide(observed, divisors, observed);
        }
    }

    /// <summary>How many times each fold counts.</summary>
    public double[] Counts { get; }

    /// <summary>Whether the scores are logs of probabilities, and not of densities.</summary>
    public bool IsDiscrete { get; }

    /// <summary>What was left out.</summary>
    public string Subject { get; }

    /// <summary>The sum of a value over the folds, and its standard error if they are a sample.</summary>
    public (double Sum, double StandardError) Total(double[] values)
    {
        double count = Counts.Sum(), sum = Vectors.Dot(Counts, values);
        double squares = values.Zip(Counts, (value, times) => times * Math.Pow(value - (sum / count), 2)).Sum();
        return (sum, Math.Sqrt(squares * count / (count - 1)));
    }

    /// <summary>Throws unless the other is the same. The message begins with the names of the two.</summary>
    public void RequireSame(ScoredData other, string both)
    {
        int shorter = Math.Min(rows.Count, other.rows.Count);
        int FirstWhere(Func<int, bool> differs) => Enumerable.Range(0, shorter).FirstOrDefault(differs, shorter);

        int row = FirstWhere(i => rows.SourceIndex(i) != other.rows.SourceIndex(i));
        if (row < Math.Max(rows.Count, other.rows.Count))
        {
            int lone = new[] { rows, other.rows }.Where(each => row < each.Count).Min(each => each.SourceIndex(row));
            throw GlmException.Of(
                $"{both} cannot be compared: they use {rows.Count} and {other.rows.Count} rows,",
                $"and only one has {Quoted.Row(lone)}. Give both the same data, without rows that either would drop.");
        }

        row = FirstWhere(i => Math.Abs(observed[i] - other.observed[i]) > 1e-12 * Math.Abs(observed[i])
            || (frequencies?[i] ?? 1) != (other.frequencies?[i] ?? 1));
        if (row < shorter)
        {
            throw GlmException.Of(
                $"{both} cannot be compared: their responses or frequencies differ in {rows.Name(row)}.",
                $"Model the same response in both, with a link in place of any transformation.");
        }

        if (!folds.AsSpan().SequenceEqual(other.folds) || !Counts.AsSpan().SequenceEqual(other.Counts))
        {
            throw GlmException.Of(
                $"{both} cannot be compared: one leaves out {Subject}, and the other {other.Subject}.",
                $"Give both the same Groups.");
        }
    }
}
