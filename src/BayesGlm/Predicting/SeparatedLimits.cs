using System.Buffers;

namespace BayesGlm.Predicting;

/// <summary>
/// Where a separated fit's direction of recession takes any row. The outcomes race: the baseline stands still, and each
/// other moves with its predictor. A single η is the lead of the second over the first. It is immutable.
/// </summary>
internal sealed class SeparatedLimits(Estimates estimates, RecessionDirection recession)
{
    /// <summary>The rounding of a sum, as a share of its terms.</summary>
    private const double Rounding = 1e-15;

    private readonly int workingColumns = estimates.Basis.Columns, outcomes = estimates.Predictors + 1;

    /// <summary>For each of the user's columns, the working columns that it is part of.</summary>
    private readonly Entry[][] uses = Entry.Transpose(estimates.Basis.Vectors, estimates.Basis.UserColumns);

    /// <summary>The direction in the user's coefficients, too coarsely rounded for more than a first look.</summary>
    private readonly double[] userDirection = estimates.Basis.ToUser(recession.Direction, estimates.Predictors);

    /// <summary>
    /// Takes to −∞ the linear values of the outcomes that fall ever further behind the leading one in a row of X.
    /// </summary>
    public void Apply(ReadOnlySpan<Entry> x, Span<double> linear)
    {
        Span<double> speeds = stackalloc double[outcomes];
        double tie = Speeds(x, speeds, leastSize: 1), fastest = 0;
        foreach (double speed in speeds)
        {
            fastest = Math.Max(fastest, speed);
        }

        double least = fastest - tie;
        if (linear.Length == 1)
        {
            linear[0] += Lag(speeds[1]) - Lag(speeds[0]);
            return;
        }

        for (int h = 0; h < outcomes; h++)
        {
            linear[h] += Lag(speeds[h]);
        }

        double Lag(double speed) => speed < least ? double.NegativeInfinity : 0;
    }

    /// <summary>The same for every row of a design.</summary>
    public void Apply(DesignMatrix design, double[][] linear)
    {
        // With a single η, one product shows which rows can move.
        double[] speeds = ArrayPool<double>.Shared.Rent(design.Rows);
        Array.Clear(speeds);
        design.AddProduct(userDirection, speeds.AsSpan(0, design.Rows));
        var room = new Entry[design.MostEntries];
        Span<double> row = stackalloc double[linear.Length];
        for (int i = 0; i < design.Rows; i++)
        {
            if (linear.Length > 1 || Math.Abs(speeds[i]) > recession.Tolerance / 2)
            {
                row.Clear();
                Apply(design.SparseRow(i, room), row);
                for (int h = 0; h < row.Length; h++)
                {
                    linear[h][i] += row[h];
                }
            }
        }

        ArrayPool<double>.Shared.Return(speeds);
    }

    /// <summary>
    /// Whether a change in some of these rows of X would, in the limit, change without bound the odds between outcomes
    /// that the rows leave possible, that of the given mean being one.
    /// </summary>
    public bool Separates(DesignMatrix change, int[] rows, double[][] linear, int mean, Entry[] room)
    {
        int[] possible = [.. Enumerable.Range(0, outcomes).Where(h => rows.Any(row => IsPossible(h, row)))];
        double[] speeds = new double[outcomes];
        return possible.Contains(linear.Length == 1 ? 1 : mean) && rows.Any(row =>
        {
            double tie = Speeds(change.SparseRow(row, room), speeds, leastSize: 0);
            return possible.Max(h => speeds[h]) - possible.Min(h => speeds[h]) > tie;
        });

        bool IsPossible(int h, int row) => linear.Length == 1
            ? (h == 0 ? -linear[0][row] : linear[0][row]) > double.NegativeInfinity
            : double.IsFinite(linear[h][row]);
    }

    /// <summary>Writes how fast each outcome moves, and returns the rounding error of a difference of two.</summary>
    [SkipLocalsInit]
    private double Speeds(ReadOnlySpan<Entry> x, Span<double> speeds, double leastSize)
    {
        // Only the working columns that the row meets are cleared and read: a wide factor has thousands of others.
        Span<double> working = stackalloc double[workingColumns];
        foreach (Entry entry in x)
        {
            foreach (Entry use in uses[entry.Index])
            {
                working[use.Index] = 0;
            }
        }

        double terms = 0, size = leastSize;
        foreach (Entry entry in x)
        {
            foreach (Entry use in uses[entry.Index])
            {
                working[use.Index] += use.Value * entry.Value;
                for (int k = use.Index; k < recession.Direction.Length; k += workingColumns)
                {
                    terms += Math.Abs(use.Value * entry.Value * recession.Direction[k]);
                }
            }
        }

        speeds.Clear();
        foreach (Entry entry in x)
        {
            foreach ((int k, _) in uses[entry.Index])
            {
                size = Math.Max(size, Math.Abs(working[k]));
                for (int h = 1; h < speeds.Length; h++)
                {
                    speeds[h] += working[k] * recession.Direction[((h - 1) * workingColumns) + k];
                }

                working[k] = 0;
            }
        }

        return (recession.Tolerance * size) + (Rounding * terms);
    }
}
