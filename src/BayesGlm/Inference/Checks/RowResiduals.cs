using BayesGlm.Families;

namespace BayesGlm.Inference.Checks;

/// <summary>Residuals. Each is that of one observation, so frequency and sampling weights do not scale it.</summary>
internal static class RowResiduals
{
    public static Residual[] Of(GlmFit fit, Dataset data, ResidualOptions options)
    {
        ResidualKind kind = options.Kind;
        ModelSpecification model = fit.State.Model;
        var distribution = kind == ResidualKind.Quantile ? fit.State.Distribution("Quantile residuals") : null;
        int h = model.MeanOf(options.Category);
        bool isStandardised = kind is ResidualKind.StandardisedDeviance or ResidualKind.StandardisedPearson;
        HatMatrix? hat = isStandardised ? new(fit, data, "A standardised residual") : null;
        ObservedRows rows = hat?.Rows ?? ObservedRows.Any(fit, data);
        RowMisfits part = rows.Parts[h];
        var random = new RandomStream(options.Seed, 0);
        Func<int, double> residual = kind switch
        {
            ResidualKind.Response => Difference,
            ResidualKind.Deviance or ResidualKind.StandardisedDeviance => i => Root(part.Deviances, i),
            ResidualKind.Pearson or ResidualKind.StandardisedPearson => i => Root(part.Pearsons, i),
            ResidualKind.Quantile => i => Quantile(distribution!, rows, i, random.Uniform()),
            _ => throw new ArgumentOutOfRangeException(nameof(options), kind, "There is no such kind of residual."),
        };
        return [.. part.Means.Select((mean, i) =>
            new Residual(rows.Likelihood.Rows.SourceIndex(i), residual(i), rows.Response(i, h), mean, part.Linear[i]))];

        double Difference(int i) => rows.Response(i, h) - part.Means[i];

        // Where a probability rounds to 1, the difference is 0 and the response is above it.
        double Root(double[] squares, int i)
        {
            double variance = hat is null ? 1 : fit.Dispersion * hat.Remaining(i, h);
            return Math.CopySign(Math.Sqrt(squares[i] / rows.Multiplicity(i) / variance), Difference(i));
        }
    }

    private static double Quantile(ResponseDistribution distribution, ObservedRows rows, int row, double uniform)
    {
        double value = rows.Response(row, 0), mean = rows.Parts[0].Means[row], precision = rows.Precision(row);
        if (distribution.IsNormal)
        {
            return (value - mean) / distribution.Spread(mean, precision);
        }

        if (distribution.IsCount)
        {
            value = Whole(value * precision, "count");
            precision = rows.Fit.Family.Definition.HasTrials ? Whole(precision, "trials") : precision;
        }

        TailAreas below = distribution.Below(value, mean, precision);
        TailAreas atMost = distribution.AtMost(value, mean, precision);
        double lower = double.Lerp(below.Lower, atMost.Lower, uniform);
        double upper = double.Lerp(below.Upper, atMost.Upper, uniform);
        return lower < upper ? Quantiles.Normal(lower) : Quantiles.NormalUpper(upper);

        double Whole(double count, string what) => Math.Abs(count - Math.Round(count)) <= 1e-7 * Math.Max(count, 1)
            ? Math.Round(count)
            : throw GlmException.Of(
                $"Quantile residuals need whole numbers, but the {what} of {rows.Likelihood.Rows.Name(row)},",
                $"with any precision weight, comes to {count:G7}. Use deviance residuals.");
    }
}
