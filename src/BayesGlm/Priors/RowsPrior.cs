namespace BayesGlm.Priors;

/// <summary>A belief at each complete row of the data, even one with no trials or no weight (Annis, 2007).</summary>
internal sealed class RowsPrior(Func<DatasetRow, Belief> beliefAt, double? totalSize) : Prior
{
    public override string ToString() => $"a belief at each row{PointsPrior.Scaling(totalSize)}";

    internal override ResolvedPrior Resolve(PriorContext context)
    {
        context.RequireNoParts(this);
        Likelihood likelihood = context.Likelihood.Streamed is null
            ? context.Likelihood
            : throw Likelihood.NeedsMemory("Prior.AtRows", "Use Prior.Conjugate or Prior.AtPoints.");
        int[] complete = [.. Enumerable.Range(0, likelihood.Source.RowCount).Except(likelihood.Rows.Missing)];

        // The data's own rows serve unless some were left out, or have an offset that the beliefs must not share.
        DesignMatrix? points = complete.Length > context.Design.Rows
            ? Encode(likelihood).Take(complete)
            : context.HasOffset ? context.Design : null;
        var rows = new PriorRows(context, points, Quoted.Row);
        for (int position = 0; position < complete.Length; position++)
        {
            rows.Add(complete[position], position, beliefAt(likelihood.Source.Row(complete[position])));
        }

        return rows.Resolve(ToString(), totalSize);
    }

    private static DesignMatrix Encode(Likelihood likelihood)
    {
        bool[] isMissing = new bool[likelihood.Source.RowCount];
        Array.ForEach(likelihood.Rows.Missing, row => isMissing[row] = true);
        try
        {
            var encoding = likelihood.Model.Encoding;
            return encoding.Encode(likelihood.Source, includeOffsets: false, ignored: isMissing).Design;
        }
        catch (UnseenLevelException fault)
        {
            throw new GlmException(
                $"Prior.AtRows holds a belief at every complete row, even one without weight. {fault.Message}", fault);
        }
    }
}
