using BayesGlm.Draws.Predictive;

namespace BayesGlm;

/// <summary>
/// A statistic of the observed responses among those of their replicates (Gelman, Meng and Stern, 1996). If either
/// tail probability is small, the model does not reproduce that feature of the data.
/// </summary>
public sealed class PredictiveCheck
{
    /// <summary>Values this close, for their size, are tied: a sum in another order may differ by as much.</summary>
    private const double Rounding = 1e-12;

    private readonly int observations;

    internal PredictiveCheck(Posterior posterior, Replicator replicator, double observed, Marginal replicates)
    {
        (Observed, Replicates) = (observed, replicates);
        observations = replicator.Observed.Responses.Length;
        double slack = double.IsFinite(observed) ? Rounding * Math.Abs(observed) : 0;
        ProbabilityAtLeast = 1 - replicates.ProbabilityBelow(observed - slack);
        ProbabilityAtMost = 1 - replicates.ProbabilityAbove(observed + slack);
        Warnings = [.. OwnWarnings(replicator.Observed.Likelihood), .. replicator.Warnings(), .. posterior.Warnings];
    }

    /// <summary>The statistic of the observed responses.</summary>
    public double Observed { get; }

    /// <summary>The statistic of one replicate from each draw.</summary>
    public Marginal Replicates { get; }

    /// <summary>The share of the replicates that are above the observed value or tie with it.</summary>
    public double ProbabilityAtLeast { get; }

    /// <summary>The share of the replicates that are below the observed value or tie with it.</summary>
    public double ProbabilityAtMost { get; }

    /// <summary>
    /// The share above the observed value, plus half the share that tie. Near 0 or 1 it shows a misfit.
    /// </summary>
    public double MidPValue => (ProbabilityAtLeast + (1 - ProbabilityAtMost)) / 2;

    /// <summary>Reasons to distrust the check, and then those of the posterior. The summary prints them too.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The observed value, the replicates and the tail probabilities, followed by any warnings.</summary>
    public override string ToString()
    {
        var table = new TextTable("", "Observed", "2.5%", "Median", "97.5%", "P(at most)", "P(at least)");
        double[] values = [Observed, Replicates.Quantile(0.025), Replicates.Median, Replicates.Quantile(0.975)];
        string[] tails = [TextTable.Number(ProbabilityAtMost, 3), TextTable.Number(ProbabilityAtLeast, 3)];
        table.Add([Replicates.Name, .. values.Select(value => TextTable.Number(value)), .. tails]);
        int count = Replicates.Values.Length;
        string heading = Invariant($"Predictive check: {count} replicates of {observations} observations");
        return string.Join(Environment.NewLine, [heading, "", table.ToString(), .. TextTable.Warnings(Warnings)]);
    }

    private IEnumerable<string> OwnWarnings(Likelihood likelihood)
    {
        int undefined = Replicates.Values.Count(double.IsNaN);
        if (undefined > 0 || double.IsNaN(Observed))
        {
            string where = undefined > 0 ? Invariant($"{undefined} of the replicates") : "the observed responses";
            yield return $"The statistic is NaN for {where}, so there are no probabilities. "
                + "Define it for any responses.";
        }

        if (ProbabilityAtLeast == 1 && ProbabilityAtMost == 1)
        {
            yield return "Every replicate ties with the observed value, so the check says nothing. "
                + "Choose a statistic that varies.";
        }

        if (likelihood.Source.RowCount - likelihood.Rows.Count is > 0 and int unused)
        {
            yield return Invariant($"{unused} of the rows lack a value or a weight and were left out, ")
                + "so the responses do not line up with the columns. Drop those rows if the statistic reads a column.";
        }
    }
}
