namespace BayesGlm.Design;

/// <summary>The matrix X, in the user's units. Each column belongs to one dense column or one factor term.</summary>
internal sealed class DesignMatrix(int rows, int columns, DenseColumn[] dense, FactorTerm[] factors)
{
    /// <summary>The most coefficients of a model: their covariance matrix then takes 200 MB.</summary>
    public const int MaxColumns = 5_000;

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public DenseColumn[] Dense { get; } = dense;

    public FactorTerm[] Factors { get; } = factors;

    /// <summary>Where the columns belong to several predictors, any offset of each after the mean.</summary>
    public double[]?[] PartOffsets { get; private init; } = [];

    /// <summary>The most entries of a <see cref="SparseRow"/>.</summary>
    public int MostEntries => Dense.Length + Factors.Sum(term => term.Coding.Max(entries => entries.Length));

    public double[]? OffsetOfPart(int part) => PartOffsets.ElementAtOrDefault(part);

    public DesignMatrix WithPartOffsets(double[]?[] offsets) =>
        offsets is [] ? this : new(Rows, Columns, Dense, Factors) { PartOffsets = offsets };

    /// <summary>The given rows, in the given order.</summary>
    public DesignMatrix Take(int[] kept) => new DesignMatrix(
        kept.Length,
        Columns,
        Array.ConvertAll(Dense, column => column.Take(kept)),
        Array.ConvertAll(Factors, term => term.Take(kept)))
        .WithPartOffsets(Array.ConvertAll(PartOffsets, offset => offset is null ? null : Gather(offset, kept)));

    /// <summary>The design with zeros in place of some columns.</summary>
    public DesignMatrix Without(bool[] omitted) => new DesignMatrix(
        Rows,
        Columns,
        Array.FindAll(Dense, column => !omitted[column.Column]),
        Array.ConvertAll(Factors, term => term.Recode(entry => omitted[entry.Index] ? new(-1, 0) : entry)))
        .WithPartOffsets(PartOffsets);

    /// <summary>The design of some of the columns, which are in ascending order.</summary>
    public DesignMatrix WithColumns(int[] kept) => new(
        Rows,
        kept.Length,
        [.. Dense
            .Select(column => column with { Column = Array.BinarySearch(kept, column.Column) })
            .Where(column => column.Column >= 0)],
        [.. Factors
            .Select(term => term.Recode(entry => entry with { Index = Array.BinarySearch(kept, entry.Index) }))
            .Where(term => term.Coding.Any(entries => entries.Length > 0))]);

    /// <summary>These rows followed by others that the same encoding made.</summary>
    public DesignMatrix Append(DesignMatrix other) => new(
        Rows + other.Rows,
        Columns,
        [.. Dense.Zip(other.Dense, (own, more) => own.Append(more))],
        [.. Factors.Zip(other.Factors, (own, more) => own with
        {
            Cells = [.. own.Cells, .. more.Cells],
            Multiplier = own.Multiplier is null ? null : [.. own.Multiplier, .. more.Multiplier!],
        })]);

    /// <summary>The values of one column, which must not be changed; null stands for all ones.</summary>
    public double[]? ColumnAt(int column)
    {
        if (Array.FindAll(Dense, each => each.Column == column) is [DenseColumn only])
        {
            return only.Values;
        }

        double[] values = new double[Rows];
        AddProduct(Entry.ToDense([new(column, 1)], Columns), values);
        return values;
    }

    /// <summary>sums += Xβ.</summary>
    public void AddProduct(ReadOnlySpan<double> coefficients, Span<double> sums)
    {
        foreach (DenseColumn column in Dense)
        {
            if (column.Values is null)
            {
                TensorPrimitives.Add(sums, coefficients[column.Column], sums);
            }
            else if (coefficients[column.Column] != 0)
            {
                Vectors.AddScaled(sums, coefficients[column.Column], column.Values);
            }
        }

        foreach (FactorTerm term in Factors)
        {
            double[] byCell = new double[term.Coding.Length];
            for (int cell = 0; cell < byCell.Length; cell++)
            {
                byCell[cell] = Entry.Dot(term.Coding[cell], coefficients);
            }

            CellKernels.Gather(term.Cells, term.Multiplier, byCell, sums);
        }
    }

    /// <summary>sums += X′v.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddTransposed(ReadOnlySpan<double> values, Span<double> sums)
    {
        foreach (DenseColumn column in Dense)
        {
            sums[column.Column] += column.Values is null ? Vectors.Sum(values) : Vectors.Dot(values, column.Values);
        }

        foreach ((int[] cells, double[]? multiplier, Entry[][] coding) in Factors)
        {
            double[] byCell = new double[coding.Length];
            if (multiplier is null && cells is [int only, ..] && !cells.AsSpan().ContainsAnyExcept(only))
            {
                // Rows that were all moved to one level would each wait for the last one's addition.
                byCell[only] = Vectors.Sum(values);
            }
            else
            {
                for (int i = 0; i < values.Length; i++)
                {
                    byCell[cells[i]] += values[i] * (multiplier?[i] ?? 1);
                }
            }

            for (int cell = 0; cell < byCell.Length; cell++)
            {
                foreach (Entry entry in coding[cell])
                {
                    sums[entry.Index] += entry.Value * byCell[cell];
                }
            }
        }
    }

    /// <summary>sums += |X| |β|, the size of the terms that make up Xβ.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddAbsoluteProduct(ReadOnlySpan<double> coefficients, Span<double> sums)
    {
        foreach (DenseColumn column in Dense)
        {
            double coefficient = coefficients[column.Column];
            for (int i = 0; i < sums.Length && coefficient != 0; i++)
            {
                sums[i] += Math.Abs(coefficient * (column.Values?[i] ?? 1));
            }
        }

        foreach (FactorTerm term in Factors)
        {
            double[] byCell = new double[term.Coding.Length];
            for (int cell = 0; cell < byCell.Length; cell++)
            {
                foreach (Entry entry in term.Coding[cell])
                {
                    byCell[cell] += Math.Abs(entry.Value * coefficients[entry.Index]);
                }
            }

            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += byCell[term.Cells[i]] * Math.Abs(term.Multiplier?[i] ?? 1);
            }
        }
    }

    /// <summary>One row, without the zeros of its factors, written into room for <see cref="MostEntries"/>.</summary>
    public ReadOnlySpan<Entry> SparseRow(int row, Span<Entry> room)
    {
        int count = 0;
        foreach (DenseColumn column in Dense)
        {
            room[count++] = new(column.Column, column.Values?[row] ?? 1);
        }

        foreach (FactorTerm term in Factors)
        {
            count += term.CopyEntries(row, room[count..]);
        }

        return room[..count];
    }

    /// <summary>Writes out one row in full.</summary>
    public void CopyRow(int row, Span<double> destination)
    {
        destination.Clear();
        foreach (DenseColumn column in Dense)
        {
            destination[column.Column] = column.Values?[row] ?? 1;
        }

        foreach (FactorTerm term in Factors)
        {
            term.CopyRow(row, destination);
        }
    }

    public static TValue[] Gather<TValue>(TValue[] values, int[] kept)
    {
        TValue[] gathered = GC.AllocateUninitializedArray<TValue>(kept.Length);
        for (int i = 0; i < kept.Length; i++)
        {
            gathered[i] = values[kept[i]];
        }

        return gathered;
    }
}
