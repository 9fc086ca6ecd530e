using BayesGlm.Inference.Checks;
using BayesGlm.Model.Streaming;

namespace BayesGlm.Inference.Sandwiches;

/// <summary>What a sandwich over independent rows needs of them. Matrices are lower triangles.</summary>
/// <param name="Middle">The squares of the scores.</param>
/// <param name="Information">The rows' information, if the fit has a prior's besides; otherwise empty.</param>
/// <param name="Undefined">The first row whose score cannot be corrected for its leverage of 1.</param>
/// <param name="FirstAlone">The first single observation with that leverage.</param>
/// <param name="Alone">The number of those.</param>
internal sealed record RobustSums(
    double[] Middle, double[] Information, string? Undefined = null, string? FirstAlone = null, long Alone = 0)
{
    public static RobustSums Of(GlmFit fit, IEnumerable<HatMatrix> batches, Execution execution)
    {
        int cells = fit.State.Estimates.Covariance.Length;
        bool hasPrior = PriorUncertainty.AppliesTo(fit.State);
        var sums = new RobustSums(new double[cells], new double[hasPrior ? cells : 0]);
        foreach (HatMatrix hat in batches)
        {
            ObservedRows rows = hat.Rows;
            new ScoreProducts(hat.Posed, hat.Scores, sums.Middle, execution).AddRows(rows.Copies);
            if (hasPrior)
            {
                PriorUncertainty.AddInformation(hat, sums.Information, execution);
            }

            int undefined = Array.FindIndex(hat.Scores[0], double.IsNaN);
            int[] alone = [.. Enumerable.Range(0, rows.Count).Where(row => rows.Copies(row) <= 1 && IsAlone(hat, row))];
            string? NameOf(int row) => row < 0 ? null : rows.Likelihood.Rows.Name(row);
            sums = sums.Then(new([], [], NameOf(undefined), NameOf(alone.FirstOrDefault(-1)), alone.Length));
        }

        return sums;
    }

    /// <summary>Takes in those of later rows.</summary>
    public RobustSums Then(RobustSums later)
    {
        Vectors.AddScaled(Middle.AsSpan(0, later.Middle.Length), 1, later.Middle);
        Vectors.AddScaled(Information.AsSpan(0, later.Information.Length), 1, later.Information);
        return this with
        {
            Undefined = Undefined ?? later.Undefined,
            FirstAlone = FirstAlone ?? later.FirstAlone,
            Alone = Alone + later.Alone,
        };
    }

    private static bool IsAlone(HatMatrix hat, int row) => hat.Leverage(row) > 0.5
        && Enumerable.Range(0, hat.Rows.Parts.Length).Any(h => double.IsNaN(hat.Remaining(row, h)));
}

/// <summary>Those sums over rows that are known to be a fit's own. The power is that of the hat matrix.</summary>
internal sealed record SumRobustly(FitState Fit, double Power) : RowsJob<RobustSums>
{
    /// <summary>The rows are named as the source has them.</summary>
    public override BatchContents Reads() => BatchContents.Source;

    public override RobustSums Of(IEnumerable<Likelihood> batches, Execution execution)
    {
        var fit = new GlmFit(Fit);
        var hats = batches.Select(rows => new HatMatrix(ObservedRows.Own(fit, rows), RobustCovariance.Work, Power));
        return RobustSums.Of(fit, hats, execution);
    }

    public override RobustSums Merge(RobustSums earlier, RobustSums later) => earlier.Then(later);
}
