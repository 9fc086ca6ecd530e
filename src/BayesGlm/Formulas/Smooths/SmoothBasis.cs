using BayesGlm.Formulas.Statistics;

namespace BayesGlm.Formulas.Smooths;

/// <summary>What a smooth says of one of its variables.</summary>
/// <param name="Name">The variable, as the formula writes it.</param>
/// <param name="KnotCount">The number of knots.</param>
/// <param name="IsCyclic">Whether its ends meet.</param>
internal sealed record SmoothMargin(string Name, int KnotCount, bool IsCyclic)
{
    /// <summary>The splines on those knots.</summary>
    public int Count => KnotCount - (IsCyclic ? 1 : 0);
}

/// <summary>
/// The columns of a smooth. Each is a product of one mode of each variable's splines, less its mean. The modes make
/// every penalty diagonal, so a smooth is a normal prior with independent coefficients.
/// </summary>
/// <remarks>
/// Its constants are, for each variable, the knots, each mode's values there and each mode's penalty; and then each
/// column's mean. The first variable's mode varies fastest.
/// </remarks>
internal sealed class SmoothBasis
{
    private readonly double[] means;

    /// <summary>For each variable, the pieces of each mode.</summary>
    private readonly double[][][] pieces;

    public SmoothBasis(string name, SmoothMargin[] margins, bool isCentred, double[] constants)
    {
        (Name, Margins) = (name, margins);
        int next = 0;
        double[] Take(int count) => constants[next..(next += count)];
        (Splines, pieces) = (new CubicSplines[margins.Length], new double[margins.Length][][]);
        double[][] ofModes = new double[margins.Length][];
        foreach ((int m, SmoothMargin margin) in margins.Index())
        {
            CubicSplines splines = Splines[m] = new(Ascending(Take(margin.KnotCount)), margin.IsCyclic);
            pieces[m] = [.. Take(margin.Count * margin.Count).Chunk(margin.Count).Select(splines.Pieces)];
            ofModes[m] = Take(margin.Count);
        }

        means = Take(ColumnsOf(margins, isCentred));
        Penalties = [.. ofModes.Select((own, m) => means.Select((_, column) => own[ModeOf(column, m)]).ToArray())];

        double[] Ascending(double[] knots) => knots.Zip(knots[1..]).All(pair => pair.First < pair.Second)
            ? knots
            : throw GlmException.Of($"The knots of '{name}' must rise, but they are {string.Join(", ", knots)}.");
    }

    /// <summary>The smooth as mgcv names it, such as s(age).</summary>
    public string Name { get; }

    public SmoothMargin[] Margins { get; }

    public CubicSplines[] Splines { get; }

    /// <summary>For each variable, the weight of each column in the penalty along it. The least above 0 is 1.</summary>
    public double[][] Penalties { get; }

    public int Columns => means.Length;

    /// <summary>The last product is the constant, which a centred smooth leaves to the intercept.</summary>
    public static int ColumnsOf(SmoothMargin[] margins, bool isCentred) =>
        margins.Aggregate(1, (product, margin) => product * margin.Count) - (isCentred ? 1 : 0);

    public static int ConstantsOf(SmoothMargin[] margins, bool isCentred) =>
        margins.Sum(margin => margin.KnotCount + (margin.Count * (margin.Count + 1))) + ColumnsOf(margins, isCentred);

    /// <summary>The constants, from each variable's splines and its values in the rows.</summary>
    public static double[] Learn(SmoothMargin[] margins, bool isCentred, CubicSplines[] splines, FittedValues values)
    {
        double share = isCentred ? 1 / values.Find(new TotalCount())[0] : 0;
        List<double> constants = [];
        foreach (CubicSplines each in splines)
        {
            (double[][] modes, double[] penalties) = each.Modes();
            if (isCentred && splines.Length == 1)
            {
                Centre(modes, each, values.Find(new PowerMeans(each.Knots, each.IsCyclic, share)));
            }

            constants.AddRange([.. each.Knots, .. modes.SelectMany(mode => mode), .. penalties]);
        }

        double[] means = new double[ColumnsOf(margins, isCentred)];
        if (isCentred && splines.Length > 1)
        {
            means = values.Find(new ColumnMeans(margins, [.. constants, .. means], share));
        }

        return [.. constants, .. means];
    }

    /// <summary>The pieces of one variable's factor in a column.</summary>
    public double[] Pieces(int column, int margin) => pieces[margin][ModeOf(column, margin)];

    public double MeanOf(int column) => means[column];

    /// <summary>Every column, from the values of each variable.</summary>
    public double[][] At(double[][] values)
    {
        if (Margins.Length == 1)
        {
            return Splines[0].At(pieces[0][..Columns], values[0]);
        }

        double[][][] modes = [.. Splines.Select((splines, m) => splines.At(pieces[m], values[m]))];
        double[] Product(double mean, int column)
        {
            double[] product = GC.AllocateUninitializedArray<double>(values[0].Length);
            (double[] first, double[] second) = (modes[0][ModeOf(column, 0)], modes[1][ModeOf(column, 1)]);
            TensorPrimitives.MultiplyAdd<double>(first, second, -mean, product);
            return product;
        }

        return [.. means.Select(Product)];
    }

    /// <summary>
    /// Gives the modes a mean of 0 by adding a straight line, which no penalty sees. That line keeps their values
    /// orthogonal to those of the centred line, as mgcv's are.
    /// </summary>
    private static void Centre(double[][] modes, CubicSplines splines, double[] powerSums)
    {
        double Mean(double[] mode) => Vectors.Dot(splines.Pieces(mode), powerSums);
        double[][] straight = modes[^splines.Straight..];
        double[] shift = Vectors.Combine(straight, straight.Select(Mean), splines.Count);
        foreach (double[] mode in modes[..^splines.Straight])
        {
            Vectors.AddScaled(mode, -Mean(mode) / Mean(shift), shift);
        }

        if (straight is [double[] line, double[] constant])
        {
            Vectors.AddScaled(line, -Mean(line), constant);
        }
    }

    private int ModeOf(int column, int margin) => margin == 0 ? column % Margins[0].Count : column / Margins[0].Count;

    /// <summary>The <see cref="CubicSplines.PowerSums"/>, in which each observation has the given share.</summary>
    internal sealed record PowerMeans(double[] Knots, bool IsCyclic, double Share) : SummedStatistic
    {
        public override double[] Of(ValueBatch batch) =>
            new CubicSplines(Knots, IsCyclic).PowerSums(batch.Values, batch.CountsTimes(Share));
    }

    /// <summary>The same for the columns of a centred smooth.</summary>
    internal sealed record ColumnMeans(SmoothMargin[] Margins, double[] Constants, double Share) : SummedStatistic
    {
        public override double[] Of(ValueBatch batch)
        {
            double[] shares = batch.CountsTimes(Share);
            double[][] columns = new SmoothBasis("", Margins, isCentred: true, Constants).At(batch.Variables);
            return Array.ConvertAll(columns, column => Vectors.Dot(column, shares));
        }
    }
}
