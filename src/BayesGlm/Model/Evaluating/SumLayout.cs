namespace BayesGlm.Model.Evaluating;

/// <summary>
/// Turns row terms into an objective's value, gradient and curvature: block by block into one span of sums, and from
/// there into an evaluation. The span holds a few totals, then X′v for each predictor's score, then X′WX for each pair
/// of predictors.
/// </summary>
internal sealed class SumLayout
{
    private const int ValueAt = 0, MagnitudeAt = 1, DevianceAt = 2, PearsonAt = 3, RowsAt = 4;

    [NonSerialized]
    private readonly ParameterBlock[] blocks;

    [NonSerialized]
    private readonly SlotLayout[] layouts;

    private readonly int[] scoreStarts;
    private readonly Pair[] pairs;
    private readonly int lengthWithoutCurvature, fullLength;

    public SumLayout(IRows rows)
    {
        blocks = Parameters.Of(rows).Blocks;
        layouts = Array.ConvertAll(rows.Shape.Predictors, predictor => predictor.Design.Layout);
        int used = Lanes.Widest;
        scoreStarts = Array.ConvertAll(layouts, layout => Reserve(layout.Slots));
        lengthWithoutCurvature = used;
        List<Pair> all = [];
        for (int k = 0; k < layouts.Length; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                bool sharesDesign = layouts[k] == layouts[l];
                int length = sharesDesign ? layouts[k].TableLength : checked(layouts[k].Slots * layouts[l].Slots);
                (int, int) byWidth = layouts[k].Slots <= layouts[l].Slots ? (k, l) : (l, k);
                all.Add(new(k, l, Reserve(length), sharesDesign, byWidth));
            }
        }

        pairs = [.. all];
        fullLength = used;

        int Reserve(int length)
        {
            int start = used;
            used = checked(used + Lanes.Pad(length));
            return start;
        }
    }

    public int Size => blocks[^1].End;

    public int Length(Derivatives wanted) => wanted == Derivatives.Gradient ? lengthWithoutCurvature : fullLength;

    /// <summary>How many rows the sums are over.</summary>
    public static double RowsIn(ReadOnlySpan<double> sums) => sums[RowsAt];

    public static void CountRows(RowBlock terms, Span<double> sums) => sums[RowsAt] += terms.Count;

    /// <summary>That of the data's own responses, at the block's predictors.</summary>
    public static void AddMisfit(Block block, RowDensity density, Span<double> sums)
    {
        RowBlock terms = block.Terms;
        terms.Responses = block.Batch.Observed;
        density.Misfit(terms);
        sums[DevianceAt] += Vectors.Sum(terms.Deviance[..terms.Count]);
        sums[PearsonAt] += Vectors.Sum(terms.Pearson[..terms.Count]);
    }

    /// <summary>The first score must have its padding cleared.</summary>
    [MethodImpl(Lanes.Inline)]
    public static void AddValue(Block block, RowBlock terms, Span<double> sums)
    {
        Span<double> values = terms.Trimmed(terms.Value);
        (double value, double magnitude) = TileKernels.Best.Tally(values, terms.Score(0), block.Terms.Predictor(0));
        sums[ValueAt] += value;
        sums[MagnitudeAt] += magnitude;
        CountRows(terms, sums);
    }

    /// <summary>Where the slots of a predictor's X′v lie among the sums.</summary>
    public int ScoreStart(int predictor) => scoreStarts[predictor];

    /// <summary>Adds the terms, which are the block's own or multiples of them.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Add(Block block, RowBlock terms, Derivatives wanted, Span<double> sums)
    {
        AddScores(block, terms, sums);
        AddValue(block, terms, sums);
        AddCurvature(block, terms, wanted, sums);
    }

    /// <summary>Adds X′WX, if it is wanted.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddCurvature(Block block, RowBlock terms, Derivatives wanted, Span<double> sums)
    {
        if (wanted == Derivatives.Gradient)
        {
            return;
        }

        foreach (Pair pair in pairs)
        {
            Span<double> weights = terms.Trimmed(terms.Curvature(pair.Later, pair.Earlier));
            if (pair.SharesDesign)
            {
                block.Design(pair.Later).AddGram(weights, sums[pair.Start..]);
            }
            else
            {
                (int narrow, int wide) = pair.ByWidth;
                block.Design(narrow).AddCrossProducts(block.Design(wide), weights, sums[pair.Start..]);
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void AddScores(Block block, RowBlock terms, Span<double> sums)
    {
        for (int k = 0; k < scoreStarts.Length; k++)
        {
            block.Design(k).AddTransposed(terms.Trimmed(terms.Score(k)), sums[scoreStarts[k]..]);
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void Read(ReadOnlySpan<double> sums, Evaluation at)
    {
        (at.Value, at.Magnitude) = (sums[ValueAt], sums[MagnitudeAt]);
        (at.Deviance, at.Pearson) = (sums[DevianceAt], sums[PearsonAt]);
        ReadScores(sums, at.Gradient);
        if (!at.HasCurvature)
        {
            return;
        }

        ICurvature curvature = at.Curvature;
        curvature.Clear();
        foreach (Pair pair in pairs)
        {
            // A last predictor with no columns would begin beyond the matrix.
            if (blocks[pair.Later].Length == 0)
            {
                continue;
            }

            if (pair.SharesDesign)
            {
                int corner = (blocks[pair.Later].Start * curvature.DenseSize) + blocks[pair.Earlier].Start;
                Span<double> square = curvature.Dense.AsSpan(corner);
                layouts[pair.Later].AddToMatrix(sums[pair.Start..], square, curvature.DenseSize);
            }
            else
            {
                ReadCrossProducts(pair, sums[pair.Start..], curvature);
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void ReadScores(ReadOnlySpan<double> sums, Span<double> gradient)
    {
        for (int k = 0; k < layouts.Length; k++)
        {
            layouts[k].FromSlots(sums[scoreStarts[k]..], gradient[blocks[k].Start..]);
        }
    }

    private void ReadCrossProducts(Pair pair, ReadOnlySpan<double> table, ICurvature curvature)
    {
        (int narrow, int wide) = pair.ByWidth;
        Span<double> products = stackalloc double[blocks[wide].Length];
        for (int slot = 0; slot < layouts[narrow].Slots; slot++)
        {
            layouts[wide].FromSlots(table[(slot * layouts[wide].Slots)..], products);
            foreach (Entry column in layouts[narrow].ColumnsOf(slot))
            {
                int row = blocks[narrow].Start + column.Index;
                for (int j = 0; j < products.Length; j++)
                {
                    curvature[row, blocks[wide].Start + j] += column.Value * products[j];
                }
            }
        }
    }

    /// <summary>Two predictors, and where their products lie among the sums.</summary>
    private sealed record Pair(int Later, int Earlier, int Start, bool SharesDesign, (int Narrow, int Wide) ByWidth);
}
