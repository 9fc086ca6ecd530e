using BayesGlm.Families;

namespace BayesGlm.Inference.Checks;

/// <summary>Residuals. Each is that of one observation, so frequency and sampling weights do not scale it.</summary>
internal static class RowResiduals
{
    public static Residual[] Of(GlmFit fit, Dataset data, ResidualOptions options)
    {
        ResidualKind kind = options.Kind;
        ModelSpecification model = fit.State.Model;
        RequireMeaning(model, options);
        var distribution = kind == ResidualKind.Quantile && !model.Family.HasParts
            ? fit.State.Distribution("Quantile residuals")
            : null;
        bool isOfRank = kind == ResidualKind.Quantile && model.Family.Definition.IsOrdered;
        int h = isOfRank ? 0 : model.MeanOf(options.Category);
        bool isStandardised = kind is ResidualKind.StandardisedDeviance or ResidualKind.StandardisedPearson;
        HatMatrix? hat = isStandardised ? new(fit, data, "A standardised residual") : null;
        ObservedRows rows = hat?.Rows ?? ObservedRows.Any(fit, data);
        RowMisfits part = isOfRank ? rows.OfParts!.Whole : rows.Parts[h];
        var random = new RandomStream(options.Seed, 0);
        Func<int, double> residual = kind switch
        {
            ResidualKind.Response => Difference,
            ResidualKind.Deviance or ResidualKind.StandardisedDeviance => i => Root(part.Deviances, i),
            ResidualKind.Pearson or ResidualKind.StandardisedPearson => i => Root(part.Pearsons, i),
            ResidualKind.Quantile => i => Quantile(distribution, rows, i, random.Uniform()),
            _ => throw new ArgumentOutOfRangeException(nameof(options), kind, "There is no such kind of residual."),
        };
        return [.. part.Means.Select((mean, i) =>
            new Residual(rows.Likelihood.Rows.SourceIndex(i), residual(i), Response(i), mean, part.Linear[i]))];

        double Response(int i) => isOfRank ? rows.OfParts!.Response(i) : rows.Response(i, h);

        double Difference(int i) => rows.Response(i, h) - part.Means[i];

        // Where a probability rounds to 1, the difference is 0 and the response is above it.
        double Root(double[] squares, int i)
        {
            double variance = hat is null ? 1 : fit.Dispersion * hat.Remaining(i, h);
            return Math.CopySign(Math.Sqrt(squares[i] / rows.Multiplicity(i) / variance), Difference(i));
        }
    }

    private static void RequireMeaning(ModelSpecification model, ResidualOptions options)
    {
        bool isOrdered = model.Family.Definition.IsOrdered;
        if (options.Kind is ResidualKind.StandardisedDeviance or ResidualKind.StandardisedPearson
            || (options.Kind == ResidualKind.Deviance && !isOrdered))
        {
            model.RequireNoParts(
                "A deviance or standardised residual", "Set Kind to ResidualKind.Quantile, Pearson or Response.");
        }

        bool isOfWhole = isOrdered ? options.Kind == ResidualKind.Quantile : model.Family.HasParts;
        if (isOfWhole && options.Category is not null)
        {
            throw GlmException.Of(
                $"This residual is of the whole response, so {Quoted.Text(options.Category)} has none of its own.",
                $"Leave Category out.");
        }
    }

    private static double Quantile(ResponseDistribution? distribution, ObservedRows rows, int row, double uniform)
    {
        if (distribution is null)
        {
            bool isSingle = !rows.Likelihood.HasTrials
                || rows.Likelihood.Data.Responses.Weights[row] == (rows.Likelihood.RowWeights?[row] ?? 1);
            return isSingle && !double.IsNaN(rows.OfParts!.Response(row))
                ? Between(rows.OfParts.Tails(row), uniform)
                : throw GlmException.Of(
                    $"A quantile residual is that of one category, but {rows.Likelihood.Rows.Name(row)} counts several",
                    $"responses. Use Pearson residuals of each Category.");
        }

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

        return Between(
            (distribution.Below(value, mean, precision), distribution.AtMost(value, mean, precision)), uniform);

        double Whole(double count, string what) => Math.Abs(count - Math.Round(count)) <= 1e-7 * Math.Max(count, 1)
            ? Math.Round(count)
            : throw GlmException.Of(
                $"Quantile residuals need whole numbers, but the {what} of {rows.Likelihood.Rows.Name(row)},",
                $"with any precision weight, comes to {count:G7}. Use deviance residuals.");
    }

    private static double Between((TailAreas Below, TailAreas AtMost) tails, double uniform)
    {
        double lower = double.Lerp(tails.Below.Lower, tails.AtMost.Lower, uniform);
        double upper = double.Lerp(tails.Below.Upper, tails.AtMost.Upper, uniform);
        return lower < upper ? Quantiles.Normal(lower) : Quantiles.NormalUpper(upper);
    }
}
