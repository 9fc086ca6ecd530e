using BayesGlm.Priors;

namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>
/// The prior of a refit. Importance sampling keeps the prior that all the rows gave, with its scales and its beliefs,
/// so a refit does too wherever it can.
/// </summary>
internal sealed class WholePrior(Prior stated, PriorResolver whole, Remainder rest)
{
    /// <summary>Whether the refit's posterior differs from the whole one only by the likelihood of the fold.</summary>
    public bool IsExact { get; private set; }

    public Prior Prior => stated.ResolvedBy(Resolve);

    private ResolvedPrior Resolve(PriorContext context)
    {
        ResolvedPrior resolved = whole.At(context.Family);
        if (resolved.PseudoData is not { } pseudoData)
        {
            IsExact = !resolved.Terms.ReadsRows;
            return resolved;
        }

        // A point has no offset, and no data to make up for the weight that a prior takes away.
        RowTotals added = pseudoData.At(dispersion: 1);
        bool NeedsItsRow(int row) =>
            whole.Data.Offset?[row] is not (null or 0) && (added.Weights[row] != 0 || added.Totals[0][row] != 0);
        if (pseudoData.WeightLimit is not null || Array.Exists(rest.Removed, NeedsItsRow))
        {
            return stated.ForSampling().Resolve(context);
        }

        // Pseudo-data are weighed at a dispersion or size that the rows decide.
        IsExact = !(context.Likelihood.Model.Dispersion.IsEstimated || context.Family.EstimatesSize);
        return resolved with { PseudoData = rest.Removed is [] ? pseudoData : WithRemovedAsPoints(pseudoData) };
    }

    private PseudoData WithRemovedAsPoints(PseudoData pseudoData)
    {
        DesignMatrix removed = whole.Data.Design.Take(rest.Removed);
        IEnumerable<int> points = Enumerable.Range(whole.Data.Rows, pseudoData.Points?.Rows ?? 0);
        int[] order = [.. rest.Kept, .. rest.Removed, .. points];
        return pseudoData with
        {
            Counted = pseudoData.Counted?.Select(values => DesignMatrix.Gather(values, order)),
            Density = pseudoData.Density?.Select(values => DesignMatrix.Gather(values, order)),
            Points = pseudoData.Points is null ? removed : removed.Append(pseudoData.Points),
        };
    }
}
