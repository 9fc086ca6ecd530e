namespace BayesGlm.Families;

/// <summary>
/// Near the power 1 the Tweedie density has a spike at each multiple of a claim's size, and the likelihood a narrow
/// hill wherever those meet the amounts. This looks over the hills at fixed means, on a sample of the rows.
/// </summary>
internal sealed class SpikeScan
{
    private const int SampleAmounts = 1000;

    /// <summary>The least logit of p − 1 that is tried. A climb can go on from there.</summary>
    private const double LeastLogit = -7;

    private readonly double[] amounts, copies, logMeans, precisions;
    private readonly RowTotals weighted;

    public SpikeScan(RowTotals responses, double[] logMeans, double[] logDispersions)
    {
        (double[] totals, double[] weights) = (responses.Totals[0], responses.Weights);
        int stride = Math.Max(totals.Count(total => total > 0) / SampleAmounts, 1);
        int[] rows =
            [.. Enumerable.Range(0, weights.Length).Where(i => weights[i] > 0).Where((_, k) => k % stride == 0)];
        double[] Each(Converter<int, double> value) => Array.ConvertAll(rows, value);
        (amounts, copies) = (Each(i => totals[i] / weights[i]), Each(i => weights[i]));
        (this.logMeans, precisions) = (Each(i => logMeans[i]), Each(i => Math.Exp(-logDispersions[i])));
        weighted = new(
            [Each(i => totals[i] * Math.Exp(-logDispersions[i]))],
            Each(i => weights[i] * Math.Exp(-logDispersions[i])));
    }

    /// <summary>
    /// How far to move log φ and the logit of p − 1, which if it is free is tried at ever lower values.
    /// </summary>
    public double[] Shifts(double logit, bool isFree, Execution execution)
    {
        int tries = isFree ? (int)Math.Max(logit - LeastLogit, 0) + 1 : 1;
        (int steps, (double dispersion, _)) = Enumerable.Range(0, tries)
            .Select(k => BestAt(1 + Special.Logistic(logit - k), execution))
            .Index()
            .MaxBy(each => each.Item.LogLikelihood);
        return [dispersion is > 0 and < double.PositiveInfinity ? Math.Log(dispersion) : 0, -steps];
    }

    private (double Dispersion, double LogLikelihood) BestAt(double power, Execution execution)
    {
        var law = new CompoundPoissonLaw(power);
        double fall = amounts.Select((y, i) => copies[i] * law.Fall(y, logMeans[i], precisions[i], 0)).Sum();
        return new DispersionLikelihood(power, weighted, copies).Maximum(2 * fall, execution);
    }
}
