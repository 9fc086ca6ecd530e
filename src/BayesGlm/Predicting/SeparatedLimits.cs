using System.Buffers;
using System.Runtime.CompilerServices;
using BayesGlm.Design;
using BayesGlm.Inference;

namespace BayesGlm.Predicting;

/// <summary>Where a separated fit's way to infinity takes any row. It is immutable.</summary>
internal sealed class SeparatedLimits
{
    /// <summary>The rounding of a sum, as a share of its terms.</summary>
    private const double Rounding = 1e-15;

    private readonly Escape escape;
    private readonly int workingColumns;

    /// <summary>For each of the user's columns, the working columns that it is part of.</summary>
    private readonly Entry[][] uses;

    /// <summary>The way to infinity in the user's coefficients, whose rounding is too coarse for more than a first look.</summary>
    private readonly double[] userDirection;

    public SeparatedLimits(Estimates estimates, Escape escape)
    {
        (this.escape, workingColumns) = (escape, estimates.Basis.Columns);
        uses = Entry.Transpose(estimates.Basis.Vectors, estimates.Basis.UserColumns);
        userDirection = estimates.Basis.ToUser(escape.Direction, estimates.Predictors);
    }

    /// <summary>Takes to −∞ the log odds of the categories that fall ever further behind the leading one.</summary>
    /// <param name="x">A row of X.</param>
    /// <param name="logOdds">0 for the baseline, then the finite part of each predictor.</param>
    public void Apply(ReadOnlySpan<Entry> x, Span<double> logOdds)
    {
        Span<double> speeds = stackalloc double[logOdds.Length];
        double tie = Speeds(x, speeds, leastSize: 1), fastest = 0;
        foreach (double speed in speeds)
        {
            fastest = Math.Max(fastest, speed);
        }

        for (int h = 0; h < speeds.Length; h++)
        {
            logOdds[h] += speeds[h] < fastest - tie ? double.NegativeInfinity : 0;
        }
    }

    /// <summary>In a family with one predictor, takes to its infinity the η of each row that moves.</summary>
    public void Apply(DesignMatrix design, Span<double> linear)
    {
        double[] speeds = ArrayPool<double>.Shared.Rent(linear.Length);
        Array.Clear(speeds);
        design.AddProduct(userDirection, speeds.AsSpan(0, linear.Length));
        var room = new Entry[design.MostEntries];
        Span<double> logOdds = stackalloc double[2];
        for (int i = 0; i < linear.Length; i++)
        {
            if (Math.Abs(speeds[i]) > escape.Tie / 2)
            {
                (logOdds[0], logOdds[1]) = (0, linear[i]);
                Apply(design.SparseRow(i, room), logOdds);
                linear[i] = logOdds[1] - logOdds[0];
            }
        }

        ArrayPool<double>.Shared.Return(speeds);
    }

    /// <summary>Whether a change in a row of X would, in the limit, change the odds between some of the given categories without bound.</summary>
    public bool Separates(ReadOnlySpan<Entry> change, ReadOnlySpan<bool> categories)
    {
        Span<double> speeds = stackalloc double[categories.Length];
        double tie = Speeds(change, speeds, leastSize: 0), fastest = double.NegativeInfinity, slowest = double.PositiveInfinity;
        for (int h = 0; h < speeds.Length; h++)
        {
            if (categories[h])
            {
                (fastest, slowest) = (Math.Max(fastest, speeds[h]), Math.Min(slowest, speeds[h]));
            }
        }

        return fastest - slowest > tie;
    }

    /// <summary>Writes how fast each category's log odds move, and returns the difference between two that is rounding error.</summary>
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
                for (int k = use.Index; k < escape.Direction.Length; k += workingColumns)
                {
                    terms += Math.Abs(use.Value * entry.Value * escape.Direction[k]);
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
                    speeds[h] += working[k] * escape.Direction[((h - 1) * workingColumns) + k];
                }

                working[k] = 0;
            }
        }

        return (escape.Tie * size) + (Rounding * terms);
    }
}
