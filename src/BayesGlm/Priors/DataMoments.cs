namespace BayesGlm.Priors;

/// <summary>A mean and a sample standard deviation over the observations.</summary>
internal readonly record struct Moments(double Mean, double Deviation);

/// <summary>The sizes of a model's responses.</summary>
/// <param name="Response">Those of the response.</param>
/// <param name="LessOffset">Those of the response less its offset.</param>
/// <param name="Weight">The mean weight.</param>
/// <param name="Offsets">The mean offset of the mean, and then of each part.</param>
/// <param name="LogMeanExposure">The log of the mean of the exponential of the first.</param>
internal sealed record ResponseMoments(
    Moments Response, Moments LessOffset, double Weight, double[] Offsets, double LogMeanExposure);

/// <summary>
/// Moments over a model's observations, of which a precision weight does not make a row more. The sums are the number
/// of observations, the log of the mean exposure, and then each quantity's mean and root mean square about it.
/// </summary>
/// <param name="IsOfColumns">Whether the quantities are the columns of X, and not those of the responses.</param>
internal sealed record DataMoments(bool IsOfColumns) : DataSum
{
    private const int CountAt = 0, ExposureAt = 1, QuantitiesAt = 2;

    public static ResponseMoments OfResponses(Likelihood likelihood, Execution execution)
    {
        double[] sums = likelihood.Sum(new DataMoments(IsOfColumns: false), execution);
        Moments[] each = Read(sums, likelihood);
        return new(each[0], each[1], each[2].Mean, [.. each[3..].Select(offset => offset.Mean)], sums[ExposureAt]);
    }

    public static Moments[] OfColumns(Likelihood likelihood, Execution execution) =>
        Read(likelihood.Sum(new DataMoments(IsOfColumns: true), execution), likelihood);

    public override BatchContents Reads() => IsOfColumns ? BatchContents.Design : BatchContents.Responses;

    public override double[] Of(Likelihood rows, Execution execution)
    {
        Observations data = rows.Data;
        double[]? counts = rows.Model.Weights?.Kind == WeightKind.Precision ? null : rows.RowWeights;
        double[] shares = [.. counts ?? Enumerable.Repeat(1.0, data.Rows)];
        double count = Vectors.Sum(shares);
        Vectors.Scale(shares, 1 / count);

        // A column with no values is all ones, and an offset with none all zeros.
        double[] Constant() => [IsOfColumns ? 1 : 0, 0];
        IEnumerable<double[]?> quantities = IsOfColumns
            ? Enumerable.Range(0, data.Design.Columns).Select(data.Design.ColumnAt)
            : QuantitiesOfResponses(rows);
        return
        [
            count,
            data.Offset is { } offsets ? LogMeanOfExponentials(offsets, shares) : 0,
            .. quantities.SelectMany(values => values is null ? Constant() : MeanAndRoot(values, shares)),
        ];
    }

    public override double[] Merge(double[] sums, double[] later)
    {
        double count = sums[CountAt] + later[CountAt], share = later[CountAt] / count, rest = sums[CountAt] / count;
        sums[CountAt] = count;
        sums[ExposureAt] = LogMeanOfExponentials([sums[ExposureAt], later[ExposureAt]], [rest, share]);
        for (int at = QuantitiesAt; at < sums.Length; at += 2)
        {
            double gap = later[at] - sums[at];
            double within = double.Hypot(Math.Sqrt(rest) * sums[at + 1], Math.Sqrt(share) * later[at + 1]);
            (sums[at], sums[at + 1]) = (sums[at] + (share * gap), double.Hypot(within, Math.Sqrt(rest * share) * gap));
        }

        return sums;
    }

    private static Moments[] Read(double[] sums, Likelihood likelihood)
    {
        double count = likelihood.ObservationCount, correction = count > 1 ? Math.Sqrt(1 + (1 / (count - 1))) : 1;
        return [.. sums[QuantitiesAt..].Chunk(2).Select(pair => new Moments(pair[0], correction * pair[1]))];
    }

    private static IEnumerable<double[]?> QuantitiesOfResponses(Likelihood rows)
    {
        (DesignMatrix x, (double[][] totals, double[] weights), double[]? offset) = rows.Data;
        double[] responses = new double[weights.Length];
        TensorPrimitives.Divide<double>(totals[0], weights, responses);
        double[] shifted = [.. responses];
        Vectors.AddScaled(shifted.AsSpan(0, offset?.Length ?? 0), -1, offset);
        IEnumerable<double[]?> ofParts = rows.Model.Family.Definition.Parts.Select((_, k) => x.OffsetOfPart(k));
        return [responses, shifted, weights, offset, .. ofParts];
    }

    private static double[] MeanAndRoot(double[] values, double[] shares)
    {
        // Measured from the first value, a constant column has a deviation of exactly 0.
        double[] centred = new double[values.Length];
        TensorPrimitives.Subtract(values, values[0], centred);
        double shift = Vectors.Dot(shares, centred), scale = Standardiser.ScaleFor(Vectors.Largest(centred));
        TileKernels.Best.Pack(centred, shift, scale, centred);
        TensorPrimitives.Multiply(centred, centred, centred);
        return [values[0] + shift, Math.Sqrt(Vectors.Dot(shares, centred)) / scale];
    }

    private static double LogMeanOfExponentials(double[] values, double[] shares)
    {
        double peak = values.Max();
        return peak + Math.Log(values.Zip(shares, (value, share) => share * Math.Exp(value - peak)).Sum());
    }
}
