using System.Numerics;

namespace BayesGlm.Tests.Fitting.Awkward;

/// <summary>A small linear program, solved exactly: the simplex method with Bland's rule, in whole numbers over a common denominator.</summary>
internal static class Simplex
{
    /// <summary>Whether some direction d has a·d ≥ 0 for every row a, and a·d > 0 for at least one. The rows are in eighths.</summary>
    public static bool HasRisingDirection(IReadOnlyList<double[]> rows)
    {
        // Maximise the sum of the products over d = u − v with u, v ≥ 0. All products start at 0, so the sum is 0 or unbounded.
        double[] sum = [.. rows[0].Select((_, j) => rows.Sum(row => row[j]))];
        static BigInteger[] Line(double[] a) => [.. a.Select(v => (BigInteger)(-8 * v)), .. a.Select(v => (BigInteger)(8 * v))];
        BigInteger[][] table = [.. rows.Select(Line), Line(sum)];
        int[] nonbasic = [.. Enumerable.Range(0, 2 * sum.Length)], basic = [.. Enumerable.Range(2 * sum.Length, rows.Count)];
        for (BigInteger denominator = 1; ;)
        {
            int column = Enumerable.Range(0, nonbasic.Length).Where(j => table[^1][j] < 0).OrderBy(j => nonbasic[j]).FirstOrDefault(-1);
            int row = Enumerable.Range(0, basic.Length).Where(i => column >= 0 && table[i][column] > 0).OrderBy(i => basic[i]).FirstOrDefault(-1);
            if (row < 0)
            {
                return column >= 0;
            }

            denominator = Pivot(table, row, column, denominator);
            (basic[row], nonbasic[column]) = (nonbasic[column], basic[row]);
        }
    }

    private static BigInteger Pivot(BigInteger[][] table, int row, int column, BigInteger denominator)
    {
        BigInteger pivot = table[row][column];
        foreach (BigInteger[] line in table.Where((_, i) => i != row))
        {
            BigInteger factor = line[column];
            for (int j = 0; j < line.Length; j++)
            {
                line[j] = j == column ? -factor : ((line[j] * pivot) - (factor * table[row][j])) / denominator;
            }
        }

        table[row][column] = denominator;
        return pivot;
    }
}
