namespace BayesGlm.Numerics;

/// <summary>
/// The factor of a <see cref="SparseCurvature"/>. Its sparse columns are eliminated one by one, and what remains is a
/// dense matrix over the free dense parameters and then the pattern's tail. Only dense parameters may be held.
/// </summary>
internal sealed partial class SparseCholesky(SparsePattern pattern, int denseSize, Execution? execution) : IFactor
{
    /// <summary>A pivot below this share of its diagonal element is rounding error.</summary>
    private const double Singular = 1e-14;

    private readonly int sparse = pattern.Sparse;
    private readonly int[] starts = pattern.Starts, rows = pattern.FactorRows;

    /// <summary>The sparse columns of the factor.</summary>
    private readonly double[] lower = new double[pattern.FactorRows.Length];

    /// <summary>The dense parameters that are not held.</summary>
    private int[] free = [];

    private double[] remainder = [], precisions = [];
    private Cholesky? rest;

    public int Size => denseSize + pattern.Size;

    public double LeastPivotShare { get; private set; }

    public double LogDeterminant => Enumerable.Range(0, sparse).Sum(LogPivot) + LogDeterminantOfRest;

    public double LogDeterminantOfRest => rest!.LogDeterminant;

    private int RestSize => free.Length + pattern.Size - sparse;

    /// <summary>What takes a row of the pattern's tail to its place in the rest.</summary>
    private int ToRest => free.Length - sparse;

    /// <summary>A sparse column's share in the log-determinant.</summary>
    public double LogPivot(int column) => 2 * Math.Log(lower[starts[column]]);

    [MethodImpl(Lanes.Hot)]
    public bool TryFactor(ICurvature curvature, double ridge = 0, bool[]? held = null)
    {
        var matrix = (SparseCurvature)curvature;
        MakeRoom([.. Enumerable.Range(0, denseSize).Where(j => held?[j] != true)]);
        Load(matrix, ridge);
        LeastPivotShare = 1;
        for (int j = 0; j < sparse; j++)
        {
            double pivot = lower[starts[j]];
            double share = pivot / (matrix.Elements[pattern.Diagonal[j]] + precisions[j] + ridge);
            if (!(pivot > 0 && share > Singular))
            {
                LeastPivotShare = 0;
                return false;
            }

            LeastPivotShare = Math.Min(LeastPivotShare, share);
            Eliminate(j, Math.Sqrt(pivot));
        }

        SubtractSquareOfBorder();
        bool isDefinite = rest!.TryFactor(remainder);
        LeastPivotShare = Math.Min(LeastPivotShare, rest.LeastPivotShare);
        return isDefinite;
    }

    public void Solve(Span<double> x)
    {
        SolveLower(x);
        SolveUpper(x);
    }

    [MethodImpl(Lanes.Kernel)]
    public void SolveLower(Span<double> x)
    {
        Span<double> ofPattern = x[denseSize..], ofFree = stackalloc double[free.Length];
        for (int j = 0; j < sparse; j++)
        {
            double solved = ofPattern[j] /= lower[starts[j]];
            for (int place = starts[j] + 1; place < starts[j + 1]; place++)
            {
                ofPattern[rows[place]] -= lower[place] * solved;
            }

            Subtract(ofFree, solved, BorderOf(j));
        }

        double[] ofRest = GatherRest(x);
        Vectors.AddScaled(ofRest.AsSpan(0, free.Length), 1, ofFree);
        rest!.SolveLower(ofRest);
        ScatterRest(ofRest, x);
    }

    [MethodImpl(Lanes.Kernel)]
    public void SolveUpper(Span<double> x)
    {
        double[] ofRest = GatherRest(x);
        rest!.SolveUpper(ofRest);
        ScatterRest(ofRest, x);
        Span<double> ofPattern = x[denseSize..];
        for (int j = sparse - 1; j >= 0; j--)
        {
            ofPattern[j] = (ofPattern[j] - BelowDiagonal(j, ofPattern, ofRest)) / lower[starts[j]];
        }
    }

    public double Norm(ReadOnlySpan<double> x)
    {
        double[] ofRest = GatherRest(x);
        double sum = Math.Pow(rest!.Norm(ofRest), 2);
        for (int j = 0; j < sparse; j++)
        {
            sum += Math.Pow((lower[starts[j]] * x[denseSize + j]) + BelowDiagonal(j, x[denseSize..], ofRest), 2);
        }

        return Math.Sqrt(sum);
    }

    /// <summary>target −= factor × source, over the length of the source, which is often short or empty.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void Subtract(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        if (source.Length >= Lanes.Widest)
        {
            Vectors.AddScaled(target[..source.Length], -factor, source);
            return;
        }

        for (int i = 0; i < source.Length; i++)
        {
            target[i] -= factor * source[i];
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static void Multiply(Span<double> values, double factor)
    {
        if (values.Length >= 2 * Lanes.Widest)
        {
            Vectors.Scale(values, factor);
            return;
        }

        foreach (ref double value in values)
        {
            value *= factor;
        }
    }

    /// <summary>The product of a vector with a sparse column of the factor, less its diagonal element.</summary>
    [MethodImpl(Lanes.Inline)]
    private double BelowDiagonal(int column, ReadOnlySpan<double> ofPattern, ReadOnlySpan<double> ofRest)
    {
        double sum = Vectors.ShortDot(BorderOf(column), ofRest);
        for (int place = starts[column] + 1; place < starts[column + 1]; place++)
        {
            sum += lower[place] * ofPattern[rows[place]];
        }

        return sum;
    }

    private void MakeRoom(int[] nowFree)
    {
        bool fits = rest is not null && nowFree.Length == free.Length;
        free = nowFree;
        if (!fits)
        {
            border = new double[checked(sparse * BorderWidth)];
            remainder = new double[RestSize * RestSize];
            rest = new(RestSize, execution);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void Load(SparseCurvature matrix, double ridge)
    {
        precisions = matrix.Precisions;
        Array.Clear(lower);
        Array.Clear(remainder);
        double[] elements = matrix.Elements;
        for (int e = 0; e < elements.Length; e++)
        {
            ElementAt(e, lower, remainder) = elements[e];
        }

        for (int j = 0; j < pattern.Size; j++)
        {
            ElementAt(pattern.Diagonal[j], lower, remainder) += precisions[j] + ridge;
        }

        LoadBorder(matrix);
        for (int q = 0; q < free.Length; q++)
        {
            for (int r = 0; r <= q; r++)
            {
                remainder[(q * RestSize) + r] = matrix[free[q], free[r]];
            }

            remainder[q * (RestSize + 1)] += ridge + matrix.DensePrecisions.ElementAtOrDefault(free[q]);
        }
    }

    /// <summary>An element of the pattern, in a matrix that is stored as the factor is.</summary>
    [MethodImpl(Lanes.Inline)]
    private ref double ElementAt(int element, double[] ofSparse, double[] ofRest)
    {
        int place = pattern.Places[element];
        return ref place >= 0
            ? ref ofSparse[place]
            : ref ofRest[((pattern.Rows[element] + ToRest) * RestSize) + pattern.Columns[element] + ToRest];
    }

    /// <summary>Finishes a sparse column, and takes its outer product from all that follows it.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Eliminate(int column, double root)
    {
        int first = starts[column] + 1, end = starts[column + 1], size = RestSize;
        Span<double> own = BorderOf(column);
        lower[first - 1] = root;
        Multiply(lower.AsSpan(first..end), 1 / root);
        Multiply(own, 1 / root);
        for (; first < end && rows[first] < sparse; first++)
        {
            // That later column has every row that this one has from here down.
            for (int place = first, there = starts[rows[first]]; place < end; there++)
            {
                if (rows[there] == rows[place])
                {
                    lower[there] -= lower[first] * lower[place++];
                }
            }

            Subtract(BorderOf(rows[first]), lower[first], own);
        }

        for (int place = first; place < end && own.Length > 0; place++)
        {
            Subtract(remainder.AsSpan((rows[place] + ToRest) * size), lower[place], own);
        }

        SparseKernels.SubtractSquare(rows.AsSpan(first..end), lower.AsSpan(first..end), ToRest, remainder, size);
    }

    private double[] GatherRest(ReadOnlySpan<double> x)
    {
        double[] ofRest = new double[RestSize];
        for (int q = 0; q < free.Length; q++)
        {
            ofRest[q] = x[free[q]];
        }

        x[(denseSize + sparse)..].CopyTo(ofRest.AsSpan(free.Length));
        return ofRest;
    }

    private void ScatterRest(ReadOnlySpan<double> ofRest, Span<double> x)
    {
        x[..denseSize].Clear();
        for (int q = 0; q < free.Length; q++)
        {
            x[free[q]] = ofRest[q];
        }

        ofRest[free.Length..].CopyTo(x[(denseSize + sparse)..]);
    }
}
