using BayesGlm.Design;
using BayesGlm.Rows;

namespace BayesGlm.Tests.Engine;

/// <summary>Rows that come in batches and are never at hand all at once, as from a file.</summary>
internal sealed class SplitRows(Batch[] batches) : IRows
{
    public long Count => batches.Sum(batch => (long)batch.Rows);

    public Batch Shape { get; } = batches[0].Take([0], batches[0].Responses.Select(values => values[..1]));

    public Batch Sample => batches[0];

    public Batch Whole => throw new InvalidOperationException("The rows were asked for all at once.");

    public static SplitRows Of(Batch whole, int batchRows) => new([.. Enumerable.Range(0, whole.Rows).Chunk(batchRows).Select(rows =>
        whole.Take(rows, whole.Responses.Select(values => DesignMatrix.Gather(values, rows))) with { FirstRow = rows[0] })]);

    public void Run(Pass pass) => Array.ForEach(batches, pass.Add);

    public IRows Select(RowChange change) => new SplitRows([.. batches.Select(change.Apply)]);
}
