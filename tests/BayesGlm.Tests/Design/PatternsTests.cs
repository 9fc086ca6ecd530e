using BayesGlm.Design;

namespace BayesGlm.Tests.Design;

public sealed class PatternsTests
{
    [Theory]
    [InlineData(1, 0, 2)]
    [InlineData(500, 0, 2)]
    [InlineData(3000, 2, 5)]
    [InlineData(3000, 8, 2)]
    [InlineData(3000, 1, 4000)]
    [InlineData(3000, 7, 1_000_000)]
    public void PatternsAreTheDistinctRowsInOrder(int rows, int denseColumns, int values)
    {
        var random = new Random(rows + denseColumns);

        // Signed zeros, two cells that code alike and a multiplier of 0 all give equal rows from unequal storage.
        double[] Draw(int choices) => [.. Enumerable.Range(0, rows).Select(_ => random.Next(choices) is > 0 and int value ? value : random.Next(2) == 0 ? 0.0 : -0.0)];
        int[] Cells() => [.. Enumerable.Range(0, rows).Select(_ => random.Next(3))];
        var design = new DesignMatrix(
            rows,
            denseColumns + 4,
            [DenseColumn.Ones(0), .. Enumerable.Range(4, denseColumns).Select(column => new DenseColumn(column, Draw(values)))],
            [new(Cells(), null, [[], [], [new(1, 1)]]), new(Cells(), Draw(2), [[new(2, 1)], [new(3, 1)], [new(2, -1), new(3, -1)]])]);

        Dictionary<string, int> seen = [];
        double[] row = new double[design.Columns];
        int[] expected = [.. Enumerable.Range(0, rows).Select(i =>
        {
            design.CopyRow(i, row);
            string key = string.Join(' ', row.Select(value => (long)value));
            seen.TryAdd(key, seen.Count);
            return seen[key];
        })];

        var patterns = Patterns.Of(design);

        Enumerable.Range(0, rows).Select(i => patterns[i]).Should().Equal(expected);
        patterns.Sum([.. Enumerable.Repeat(1.0, rows)])
            .Should().Equal(expected.CountBy(pattern => pattern).Select(pair => (double)pair.Value));
    }
}
