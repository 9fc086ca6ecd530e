namespace BayesGlm.Fitting.Objectives;

/// <summary>What the responses of all the rows come to, which gives a climb its start and its scale.</summary>
internal sealed class ResponseSummary
{
    private readonly LogPosterior posterior;
    private readonly Execution execution;

    public ResponseSummary(LogPosterior posterior, Execution execution)
    {
        this.posterior = posterior;
        this.execution = execution;
        int outcomes = posterior.Rows.Shape.Responses.Totals.Length;
        Span<double> sums = new TotalSums(execution).Over(posterior.Rows, outcomes + 1);
        Weight = sums[0];
        Totals = [.. sums[1..]];
    }

    public double Weight { get; }

    /// <summary>The total of each outcome.</summary>
    public double[] Totals { get; }

    /// <summary>The mean response, or a mean of its size within the range if it lies outside.</summary>
    public double CommonMean()
    {
        MeanFunction function = posterior.Family.MeanFunction;
        (double lower, double upper) = function.MeanRange;
        double mean = Totals[0] / Weight;
        if (mean > lower && mean < upper && double.IsFinite(function.Predictor(mean)))
        {
            return mean;
        }

        double size = MeanDistanceFrom(0), gap = double.IsNormal(size) ? size : 1;
        return (double.IsFinite(lower), double.IsFinite(upper)) switch
        {
            (true, true) => (lower + upper) / 2,
            (true, false) => lower + gap,
            (false, true) => upper - gap,
            _ => gap,
        };
    }

    /// <summary>The mean distance of the responses from a value.</summary>
    public double MeanDistanceFrom(double centre) => Mean(new DistanceSum(centre, execution));

    /// <summary>The share of the weight whose response is 0.</summary>
    public double ShareOfZeros() => Mean(new ZeroSum(execution));

    /// <summary>Under the log link, the offset that gives the same expected total; otherwise the mean offset.</summary>
    public double TypicalOffset()
    {
        if (posterior.Rows.Shape.Offset is null)
        {
            return 0;
        }

        if (!posterior.Family.Link.IsMultiplicative)
        {
            return Mean(new OffsetSum(execution));
        }

        Span<double> sums = new ExponentialSum(execution).Over(posterior.Rows, length: 2);
        (double peak, double total) = (sums[0], sums[1]);
        return peak + (total > 0 ? Math.Log(total / Weight) : 0);
    }

    private double Mean(ResponsePass sum) => sum.Over(posterior.Rows, length: 1)[0] / Weight;

    private abstract class ResponsePass : PortablePass
    {
        protected ResponsePass(Execution execution)
            : base(execution) => ReadsDesign = false;

        public Span<double> Over(IRows rows, int length) => Run(rows, length);
    }

    /// <summary>The weight, and then the total of each outcome.</summary>
    private sealed class TotalSums(Execution execution) : ResponsePass(execution)
    {
        public override void AddBlock(Block block, Span<double> sums)
        {
            sums[0] += Vectors.Sum(block.Weights);
            for (int h = 0; h < Length - 1; h++)
            {
                sums[h + 1] += Vectors.Sum(block.Totals(h));
            }
        }
    }

    private sealed class DistanceSum(double centre, Execution execution) : ResponsePass(execution)
    {
        [MethodImpl(Lanes.Hot)]
        public override void AddBlock(Block block, Span<double> sums)
        {
            ReadOnlySpan<double> totals = block.Totals(0), weights = block.Weights;
            double sum = 0;
            for (int i = 0; i < totals.Length; i++)
            {
                sum += Math.Abs(totals[i] - (centre * weights[i]));
            }

            sums[0] += sum;
        }
    }

    private sealed class ZeroSum(Execution execution) : ResponsePass(execution)
    {
        [MethodImpl(Lanes.Hot)]
        public override void AddBlock(Block block, Span<double> sums)
        {
            ReadOnlySpan<double> totals = block.Totals(0), weights = block.Weights;
            double sum = 0;
            for (int i = 0; i < totals.Length; i++)
            {
                sum += weights[i] * Unsafe.BitCast<bool, byte>(totals[i] == 0);
            }

            sums[0] += sum;
        }
    }

    private sealed class OffsetSum(Execution execution) : ResponsePass(execution)
    {
        public override void AddBlock(Block block, Span<double> sums) =>
            sums[0] += Vectors.Dot(block.PartOf(block.Batch.Offset!), block.Weights);
    }

    /// <summary>
    /// Σ weight × exp(offset), as the greatest offset and the sum with that taken out, so that nothing overflows.
    /// </summary>
    private sealed class ExponentialSum(Execution execution) : ResponsePass(execution)
    {
        public override void AddBlock(Block block, Span<double> sums)
        {
            ReadOnlySpan<double> offsets = block.PartOf(block.Batch.Offset!);
            double peak = TensorPrimitives.Max(offsets);
            Merge(sums, [peak, TileKernels.Best.SumOfExponentials(offsets, peak, block.Weights)]);
        }

        public override void Merge(Span<double> sums, ReadOnlySpan<double> later)
        {
            if (sums[1] == 0)
            {
                later.CopyTo(sums);
            }
            else if (later[1] != 0)
            {
                double peak = Math.Max(sums[0], later[0]);
                sums[1] = (sums[1] * Math.Exp(sums[0] - peak)) + (later[1] * Math.Exp(later[0] - peak));
                sums[0] = peak;
            }
        }
    }
}
