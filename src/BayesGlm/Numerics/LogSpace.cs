namespace BayesGlm.Numerics;

/// <summary>Vector arithmetic on positive numbers that are held as logarithms, in spans of any length.</summary>
internal static class LogSpace
{
    private static readonly Kernels Best = Lanes.Choose<Kernels>(
        () => new Kernels<Lanes512>(), () => new Kernels<Lanes256>(), () => new Kernels<Lanes128>());

    /// <summary>log Σ exp(value).</summary>
    public static double Sum(ReadOnlySpan<double> logs)
    {
        double top = TensorPrimitives.Max(logs);
        return double.IsFinite(top) ? top + Math.Log(Best.Exponentiate(logs, top, [])) : top;
    }

    /// <summary>The log of the mean of exp(value).</summary>
    public static double Mean(ReadOnlySpan<double> logs) => Sum(logs) - Math.Log(logs.Length);

    /// <summary>Writes exp(value − shift), and returns the sum.</summary>
    public static double Exponentiate(ReadOnlySpan<double> logs, double shift, Span<double> destination) =>
        Best.Exponentiate(logs, shift, destination);

    /// <summary>Replaces each total by log(exp(total) + exp(term)). A NaN among the terms counts as −∞.</summary>
    public static void Add(Span<double> totals, ReadOnlySpan<double> terms) => Best.Add(totals, terms);

    /// <summary>Σ log(1 + factor × value).</summary>
    public static double SumOfLog1p(ReadOnlySpan<double> values, double factor) => Best.SumOfLog1p(values, factor);

    private abstract class Kernels
    {
        public abstract double Exponentiate(ReadOnlySpan<double> logs, double shift, Span<double> destination);

        public abstract void Add(Span<double> totals, ReadOnlySpan<double> terms);

        public abstract double SumOfLog1p(ReadOnlySpan<double> values, double factor);
    }

    private sealed class Kernels<T> : Kernels
        where T : struct, ILanes<T>
    {
        [MethodImpl(Lanes.Kernel)]
        public override double Exponentiate(ReadOnlySpan<double> logs, double shift, Span<double> destination)
        {
            int i = 0;
            T lanes = 0;
            for (; i + T.Count <= logs.Length; i += T.Count)
            {
                T power = LaneMath.Exp(T.Load(logs, i) - shift);
                lanes += power;
                if (!destination.IsEmpty)
                {
                    power.Store(destination, i);
                }
            }

            double sum = T.Sum(lanes);
            for (; i < logs.Length; i++)
            {
                double power = Math.Exp(logs[i] - shift);
                sum += power;
                if (!destination.IsEmpty)
                {
                    destination[i] = power;
                }
            }

            return sum;
        }

        [MethodImpl(Lanes.Kernel)]
        public override void Add(Span<double> totals, ReadOnlySpan<double> terms)
        {
            int i = 0;
            for (; i + T.Count <= totals.Length; i += T.Count)
            {
                T total = T.Load(totals, i), term = T.Load(terms, i);
                T sum = T.Max(total, term) + LaneMath.Log1pOfUnit(LaneMath.Exp(-T.Abs(total - term)));
                T.Select(term > double.NegativeInfinity, sum, total).Store(totals, i);
            }

            for (; i < totals.Length; i++)
            {
                if (terms[i] > double.NegativeInfinity)
                {
                    double gap = Math.Abs(totals[i] - terms[i]);
                    totals[i] = Math.Max(totals[i], terms[i]) + Special.Log1p(Math.Exp(-gap));
                }
            }
        }

        [MethodImpl(Lanes.Kernel)]
        public override double SumOfLog1p(ReadOnlySpan<double> values, double factor)
        {
            int i = 0;
            T lanes = 0;
            for (; i + T.Count <= values.Length; i += T.Count)
            {
                lanes += LaneMath.Log1p(T.Load(values, i) * factor);
            }

            double sum = T.Sum(lanes);
            for (; i < values.Length; i++)
            {
                sum += Special.Log1p(values[i] * factor);
            }

            return sum;
        }
    }
}
