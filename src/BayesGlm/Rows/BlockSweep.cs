using System.Runtime.CompilerServices;
using BayesGlm.Design;
using BayesGlm.Numerics;

namespace BayesGlm.Rows;

/// <summary>Adds one block's share to the sums. The worker's number picks any work space of the caller's.</summary>
internal delegate void BlockWork(DesignBlock block, int worker, Span<double> sums);

/// <summary>
/// One pass over a design's rows, summing something. The rows fall into chunks that the data alone fix, and the chunks'
/// sums merge in order, so the result has the same bits on any number of threads. Work space is kept between passes.
/// </summary>
internal sealed class BlockSweep
{
    private const int MostChunks = 32;
    private const int LeastBlocksInChunk = 8;

    /// <summary>What the chunks' sums may take together, in doubles, unless two chunks alone need more.</summary>
    private const int SumsBudget = 1 << 19;

    private readonly WorkingDesign design;
    private readonly Execution execution;
    private readonly AlignedBuffer[] chunkSums;
    private readonly DesignBlock?[] blocks;
    private readonly Action<int, int> runChunk;
    private (BlockWork Work, int Length, int Stride) pass;

    public BlockSweep(WorkingDesign design, int mostSums, Execution execution)
    {
        this.design = design;
        this.execution = execution;
        int affordable = Math.Clamp(SumsBudget / Math.Max(mostSums, 1) & -2, 2, MostChunks);
        chunkSums = new AlignedBuffer[Math.Clamp(design.Blocks / LeastBlocksInChunk & -2, 1, affordable)];
        foreach (ref AlignedBuffer sums in chunkSums.AsSpan())
        {
            sums = new(mostSums);
        }

        blocks = new DesignBlock[Math.Min(execution.Threads, chunkSums.Length)];
        runChunk = RunChunk;
    }

    public int Workers => blocks.Length;

    /// <summary>Sums over every block, or over one in each <paramref name="stride"/>. The result lasts until the next pass.</summary>
    [MethodImpl(Lanes.Hot)]
    public Span<double> Run(BlockWork work, int length, int stride = 1)
    {
        pass = (work, length, stride);
        WorkMeter.Current?.CountRead(design.Rows / stride);
        execution.ForEach(chunkSums.Length, runChunk);
        Span<double> total = chunkSums[0].Slice(0, length);
        foreach (AlignedBuffer sums in chunkSums.AsSpan(1))
        {
            Vectors.AddScaled(total, 1, sums.Slice(0, length));
        }

        return total;
    }

    [MethodImpl(Lanes.Hot)]
    private void RunChunk(int worker, int chunk)
    {
        Span<double> sums = chunkSums[chunk].Slice(0, pass.Length);
        sums.Clear();
        DesignBlock block = blocks[worker] ??= new DesignBlock(design);
        long visited = (design.Blocks + pass.Stride - 1) / pass.Stride;
        for (long k = chunk * visited / chunkSums.Length; k < (chunk + 1) * visited / chunkSums.Length; k++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            block.MoveTo((int)k * pass.Stride);
            pass.Work(block, worker, sums);
        }
    }
}
