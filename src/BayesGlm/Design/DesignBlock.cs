using System.Runtime.CompilerServices;
using BayesGlm.Numerics;

namespace BayesGlm.Design;

/// <summary>
/// One thread's view of one block of rows, with its products in the slots of <see cref="SlotLayout"/>.
/// Spans over rows are padded to whole vectors, and those passed in must be 0 in the padding.
/// </summary>
internal sealed class DesignBlock(WorkingDesign design)
{
    private readonly SlotLayout layout = design.Layout;
    private readonly FactorTerm[] factors = design.Factors;
    private AlignedBuffer? ownTile;
    private AlignedBuffer? scratch;
    private (AlignedBuffer Buffer, int Start) tile;

    public int Start { get; private set; }

    public int Count { get; private set; }

    public int Padded => Lanes.Pad(Count);

    /// <summary>The dense columns of the block.</summary>
    public Tile Dense => design.TileAt(tile.Buffer, tile.Start, Padded);

    public void MoveTo(int block)
    {
        Start = block * design.BlockRows;
        Count = design.RowsIn(block);
        tile = design.Load(block, ref ownTile);
    }

    /// <summary>sums += Xc.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void AddProduct(ReadOnlySpan<double> slots, Span<double> sums)
    {
        TileKernels.Best.AddProduct(Dense, slots, sums);
        for (int f = 0; f < factors.Length; f++)
        {
            ReadOnlySpan<double> byCell = slots[layout.CellStart(f)..], multipliers = Multipliers(f);
            ReadOnlySpan<int> cells = Cells(f);
            for (int i = 0; i < cells.Length; i++)
            {
                sums[i] += Times(byCell[cells[i]], multipliers, i);
            }
        }
    }

    /// <summary>slots += X′v.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void AddTransposed(ReadOnlySpan<double> values, Span<double> slots)
    {
        TileKernels.Best.AddTransposed(Dense, values, slots);
        for (int f = 0; f < factors.Length; f++)
        {
            Span<double> byCell = slots[layout.CellStart(f)..];
            ReadOnlySpan<double> multipliers = Multipliers(f);
            ReadOnlySpan<int> cells = Cells(f);
            for (int i = 0; i < cells.Length; i++)
            {
                byCell[cells[i]] += Times(values[i], multipliers, i);
            }
        }
    }

    /// <summary>table += X′WX.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddGram(ReadOnlySpan<double> weights, Span<double> table)
    {
        Span<double> work = Scratch();
        TileKernels.Best.AddGram(Dense, weights, work, table);
        if (factors.Length > 0)
        {
            WeighRows(weights, work);
        }

        for (int f = 0; f < factors.Length; f++)
        {
            Span<double> cellRows = table.Slice(layout.CellRowsStart(f), factors[f].Coding.Length * layout.CellWidth);
            TileKernels.Best.ScatterRows(work, layout.CellWidth, Cells(f), Multipliers(f), cellRows);
            if (factors[f].Multiplier is not null)
            {
                AddPair(f, f, weights, cellRows[layout.SquareAt(f)..], layout.CellWidth, 0);
            }

            for (int g = 0; g < f; g++)
            {
                AddPair(f, g, weights, table[layout.PairStart(f, g)..], factors[g].Coding.Length, 1);
            }
        }
    }

    /// <summary>Writes x′Mx for each row, given M as a table.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void QuadraticForms(ReadOnlySpan<double> table, Span<double> forms)
    {
        Tile x = Dense;
        Span<double> partial = Scratch()[..Padded];
        forms.Clear();
        for (int a = 0; a < x.Columns; a++)
        {
            partial.Clear();
            TileKernels.Best.AddProduct(x.Leading(a + 1), table[(a * x.Columns)..], partial);
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(partial, x.Column(a), forms, forms);
        }

        for (int f = 0; f < factors.Length; f++)
        {
            ReadOnlySpan<double> multipliers = Multipliers(f);
            for (int i = 0; i < Count; i++)
            {
                int cell = factors[f].Cells[Start + i];
                ReadOnlySpan<double> row = table[(layout.CellRowsStart(f) + (cell * layout.CellWidth))..];
                double sum = Times(row[layout.SquareAt(f)], multipliers, i);
                for (int b = 0; b < x.Columns; b++)
                {
                    sum += row[b] * x.Values[(b * x.Stride) + i];
                }

                for (int g = 0; g < f; g++)
                {
                    sum += Times(table[layout.PairStart(f, g) + (cell * factors[g].Coding.Length) + factors[g].Cells[Start + i]], Multipliers(g), i);
                }

                forms[i] += Times(sum, multipliers, i);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static double Times(double value, ReadOnlySpan<double> multipliers, int row) => multipliers.IsEmpty ? value : value * multipliers[row];

    private ReadOnlySpan<int> Cells(int term) => factors[term].Cells.AsSpan(Start, Count);

    private ReadOnlySpan<double> Multipliers(int term) => factors[term].Multiplier is { } values ? values.AsSpan(Start, Count) : default;

    private Span<double> Scratch()
    {
        int length = design.BlockRows * (factors.Length > 0 ? layout.CellWidth : TileKernels.PanelColumns);
        return (scratch ??= new AlignedBuffer(length)).Slice(0, length);
    }

    /// <summary>Lays out each row's weighted dense values, then its weight, so that one vector add takes them to a cell.</summary>
    [MethodImpl(Lanes.Kernel)]
    private unsafe void WeighRows(ReadOnlySpan<double> weights, Span<double> rows)
    {
        Tile x = Dense;
        nint width = layout.CellWidth, count = Count;
        rows = rows[..(Count * layout.CellWidth)];
        rows.Clear();
        fixed (double* values = x.Values, w = weights[..Count], target = rows)
        {
            for (nint j = 0; j < x.Columns; j++)
            {
                double* column = values + (j * x.Stride), to = target + j;
                for (nint i = 0; i < count; i++, to += width)
                {
                    *to = w[i] * column[i];
                }
            }

            for (nint i = 0; i < count; i++)
            {
                target[(i * width) + x.Columns] = w[i];
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void AddPair(int term, int other, ReadOnlySpan<double> weights, Span<double> table, int stride, int otherStride)
    {
        ReadOnlySpan<int> cells = Cells(term), otherCells = Cells(other);
        ReadOnlySpan<double> multipliers = Multipliers(term), otherMultipliers = Multipliers(other);
        for (int i = 0; i < cells.Length; i++)
        {
            table[(cells[i] * stride) + (otherCells[i] * otherStride)] += Times(Times(weights[i], multipliers, i), otherMultipliers, i);
        }
    }
}
