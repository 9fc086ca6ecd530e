namespace BayesGlm.Priors;

/// <summary>A belief at each pattern of the data, weighted by ω.</summary>
internal sealed class ConjugatePrior(Belief? common, Func<DatasetRow, Belief>? beliefAt, PatternWeights weights)
    : Prior
{
    private string Beliefs => common?.ToString() ?? "a belief for each row";

    internal override PatternWeights Weighting => weights;

    public override string ToString() =>
        weights == PatternWeights.BySize ? $"conjugate ({Beliefs})" : $"conjugate ({Beliefs}; {weights})";

    internal override ResolvedPrior Resolve(PriorContext context)
    {
        context.RequireNoParts(this);
        var patterns = Patterns.Of(context.Design);
        double[] shares = weights.Shares(context, patterns);

        // A belief concerns the mean at offset zero, so beside offsets each pattern needs a row of its own.
        DesignMatrix? points = !context.HasOffset ? null
            : patterns.AreRows ? context.Design
            : context.Design.Take([.. Enumerable.Range(0, shares.Length).DistinctBy(row => patterns[row])]);
        var rows = new PriorRows(context, points, context.Describe);
        for (int row = 0; row < shares.Length; row++)
        {
            Belief belief = common ?? beliefAt!(context.SourceRow(row));
            rows.Add(row, points is null ? row : patterns[row], belief, shares[row]);
        }

        return rows.Resolve(ToString());
    }
}
