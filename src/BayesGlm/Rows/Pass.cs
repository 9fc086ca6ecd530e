namespace BayesGlm.Rows;

/// <summary>
/// One reading of the rows, which adds a share of some sums for each block. Nothing else in the engine loops over rows
/// of X. A pass keeps its work space, so that running it again allocates nothing, and serves one caller at a time.
/// </summary>
internal abstract class Pass(Execution execution)
{
    [NonSerialized]
    private AlignedBuffer? total;

    [NonSerialized]
    private Sweep? sweep;

    [field: NonSerialized]
    public Execution Execution { get; protected set; } = execution;

    /// <summary>Above 1, only one block in so many is read.</summary>
    public int Stride { get; init; } = 1;

    /// <summary>Whether it reads X. One that takes only responses and offsets costs next to nothing.</summary>
    public bool ReadsDesign { get; init; } = true;

    /// <summary>The rows of scratch space that the work on a block needs.</summary>
    public int ScratchRows { get; init; }

    /// <summary>The number of sums.</summary>
    public int Length { get; private set; }

    /// <summary>
    /// The sums for each point, in a pass that serves several. They decide the chunks, so no point's bits depend on the
    /// others.
    /// </summary>
    public virtual int LengthOfOnePoint => Length;

    /// <summary>The sums so far.</summary>
    public Span<double> Total => total!.Slice(0, Length);

    /// <summary>Adds a batch's share to the total.</summary>
    public void Add(Batch batch) => (sweep ??= new(this)).Add(batch);

    /// <summary>Adds a block's share to some sums. Threads call it at once, each with its own block and sums.</summary>
    public abstract void AddBlock(Block block, Span<double> sums);

    /// <summary>Joins the sums of later rows to those of earlier ones. Zeros stand for no rows.</summary>
    public virtual void Merge(Span<double> sums, ReadOnlySpan<double> later) => Vectors.AddScaled(sums, 1, later);

    /// <summary>The sums over all the rows. They last until the next run.</summary>
    [MethodImpl(Lanes.Hot)]
    protected Span<double> Run(IRows rows, int length)
    {
        Length = length;
        Clear();
        rows.Run(this);
        return Total;
    }

    [MethodImpl(Lanes.Inline)]
    protected void Clear()
    {
        total = AlignedBuffer.AtLeast(Length, total);
        Total.Clear();
    }
}
