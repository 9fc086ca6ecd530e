namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>What a marginal likelihood needs of the rows.</summary>
/// <param name="Mixture">The marginal.</param>
/// <param name="Totals">Precision × response: for counts, the count.</param>
/// <param name="Weights">The known precision; for a binomial, the failures.</param>
/// <param name="Copies">How many units each row stands for; null if it is one each.</param>
internal sealed record MarginalRows(Mixture Mixture, double[] Totals, double[] Weights, double[]? Copies)
{
    /// <summary>The known precision φ: trials, exposure or weight.</summary>
    public double Precision(int row) => Mixture == Mixture.Binomial ? Totals[row] + Weights[row] : Weights[row];

    /// <summary>One unit of each row, as a density reads it.</summary>
    public RowTotals ToTotals() => Mixture == Mixture.Binomial
        ? new([Totals, Weights], [.. Enumerable.Range(0, Totals.Length).Select(Precision)])
        : new([Totals], Weights);
}
