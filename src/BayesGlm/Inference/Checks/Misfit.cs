using BayesGlm.Model.Streaming;

namespace BayesGlm.Inference.Checks;

/// <summary>The deviance of some rows, and the name of the first whose response the fit rules out.</summary>
internal sealed record Misfit(double Deviance, string? RuledOut)
{
    public static Misfit Of(ObservedRows rows) => new(
        rows.Deviance,
        Enumerable.Range(0, rows.Count)
            .Where(row => rows.Parts.Any(part => double.IsInfinity(part.Deviances[row])))
            .Select(rows.Likelihood.Rows.Name)
            .FirstOrDefault());
}

internal sealed record SumMisfit(FitState Fit) : RowsJob<Misfit>
{
    /// <summary>The data set brings the names of its rows.</summary>
    public override BatchContents Reads() => BatchContents.Source;

    public override Misfit Of(IEnumerable<Likelihood> batches, Execution execution)
    {
        var fit = new GlmFit(Fit);
        return batches.Select(rows => Misfit.Of(ObservedRows.Any(fit, rows))).Aggregate(new Misfit(0, null), Merge);
    }

    public override Misfit Merge(Misfit earlier, Misfit later) =>
        new(earlier.Deviance + later.Deviance, earlier.RuledOut ?? later.RuledOut);
}
