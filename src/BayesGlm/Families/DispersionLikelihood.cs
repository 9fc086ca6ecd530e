namespace BayesGlm.Families;

/// <summary>
/// The likelihood of Tweedie amounts as a function of the dispersion, at a known power between 1 and 2. The means
/// enter only through the deviance, and a zero adds nothing else, so it reads no more than the positive amounts.
/// </summary>
internal sealed class DispersionLikelihood
{
    private const int BlockRows = 512, SampleRows = 2048, MostSteps = 200, MostScanned = 400;

    /// <summary>Below this power single claims stand out in the density, and there can be several maxima.</summary>
    public const double BumpyBelow = 1.2;

    private readonly double power;

    /// <summary>For each positive amount, the argument of <see cref="ClaimSeries"/> at a dispersion of 1.</summary>
    private readonly double[] arguments;

    private readonly double[] copies;
    private readonly double count, sumOfLogs;

    /// <summary>Null unless these amounts are a sample of others, whose <see cref="Sums"/> it gives.</summary>
    private readonly Func<double, double[]>? sumsOfAll;

    /// <param name="power">The power.</param>
    /// <param name="responses">The totals and weights.</param>
    /// <param name="multiplicities">The factor of each weight that counts copies of its row; null for 1.</param>
    [MethodImpl(Lanes.Hot)]
    public DispersionLikelihood(double power, RowTotals responses, double[]? multiplicities)
    {
        (double[] totals, double[] weights) = (responses.Totals[0], responses.Weights);
        int room = totals.Count(total => total > 0);
        (this.power, arguments, copies) = (power, new double[room], new double[room]);
        double[] precisions = new double[room];
        for (int i = 0, next = 0; next < room; i++)
        {
            (arguments[next], copies[next]) = (totals[i] / weights[i], multiplicities?[i] ?? 1);
            precisions[next] = weights[i] / copies[next];
            next += totals[i] > 0 ? 1 : 0;
        }

        TensorPrimitives.Log<double>(arguments, arguments);
        TensorPrimitives.Log<double>(precisions, precisions);
        (count, sumOfLogs) = (Vectors.Sum(copies), TensorPrimitives.Dot<double>(copies, arguments));
        TensorPrimitives.MultiplyAdd(arguments, 2 - power, precisions, arguments);
    }

    /// <summary>One in so many of the amounts, which stand for a greater count. Its values lack a constant.</summary>
    private DispersionLikelihood(
        DispersionLikelihood whole, int stride, double count, Func<double, double[]>? sumsOfAll = null)
    {
        double[] Thinned(double[] values) =>
            [.. Enumerable.Range(0, values.Length / stride).Select(i => values[i * stride])];
        (power, arguments, copies) = (whole.power, Thinned(whole.arguments), Thinned(whole.copies));
        (this.count, this.sumsOfAll) = (count, sumsOfAll);
        Vectors.Scale(copies, count / Vectors.Sum(copies));
    }

    /// <summary>The likelihood of more amounts, given their sums. These then only say where to start.</summary>
    public DispersionLikelihood StandingFor(Func<double, double[]> sums) => new(this, 1, sums(0)[^1], sums);

    /// <summary>
    /// What the amounts add to the log-likelihood, to minus its slope in log φ, and to its second derivative; and then
    /// their number.
    /// </summary>
    public double[] Sums(double logDispersion, Execution execution)
    {
        var sums = new (double Value, double Slope, double Second)[(arguments.Length + BlockRows - 1) / BlockRows];
        execution.ForEach(sums.Length, (_, block) => sums[block] = OfBlock(block * BlockRows, logDispersion));
        double value = sums.Sum(each => each.Value) - sumOfLogs;
        return [value, sums.Sum(each => each.Slope), sums.Sum(each => each.Second), count];
    }

    public double At(double dispersion, double deviance, Execution execution) =>
        InLog(Math.Log(dispersion), deviance, execution).Value;

    /// <summary>The dispersion of an exact fit is 0. With no positive amount it is otherwise infinite.</summary>
    public (double Dispersion, double LogLikelihood) Maximum(double deviance, Execution execution)
    {
        if (count == 0 || !(deviance > 0 && double.IsFinite(deviance)))
        {
            return deviance <= 0 ? (0, count == 0 ? 0 : double.PositiveInfinity)
                : count == 0 ? (double.PositiveInfinity, 0)
                : (double.NaN, double.NaN);
        }

        int stride = arguments.Length / SampleRows;
        bool isThinned = stride > 1 || sumsOfAll is not null;
        DispersionLikelihood sample = isThinned ? new(this, Math.Max(stride, 1), count) : this;
        (double log, double value) = sample.Climb(sample.Start(deviance, execution), deviance, execution);
        (log, value) = sample == this ? (log, value) : Climb(log, deviance, execution);
        return (Math.Exp(log), value);
    }

    /// <summary>The saddlepoint's estimate suits many claims. No maximum lies above that for one claim each.</summary>
    private double Start(double deviance, Execution execution)
    {
        double claims = arguments.Zip(copies, (log, weight) => weight * Math.Exp(log)).Sum() / (2 - power);
        double most = Math.Log((claims + ((power - 1) * deviance / 2)) / count);
        double guess = Math.Min(Math.Log(deviance / count), most);
        if (power >= BumpyBelow)
        {
            return guess;
        }

        double highest = Math.Min(guess + 3, most), width = highest - guess + 2;
        int steps = (int)Math.Min(2 * width / (power - 1), MostScanned);
        return Enumerable.Range(0, steps + 1)
            .Select(k => highest - (width * k / steps))
            .MaxBy(log => InLog(log, deviance, execution).Value);
    }

    /// <summary>Newton's method in log φ, kept between the last points at which the slope had each sign.</summary>
    private (double Log, double Value) Climb(double log, double deviance, Execution execution)
    {
        double below = double.NegativeInfinity, above = double.PositiveInfinity, reach = power - 1;
        for (int steps = 1; ; steps++, reach *= 2)
        {
            (double value, double slope, double curvature) = InLog(log, deviance, execution);
            (below, above) = slope > 0 ? (log, above) : (below, log);
            double step = curvature > 0 ? Math.Clamp(slope / curvature, -reach, reach) : Math.CopySign(reach, slope);
            if (Math.Abs(step) < 1e-5 * (power - 1) || steps == MostSteps)
            {
                return steps == MostSteps ? (log, value) : (log + step, value + (slope * step / 2));
            }

            log = log + step > below && log + step < above ? log + step : (below + above) / 2;
        }
    }

    private (double Value, double Slope, double Curvature) InLog(double log, double deviance, Execution execution)
    {
        double[] sums = sumsOfAll?.Invoke(log) ?? Sums(log, execution);
        double fall = deviance * Math.Exp(-log) / 2;
        return (sums[0] - fall, fall - sums[1], fall - sums[2]);
    }

    [MethodImpl(Lanes.Hot)]
    private (double Value, double Slope, double Second) OfBlock(int first, double logDispersion)
    {
        int length = Math.Min(BlockRows, arguments.Length - first);
        Span<double> own = stackalloc double[length], series = stackalloc double[ClaimSeries.Rows * length];
        ReadOnlySpan<double> weights = copies.AsSpan(first, length);
        TensorPrimitives.Subtract(arguments.AsSpan(first, length), logDispersion, own);
        ClaimSeries.Best(TweediePower.Logit(power), own, series);
        return (
            TensorPrimitives.Dot(weights, series.Slice(ClaimSeries.Value * length, length)),
            TensorPrimitives.Dot(weights, series.Slice(ClaimSeries.V * length, length)),
            TensorPrimitives.Dot(weights, series.Slice(ClaimSeries.VV * length, length)));
    }
}
