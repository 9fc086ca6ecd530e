using BayesGlm.Formulas;

namespace BayesGlm.Priors;

/// <summary>Beliefs at covariate values of the user's choosing (Annis, 2007).</summary>
internal sealed class PointsPrior(Dataset points, Func<DatasetRow, Belief> beliefAt, double? totalSize) : Prior
{
    private readonly Belief[] beliefs = points.RowCount > 0
        ? [.. points.Rows.Select(beliefAt)]
        : throw new GlmException("The prior has no points. Give at least one row, or fit with no prior.");

    public override string ToString() =>
        Invariant($"beliefs at {beliefs.Length} point{(beliefs.Length == 1 ? "" : "s")}{Scaling(totalSize)}");

    internal static string Scaling(double? totalSize) =>
        totalSize is null ? "" : Invariant($" (total size {totalSize:G6})");

    internal override ResolvedPrior Resolve(PriorContext context)
    {
        context.RequireNoParts(this);

        // The points are no rows of a source.
        using IDisposable naming = RowNames.Use(_ => null);
        EncodedRows encoded = Encode(context.Likelihood.Model.Encoding);
        var rows = new PriorRows(context, encoded.Design, Place);
        for (int point = 0; point < beliefs.Length; point++)
        {
            rows.Add(point, point, encoded.Incomplete?[point] != true
                ? beliefs[point]
                : throw GlmException.Of(
                    $"A predictor is missing in {Place(point)}. Fill it in, or remove that point."));
        }

        return rows.Resolve(ToString(), totalSize);
    }

    private static string Place(int point) => $"{Quoted.Row(point)} of the prior's points";

    private EncodedRows Encode(DesignEncoding encoding)
    {
        try
        {
            return encoding.Encode(points, includeOffsets: false);
        }
        catch (GlmException fault)
        {
            throw new GlmException($"The prior's points do not fit the model. {fault.Message}", fault);
        }
    }
}
