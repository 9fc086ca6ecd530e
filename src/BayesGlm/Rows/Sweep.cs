namespace BayesGlm.Rows;

/// <summary>
/// Shares a pass over a batch among threads. The rows fall into chunks that the data alone fix, and the chunks' sums
/// merge in order, so the result has the same bits on any number of threads. A chunk gives up its room as soon as it is
/// merged, so memory grows with the threads and not with the chunks.
/// </summary>
internal sealed class Sweep
{
    private const int MostChunks = 64;
    private const int LeastBlocksInChunk = 8;

    private readonly Pass pass;
    private readonly Action<int, int> addChunk;
    private readonly WorkMeter? meter;
    private readonly Block?[] blocks;
    private readonly Lock gate = new();
    private readonly Stack<AlignedBuffer> spareSums = [];
    private readonly Dictionary<int, AlignedBuffer> waitingSums = [];
    private Batch batch = null!;
    private int chunks, merged;

    public Sweep(Pass pass)
    {
        this.pass = pass;
        meter = pass.ReadsDesign ? WorkMeter.Current : null;
        addChunk = AddChunk;
        blocks = new Block[Math.Min(pass.Execution.Threads, MostChunks)];
    }

    private int VisitedBlocks => (batch.Design.Blocks + pass.Stride - 1) / pass.Stride;

    [MethodImpl(Lanes.Hot)]
    public void Add(Batch rows)
    {
        batch = rows;
        meter?.CountRead(rows.Rows / pass.Stride);
        chunks = ChunkCount();
        if (chunks == 1)
        {
            AddChunk(worker: 0, chunk: 0);
            return;
        }

        merged = 0;
        waitingSums.Clear();
        pass.Execution.ForEach(chunks, addChunk);
    }

    /// <summary>
    /// As many as leave each chunk more work than it takes to clear and merge its sums; an even number, for two cores.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    private int ChunkCount()
    {
        int bySize = batch.Design.Blocks / LeastBlocksInChunk;
        if (bySize < 2)
        {
            return 1;
        }

        double dense = batch.Design.Dense.Length;
        double workInRow = 2 + (dense * dense / 256);
        double byWork = batch.Rows / pass.Stride * workInRow / Math.Max(pass.LengthOfOnePoint, 1);
        return (int)Math.Clamp(Math.Min(bySize, byWork), 2, MostChunks) & -2;
    }

    [MethodImpl(Lanes.Hot)]
    private void AddChunk(int worker, int chunk)
    {
        // The first chunk needs no room of its own, for nothing merges before it is done.
        AlignedBuffer? room = chunk == 0 ? null : TakeRoom();
        Span<double> sums = room is null ? pass.Total : room.Slice(0, pass.Length);
        if (!ReferenceEquals(blocks[worker]?.Batch, batch))
        {
            blocks[worker] = new(batch, worker, pass.ScratchRows);
        }

        Block block = blocks[worker]!;
        long visited = VisitedBlocks;
        for (long k = chunk * visited / chunks, end = (chunk + 1) * visited / chunks; k < end; k++)
        {
            pass.Execution.Cancellation.ThrowIfCancellationRequested();
            block.MoveTo((int)k * pass.Stride);
            pass.AddBlock(block, sums);
        }

        if (chunks > 1)
        {
            MergeInOrder(chunk, room);
        }
    }

    private AlignedBuffer TakeRoom()
    {
        AlignedBuffer? spare;
        lock (gate)
        {
            spareSums.TryPop(out spare);
        }

        var room = AlignedBuffer.AtLeast(pass.Length, spare);
        room.Slice(0, pass.Length).Clear();
        return room;
    }

    /// <summary>A chunk that ends before its turn is left for whichever thread ends the one before it.</summary>
    private void MergeInOrder(int chunk, AlignedBuffer? room)
    {
        lock (gate)
        {
            if (room is null)
            {
                merged = 1;
            }
            else
            {
                waitingSums[chunk] = room;
            }

            for (; waitingSums.Remove(merged, out AlignedBuffer? next); merged++)
            {
                pass.Merge(pass.Total, next.Slice(0, pass.Length));
                spareSums.Push(next);
            }
        }
    }
}
