namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>What a marginal likelihood needs of the rows.</summary>
/// <param name="Mixture">The marginal.</param>
/// <param name="Totals">Precision × response: for counts, the count.</param>
/// <param name="Weights">The known precision; for a binomial, the failures.</param>
/// <param name="Copies">How many units each row stands for; null if it is one each.</param>
internal sealed record MarginalRows(Mixture Mixture, double[] Totals, double[] Weights, double[]? Copies)
{
    /// <summary>For a multinomial, the counts of every category. The totals are the first's.</summary>
    public double[][] Categories { get; init; } = [];

    /// <summary>For a negative binomial, any exposure. It is part of the mean, and not of the precision.</summary>
    public double[]? Exposure { get; init; }

    /// <summary>The known precision φ: trials, exposure or weight.</summary>
    public double Precision(int row) => Mixture == Mixture.Binomial ? Totals[row] + Weights[row] : Weights[row];

    /// <summary>One unit of each row, as a density reads it.</summary>
    public RowTotals ToTotals() => Mixture == Mixture.Binomial
        ? new([Totals, Weights], [.. Enumerable.Range(0, Totals.Length).Select(Precision)])
        : new(Categories is [] ? [Totals] : Categories, Weights);

    /// <summary>One category of a multinomial as the successes of a binomial.</summary>
    public MarginalRows AgainstRest(int category)
    {
        double[] counts = Categories is [] ? [] : Categories[category], rest = new double[counts.Length];
        foreach (double[] other in Categories.Where((_, h) => h != category))
        {
            Vectors.AddScaled(rest, 1, other);
        }

        return new(Mixture.Binomial, counts, rest, Copies);
    }
}
