using System.Numerics;

namespace BayesGlm.Design;

/// <summary>The distinct rows of a design, numbered in order of first appearance.</summary>
/// <param name="count">How many there are.</param>
/// <param name="numbers">The pattern of each row; null when every row is its own.</param>
internal sealed class Patterns(int count, int[]? numbers)
{
    public int Count => count;

    public bool AreRows => numbers is null;

    /// <summary>The pattern of a row.</summary>
    public int this[int row] => numbers?[row] ?? row;

    /// <summary>Finds the patterns exactly. Hashes only say which rows to compare.</summary>
    public static Patterns Of(DesignMatrix design)
    {
        (int[] rows, ulong[] hashes) = RowSieve.PossibleRepeats(design);
        if (rows.Length == 0)
        {
            return new(design.Rows, null);
        }

        var comparer = new RowComparer(design);
        int[] numbers = new int[design.Rows];

        // An open-addressed table of positions in the list of suspects, counted from 1.
        int[] table = new int[BitOperations.RoundUpToPowerOf2((uint)(rows.Length + rows.Length / 4L + 1))];
        int count = 0, mask = table.Length - 1;
        for (int row = 0, suspect = 0; row < numbers.Length; row++)
        {
            int first = suspect < rows.Length && rows[suspect] == row ? FirstLike(suspect++) : row;
            numbers[row] = first == row ? count++ : numbers[first];
        }

        return new(count, count == design.Rows ? null : numbers);

        int FirstLike(int suspect)
        {
            int slot = (int)hashes[suspect] & mask;
            for (; table[slot] != 0; slot = (slot + 1) & mask)
            {
                int other = table[slot] - 1;
                if (hashes[other] == hashes[suspect] && comparer.AreEqual(rows[other], rows[suspect]))
                {
                    return rows[other];
                }
            }

            table[slot] = suspect + 1;
            return rows[suspect];
        }
    }

    /// <summary>The sum of a quantity over the rows of each pattern. It may be the given array.</summary>
    public double[] Sum(double[] values)
    {
        if (numbers is null)
        {
            return values;
        }

        double[] sums = new double[Count];
        for (int row = 0; row < numbers.Length; row++)
        {
            sums[numbers[row]] += values[row];
        }

        return sums;
    }

    private sealed class RowComparer(DesignMatrix design)
    {
        private readonly double[][] dense = [.. design.Dense.Select(column => column.Values).OfType<double[]>()];
        private readonly double[] left = new double[design.Columns], right = new double[design.Columns];

        public bool AreEqual(int a, int b)
        {
            foreach (double[] values in dense)
            {
                if (values[a] != values[b])
                {
                    return false;
                }
            }

            foreach (FactorTerm term in design.Factors)
            {
                // Different cells can still code alike: at a baseline, or under a multiplier of 0.
                if (term.Cells[a] != term.Cells[b] || term.Multiplier?[a] != term.Multiplier?[b])
                {
                    design.CopyRow(a, left);
                    design.CopyRow(b, right);
                    return left.AsSpan().SequenceEqual(right);
                }
            }

            return true;
        }
    }
}
