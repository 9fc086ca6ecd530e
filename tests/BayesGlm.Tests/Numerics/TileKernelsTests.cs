using BayesGlm.Numerics;

namespace BayesGlm.Tests.Numerics;

/// <summary>Whole numbers keep every sum exact, so each width must match plain loops to the bit.</summary>
public class TileKernelsTests
{
    private static readonly TileKernels[] Widths = [new TileKernels<Lanes128>(), new TileKernels<Lanes256>(), new TileKernels<Lanes512>()];

    private readonly Random random = new(1);

    public static TheoryData<int, int> Shapes => new() { { 8, 1 }, { 8, 2 }, { 16, 3 }, { 24, 4 }, { 32, 5 }, { 40, 7 }, { 72, 13 }, { 128, 51 } };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_products_match_plain_loops(int rows, int columns)
    {
        int stride = rows + 8;
        double[] values = Draw(stride * columns), coefficients = Draw(columns), weights = Draw(rows);
        double X(int i, int j) => values[(j * stride) + i];
        IEnumerable<int> eachRow = Enumerable.Range(0, rows), eachColumn = Enumerable.Range(0, columns);
        foreach (TileKernels kernels in Widths)
        {
            var tile = new Tile(values, rows, columns, stride);
            double[] product = [.. weights], transposed = [.. coefficients], gram = new double[columns * columns];
            kernels.AddProduct(tile, coefficients, product);
            kernels.AddTransposed(tile, weights, transposed);
            kernels.AddGram(tile, weights, new double[TileKernels.PanelColumns * rows], gram);
            double[] table = Draw(columns * columns), forms = new double[rows];
            kernels.QuadraticForms(tile, table, forms);
            double[] cross = [.. table];
            kernels.AddCrossProducts(tile, tile, cross, columns);

            cross.Should().Equal(table.Select((start, k) => start + eachRow.Sum(i => X(i, k / columns) * X(i, k % columns))));
            forms.Should().Equal(
                eachRow.Select(i => eachColumn.Sum(a =>
                    Enumerable.Range(0, a + 1).Sum(b => table[(a * columns) + b] * X(i, a) * X(i, b)))));
            product.Should().Equal(eachRow.Select(i => weights[i] + eachColumn.Sum(j => X(i, j) * coefficients[j])));
            transposed.Should().Equal(eachColumn.Select(j => coefficients[j] + eachRow.Sum(i => X(i, j) * weights[i])));
            eachColumn.Should().AllSatisfy(j => gram[(j * columns)..((j * columns) + j + 1)].Should().Equal(
                Enumerable.Range(0, j + 1).Select(k => eachRow.Sum(i => weights[i] * X(i, j) * X(i, k)))));
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_products_in_place_match_plain_loops(int rows, int columns)
    {
        // The first twenty columns are near the origin.
        const int Start = 3;
        double ScaleOf(int j) => 1.0 / (1 << (j < 20 ? 8 + (j % 3) : j % 3));
        ScaledColumn[] x = [.. Enumerable.Range(0, columns).Select(j => j == 1 ? ScaledColumn.Ones : new(Draw(Start + rows), j - 2, ScaleOf(j)))];
        double[] coefficients = Draw(columns), weights = Draw(rows);
        double X(int i, int j) => x[j].Values is { } values ? (values[Start + i] - x[j].Centre) * x[j].Scale : 1;
        IEnumerable<int> eachRow = Enumerable.Range(0, rows), eachColumn = Enumerable.Range(0, columns);
        foreach (TileKernels kernels in Widths)
        {
            double[] product = [.. weights], transposed = [.. coefficients];
            kernels.AddProduct(x, Start, coefficients, product);
            kernels.AddTransposed(x, Start, weights, transposed);

            product.Should().Equal(eachRow.Select(i => weights[i] + eachColumn.Sum(j => X(i, j) * coefficients[j])));
            transposed.Should().Equal(eachColumn.Select(j => coefficients[j] + eachRow.Sum(i => X(i, j) * weights[i])));
        }
    }

    [Fact]
    public void Spans_of_every_length_match_plain_loops()
    {
        for (int length = 0; length < 70; length++)
        {
            double[] left = Draw(length), right = Draw(length), sum = [.. left];
            Vectors.AddScaled(sum, 3, right);
            sum.Should().Equal(left.Zip(right, (a, b) => a + (3 * b)));
            Vectors.Sum(left).Should().Be(left.Sum());
            foreach (TileKernels kernels in Widths)
            {
                double[] packed = Draw(Lanes.Pad(length));
                kernels.Pack(left, 2, 0.5, packed);
                packed.Should().Equal([.. left.Select(value => (value - 2) / 2), .. new double[packed.Length - length]]);
                kernels.Dot(left, right).Should().Be(left.Zip(right, (a, b) => a * b).Sum());
                Close.Absolute(left.Zip(right, (a, b) => b * Math.Exp(a - 20)).Sum(), kernels.SumOfExponentials(left, 20, right), 1e-13);
            }
        }
    }

    [Fact]
    public void A_tally_matches_plain_loops()
    {
        double[] values = Draw(40), slopes = Draw(40), arguments = Draw(40);
        double magnitude = values.Sum(Math.Abs) + slopes.Zip(arguments, (a, b) => Math.Abs(a * b)).Sum();
        Widths.Should().AllSatisfy(kernels => kernels.Tally(values, slopes, arguments).Should().Be((values.Sum(), magnitude)));
    }

    [Fact]
    public void Products_by_element_match_a_plain_loop()
    {
        double[] values = Draw(40), factors = Draw(40);
        foreach (TileKernels kernels in Widths)
        {
            double[] products = new double[40];
            kernels.MultiplyEach(values, factors, products);
            products.Should().Equal(values.Zip(factors, (a, b) => a * b));
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_products_with_several_vectors_match_plain_loops(int rows, int columns)
    {
        const int Start = 3, Count = 8;
        ScaledColumn[] x = [.. Enumerable.Range(0, columns).Select(j => j == 1 ? ScaledColumn.Ones : new(Draw(Start + rows), j - 2, 1.0 / (1 << (j % 3))))];
        double X(int i, int j) => ((x[j].Values?[Start + i] ?? 1) - x[j].Centre) * x[j].Scale;
        (int across, int down) = (columns + 1, rows + 8);
        double[] coefficients = Draw(Count * across), values = Draw(Count * down);
        Array.Clear(coefficients, 0, 4 * across);
        foreach (TileKernels kernels in Widths)
        {
            double[] products = [.. values], transposed = [.. coefficients], scaled = Draw(columns + rows), before = [.. scaled];
            kernels.AddProducts(x, Start, new(coefficients, Count, columns, across), new(products, Count, rows, down));
            kernels.AddTransposed(x, Start, new Strided(values, Count, rows, down), new Strided(transposed, Count, columns, across));
            kernels.AddScaled(scaled, 3, values);

            products.Should().Equal(values.Select((value, k) =>
                k % down < rows ? value + Enumerable.Range(0, columns).Sum(j => X(k % down, j) * coefficients[(k / down * across) + j]) : value));
            transposed.Should().Equal(coefficients.Select((value, k) =>
                k % across < columns ? value + Enumerable.Range(0, rows).Sum(i => X(i, k % across) * values[(k / across * down) + i]) : value));
            scaled.Should().Equal(before.Zip(values, (start, value) => start + (3 * value)));

            var tile = new Tile([.. Enumerable.Range(0, columns * down).Select(k => k % down < rows ? X(k % down, k / down) : double.NaN)], rows, columns, down);
            double[] ofTile = [.. values], transposedOfTile = [.. coefficients];
            kernels.AddProducts(tile, new(coefficients, Count, columns, across), new(ofTile, Count, rows, down));
            kernels.AddTransposed(tile, new Strided(values, Count, rows, down), new Strided(transposedOfTile, Count, columns, across));
            ofTile.Should().Equal(products);
            transposedOfTile.Should().Equal(transposed);
        }
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(1, 1)]
    [InlineData(4, 8)]
    [InlineData(8, 8)]
    [InlineData(10, 75)]
    [InlineData(16, 17)]
    [InlineData(27, 32)]
    public void Scattered_and_gathered_rows_match_plain_loops(int length, int stride)
    {
        const int Rows = 37, Cells = 5, Width = 29;
        int[] cells = [.. Enumerable.Range(0, Rows).Select(_ => random.Next(Cells))];
        double[] rows = Draw(Rows * Width), multipliers = Draw(Rows), before = Draw(Cells * stride);
        (double[] scattered, double[] gathered) = ([.. before], new double[Rows]);
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j < length; j++)
            {
                scattered[(cells[i] * stride) + j] += rows[(i * Width) + j] * multipliers[i];
                gathered[i] += rows[(i * Width) + j] * before[(cells[i] * stride) + j];
            }
        }

        foreach (TileKernels kernels in Widths)
        {
            (double[] table, double[] products) = ([.. before], Draw(Rows));
            kernels.ScatterRows(new(rows, Rows, length, Width), cells, multipliers, table, stride);
            kernels.GatherRows(new(rows, Rows, length, Width), cells, before, stride, products);
            table.Should().Equal(scattered);
            products.Should().Equal(gathered);
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_tile_is_copied_by_rows_and_nothing_between_them_changes(int rows, int columns)
    {
        (int stride, int width) = (rows + 8, columns + 3);
        double[] values = Draw(stride * columns), before = Draw(rows * width), copy = [.. before];

        new Tile(values, rows, columns, stride).CopyByRows(copy, width);

        copy.Should().Equal(before.Select((value, k) => k % width < columns ? values[(k % width * stride) + (k / width)] : value));
    }

    private double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => (double)random.Next(-20, 21))];
}
