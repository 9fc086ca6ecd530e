using System.Numerics;

namespace BayesGlm.Numerics;

/// <summary>
/// One of the independent streams of random numbers that a seed names. The generator is xoshiro256++ (Blackman and
/// Vigna, 2021). Each draw or chain takes a stream of its own, so that results do not depend on how the work is shared
/// between threads.
/// </summary>
internal sealed class RandomStream
{
    private const double Ulp = 1.0 / (1L << 53);
    private const ulong Golden = 0x9E3779B97F4A7C15;

    private Xoshiro generator;
    private double spareNormal = double.NaN;

    public RandomStream(int seed, int index) => generator = new Xoshiro(((ulong)(uint)seed << 32) | (uint)index);

    /// <summary>The caller's seed, or else a new one for the result to record.</summary>
    public static int SeedOrFresh(int? seed) => seed ?? Random.Shared.Next();

    /// <summary>The last step of SplitMix64, which makes every bit of the result depend on every bit given.</summary>
    [MethodImpl(Lanes.Inline)]
    public static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>
    /// Exponential variates for a run of numbered items. Each depends on the key and its own number alone, as the
    /// outputs of SplitMix64 do. The few that need more bits restart a spare stream.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    public static void FillExponential(ulong key, long first, Span<double> destination, RandomStream spare)
    {
        double[] widths = Ziggurat.Widths;
        for (int done = 0; done < destination.Length; done++)
        {
            done += FillInside(key + ((ulong)(first + done) * Golden), destination[done..]);
            if (done < destination.Length)
            {
                ulong counter = key + ((ulong)(first + done) * Golden);
                double x = Ziggurat.Propose(Mix(counter), widths, out int layer);
                destination[done] = spare.Restart(counter, 0).ExponentialAtEdge(x, layer);
            }
        }
    }

    /// <summary>A key from which numbered items can each find their own random numbers.</summary>
    public ulong NextKey() => generator.Next();

    /// <summary>Becomes the stream of one such item.</summary>
    [MethodImpl(Lanes.Kernel)]
    public RandomStream Restart(ulong key, long item)
    {
        (generator, spareNormal) = (new(key + ((ulong)item * Golden)), double.NaN);
        return this;
    }

    /// <summary>Uniform strictly between 0 and 1, so that its logarithm is finite.</summary>
    public double Uniform() => (long)((generator.Next() >> 11) | 1) * Ulp;

    /// <summary>Puts the items in an order that is as likely as any other.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Shuffle(Span<int> items)
    {
        for (int last = items.Length - 1; last > 0; last--)
        {
            int chosen = (int)Math.BigMul(generator.Next(), (ulong)last + 1, out _);
            (items[chosen], items[last]) = (items[last], items[chosen]);
        }
    }

    /// <summary>Standard normal, by Marsaglia's polar method, which yields two at a time.</summary>
    public double Normal()
    {
        if (!double.IsNaN(spareNormal))
        {
            (double spare, spareNormal) = (spareNormal, double.NaN);
            return spare;
        }

        double x, y, square;
        do
        {
            x = 2 * Uniform() - 1;
            y = 2 * Uniform() - 1;
            square = x * x + y * y;
        }
        while (square >= 1);

        double scale = Math.Sqrt(-2 * Math.Log(square) / square);
        spareNormal = y * scale;
        return x * scale;
    }

    public void FillNormal(Span<double> destination)
    {
        foreach (ref double value in destination)
        {
            value = Normal();
        }
    }

    /// <summary>Exponential with mean 1; never 0.</summary>
    public double Exponential()
    {
        double x = Ziggurat.Propose(generator.Next(), Ziggurat.Widths, out int layer);
        return x < Ziggurat.Widths[layer + 1] ? x : ExponentialAtEdge(x, layer);
    }

    /// <summary>The numbers that repeated calls of <see cref="Exponential"/> give.</summary>
    [MethodImpl(Lanes.Hot)]
    public void FillExponential(Span<double> destination)
    {
        for (int done = 0; done < destination.Length; done++)
        {
            done += FillInside(destination[done..], out int layer);
            if (done < destination.Length)
            {
                destination[done] = ExponentialAtEdge(destination[done], layer);
            }
        }
    }

    /// <summary>Student's t.</summary>
    public double Student(double degreesOfFreedom) =>
        Normal() / Math.Sqrt(2 * Gamma(degreesOfFreedom / 2) / degreesOfFreedom);

    /// <summary>Gamma with scale 1 (Marsaglia and Tsang, 2000). Shape 0 gives 0.</summary>
    [MethodImpl(Lanes.Hot)]
    public double Gamma(double shape)
    {
        if (shape <= 1)
        {
            return shape == 1 ? Exponential() : Gamma(shape + 1) * Math.Exp(-Exponential() / shape);
        }

        double d = shape - 1.0 / 3, c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            double z = Normal(), root = 1 + c * z;
            if (root <= 0)
            {
                continue;
            }

            double v = root * root * root, u = Uniform(), square = z * z;
            if (u < 1 - 0.0331 * square * square || Math.Log(u) < square / 2 + d * (1 - v + Math.Log(v)))
            {
                return d * v;
            }
        }
    }

    /// <summary>
    /// Fills in variates up to the first at the edge of its layer, and says how many. With no call in it, the loop
    /// keeps all that it needs in registers.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private static int FillInside(ulong counter, Span<double> destination)
    {
        double[] widths = Ziggurat.Widths;
        for (int i = 0; i < destination.Length; i++, counter += Golden)
        {
            double x = destination[i] = Ziggurat.Propose(Mix(counter), widths, out int layer);
            if (x >= widths[layer + 1])
            {
                return i;
            }
        }

        return destination.Length;
    }

    /// <summary>The same from the stream, with the layer of that variate.</summary>
    [MethodImpl(Lanes.Kernel)]
    private int FillInside(Span<double> destination, out int edge)
    {
        double[] widths = Ziggurat.Widths;
        Xoshiro local = generator;
        int i = 0, layer = 0;
        for (; i < destination.Length; i++)
        {
            double x = destination[i] = Ziggurat.Propose(local.Next(), widths, out layer);
            if (x >= widths[layer + 1])
            {
                break;
            }
        }

        (generator, edge) = (local, layer);
        return i;
    }

    /// <summary>Settles a point that fell where its layer overhangs the density, as about one in fifty does.</summary>
    [MethodImpl(Lanes.Kernel)]
    private double ExponentialAtEdge(double x, int layer)
    {
        if (layer == 0)
        {
            return Ziggurat.TailStart + Exponential();
        }

        double height = double.Lerp(Ziggurat.Heights[layer], Ziggurat.Heights[layer + 1], Uniform());
        return height < Math.Exp(-x) ? x : Exponential();
    }

    private struct Xoshiro
    {
        private ulong s0, s1, s2, s3;

        /// <summary>
        /// Spreads a key over the state with SplitMix64, so that neighbouring keys give unrelated streams.
        /// </summary>
        public Xoshiro(ulong key)
        {
            key = Mix(key);
            s0 = Mix(key += Golden);
            s1 = Mix(key += Golden);
            s2 = Mix(key += Golden);
            s3 = Mix(key + Golden);
        }

        [MethodImpl(Lanes.Inline)]
        public ulong Next()
        {
            ulong result = BitOperations.RotateLeft(s0 + s3, 23) + s0, shifted = s1 << 17;
            s2 ^= s0;
            s3 ^= s1;
            s1 ^= s2;
            s0 ^= s3;
            s2 ^= shifted;
            s3 = BitOperations.RotateLeft(s3, 45);
            return result;
        }
    }

    /// <summary>256 layers of equal area that cover exp(−x). The lowest includes the tail.</summary>
    private static class Ziggurat
    {
        public const double TailStart = 7.69711747013104972;

        public static readonly double[] Widths = StackLayers();

        public static readonly double[] Heights = Array.ConvertAll(Widths, width => Math.Exp(-width));

        /// <summary>A layer from the low bits and a point along it from the high ones.</summary>
        [MethodImpl(Lanes.Inline)]
        public static double Propose(ulong bits, double[] widths, out int layer)
        {
            layer = (byte)bits;
            return (long)((bits >> 11) | 1) * Ulp * widths[layer];
        }

        private static double[] StackLayers()
        {
            var widths = new double[257];
            (widths[0], widths[1]) = (TailStart + 1, TailStart);
            double area = widths[0] * Math.Exp(-TailStart);
            for (int layer = 1; layer < 255; layer++)
            {
                widths[layer + 1] = -Math.Log(Math.Exp(-widths[layer]) + area / widths[layer]);
            }

            return widths;
        }
    }
}
