using BayesGlm.Data.Streaming;
using BayesGlm.Formulas.Syntax;
using BayesGlm.Model.Streaming;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>What the bootstrap of a source refuses.</summary>
internal static class SourceChecks
{
    /// <summary>Throws for whatever shows without reading a row.</summary>
    public static void RequireSuitable(SourceModel model, Prior? prior, BootstrapOptions options)
    {
        options.Check();
        if (prior is { Weighting: not null })
        {
            throw Conjugate();
        }

        Formula formula = LikelihoodBuilder.Parse(model.Formula, model.Family, model.Options).Formula;
        if (options.ClusterScheme is { } scheme and not ClusterScheme.Whole
            && TermExpander.Expand(formula, dotColumns: []).Groups is not [])
        {
            throw Likelihood.NeedsMemory($"The cluster scheme {scheme} with group effects", "Use ClusterScheme.Whole.");
        }
    }

    public static GlmException Conjugate() => Likelihood.NeedsMemory(
        "The bootstrap under a reference or conjugate prior", "Use Prior.Jeffreys or Prior.Normal.");

    /// <summary>Names the first row, in use or not, that has no label in a column; null if all have one.</summary>
    public static string? FirstGap(Likelihood likelihood, string column, Execution execution) =>
        (likelihood.Streamed is not StreamedData data ? FindGap.In(likelihood.Source, column)
            : data.Dropped.Count > 0 ? data.Run(new FindGap(column), execution)
            : []).FirstOrDefault();

    private sealed record FindGap(string Column) : Job<string[]>
    {
        public static string[] In(Dataset rows, string column) =>
            Array.IndexOf(rows.Labels(column).Codes, -1) is >= 0 and int row ? [Quoted.Row(row)] : [];

        public override string[] Run(HeldPartition partition, Execution execution) =>
            [.. partition.Table.Batches(execution, [Column]).SelectMany(In).Take(1)];

        public override string[] Merge(string[] earlier, string[] later) => earlier is [] ? later : earlier;

        private string[] In(TableBatch batch)
        {
            using IDisposable naming = batch.NamingRows();
            return In(batch.Rows, Column);
        }
    }
}
