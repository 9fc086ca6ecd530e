using BayesGlm.Data.Streaming;
using BayesGlm.Families;
using BayesGlm.Formulas;

namespace BayesGlm.Model.Learning;

/// <summary>Throws at the first row whose response the model's family refuses. Otherwise it gives true.</summary>
internal sealed record ResponseCheckJob(FormulaRequest Request, ModelSpecification Model) : Job<bool>
{
    public override bool Run(HeldPartition partition, Execution execution)
    {
        foreach (TableBatch batch in partition.Table.Batches(execution))
        {
            using IDisposable naming = batch.NamingRows();
            (ModelFrame frame, RowSelection rows) = Request.Read(batch.Rows);
            if (rows.Count > 0)
            {
                var response = new Response(frame.Response, rows, weightsAreCounts: false, Model.Family.Name);
                Model.Family.Definition.Read(response, Model.Categories, weights: null);
            }
        }

        return true;
    }

    public override bool Merge(bool earlier, bool later) => earlier && later;
}
