namespace BayesGlm.Rows;

/// <summary>Adds one block's share to the sums.</summary>
internal delegate void BlockWork(Block block, Span<double> sums);

/// <summary>A pass that does whatever work it is given.</summary>
internal sealed class BlockPass(BlockWork work, Execution execution) : Pass(execution)
{
    /// <summary>The sums, which last until the next pass. Work that writes a result for each row needs none.</summary>
    public Span<double> Over(IRows rows, int length = 0) => Run(rows, length);

    public override void AddBlock(Block block, Span<double> sums) => work(block, sums);
}
