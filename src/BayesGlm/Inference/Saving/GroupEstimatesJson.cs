using BayesGlm.Formulas;
using BayesGlm.Text.Json;

namespace BayesGlm.Inference.Saving;

/// <summary>Saves and loads the group effects of a fit. The model's encoding gives every array its length.</summary>
internal static class GroupEstimatesJson
{
    /// <summary>A variance may fall below 0 by this share of its matrix, which is far more than rounding.</summary>
    private const double Rounding = 1e-6;

    public static void GroupEstimates(this SavedWriter writer, string name, GlmFit fit) =>
        writer.Object(name, fit.State.Estimates.Groups, groups =>
        {
            bool isWhole = fit.State.StandardErrorsAlone is null;
            writer.Objects("factors", fit.Groups.Zip(groups.Factors), factor =>
            {
                writer.Text("name", factor.First.Name);
                writer.Numbers("standardDeviations", factor.First.StandardDeviations);
                WriteFactor(writer, factor.Second, isWhole);
            });
            writer.Objects("crossings", isWhole ? groups.Crossings : null, crossing => WriteCrossing(writer, crossing));
        });

    /// <summary>The number of working coefficients is null if the covariance was left out.</summary>
    public static GroupEstimates GroupEstimates(this SavedValue saved, GroupEncoding[] groups, int? coefficients)
    {
        SavedValue[] items = saved["factors"].Items(factor => factor, groups.Length);
        FactorEstimates[] factors = [.. items.Zip(groups, (factor, group) => ReadFactor(factor, group, coefficients))];
        return new(factors, coefficients is null ? [] : ReadCrossings(saved["crossings"], factors));
    }

    private static void WriteFactor(SavedWriter writer, FactorEstimates factor, bool isWhole)
    {
        writer.Square("toUser", factor.ToUser, factor.Width);
        writer.Square("loadings", factor.Loadings, factor.Width);
        writer.Objects("varianceLikelihoods", factor.VarianceLikelihoods, likelihood =>
        {
            writer.Number("total", likelihood.Total);
            writer.Number("degreesOfFreedom", likelihood.Freedom);
        });
        writer.Square("correlationErrors", factor.CorrelationErrors, factor.Width);
        writer.Packed("modes", factor.Modes);
        writer.Packed("variances", factor.Variances);
        if (DriftGrid.Of(factor.Drifts, factor.Drifts.Length / factor.Modes.Length) is var (multiples, steps))
        {
            writer.Numbers("driftSteps", steps);
            writer.PackedSparsely("drifts", multiples);
        }
        else
        {
            writer.PackedSparsely("drifts", isWhole ? factor.Drifts : null);
        }
    }

    private static void WriteCrossing(SavedWriter writer, CrossCovariance crossing)
    {
        writer.Integer("first", crossing.First);
        writer.Integer("second", crossing.Second);
        writer.Numbers("cells", crossing.Cells?.Select(cell => (double)cell));
        writer.Packed("values", crossing.Values);
        writer.Numbers("typical", crossing.Typical);
    }

    private static FactorEstimates ReadFactor(SavedValue saved, GroupEncoding group, int? coefficients)
    {
        int width = group.ColumnNames.Length;
        long effects = (long)group.Levels.Count * width;
        var factor = new FactorEstimates(
            ReadChangeOfColumns(saved["toUser"], width),
            FiniteSquare(saved["loadings"], width),
            saved["modes"].FinitePacked<double>(effects),
            ReadVariances(saved["variances"], effects, width),
            coefficients is int count ? ReadDrifts(saved, effects, count) : [])
        {
            VarianceLikelihoods = saved["varianceLikelihoods"].Items(ReadLikelihood, width),
            CorrelationErrors = saved["correlationErrors"].Square(width),
        };

        IEnumerable<double> computed = new GroupEffects(group, factor).StandardDeviations;
        bool agrees = computed.Zip(saved["standardDeviations"].Numbers(width), EstimatesJson.Agrees).All(each => each);
        return agrees && saved["name"].Text() == group.Name
            ? factor
            : throw saved.Invalid("the name and standard deviations that the rest of the file gives");
    }

    private static float[] ReadDrifts(SavedValue saved, long effects, int coefficients)
    {
        if (saved.Optional("driftSteps") is not { } steps)
        {
            return saved.PackedSparsely<float>("drifts", effects * coefficients);
        }

        short[] multiples = saved.PackedSparsely<short>("drifts", effects * coefficients);
        float[] drifts = DriftGrid.Drifts(multiples, steps.Numbers(coefficients));
        return Array.TrueForAll(drifts, float.IsFinite) ? drifts : throw steps.Invalid("steps that give finite drifts");
    }

    private static VarianceLikelihood ReadLikelihood(SavedValue saved) =>
        new(saved["total"].NotNegative(), saved["degreesOfFreedom"].NotNegative());

    private static double[] FiniteSquare(SavedValue saved, int width) =>
        saved.Square(width) is var matrix && Array.TrueForAll(matrix, double.IsFinite)
            ? matrix
            : throw saved.Invalid("a matrix of finite numbers");

    private static double[] ReadChangeOfColumns(SavedValue saved, int width) =>
        FiniteSquare(saved, width) is var matrix && matrix.Chunk(width).All(row => Vectors.Largest(row) > 0)
            ? matrix
            : throw saved.Invalid("a matrix without a row of zeros");

    private static double[] ReadVariances(SavedValue saved, long effects, int width)
    {
        double[] variances = saved.FinitePacked<double>(effects * width);
        for (int effect = 0; effect < effects; effect++)
        {
            (int level, int j) = Math.DivRem(effect, width);
            ReadOnlySpan<double> matrix = variances.AsSpan(level * width * width, width * width);
            double variance = matrix[(j * width) + j];
            if (variance < 0 && variance < -Rounding * Vectors.Largest(matrix))
            {
                throw saved.Invalid("covariance matrices");
            }
        }

        return variances;
    }

    private static CrossCovariance[] ReadCrossings(SavedValue saved, FactorEstimates[] factors)
    {
        int pairs = factors.Length * (factors.Length - 1) / 2;
        CrossCovariance[] crossings = saved.Items(crossing => ReadCrossing(crossing, factors), pairs);
        var distinct = crossings
            .Where(each => each.First != each.Second)
            .DistinctBy(each => (Math.Min(each.First, each.Second), Math.Max(each.First, each.Second)));
        return distinct.Count() == pairs ? crossings : throw saved.Invalid("a list of each pair of factors");
    }

    private static CrossCovariance ReadCrossing(SavedValue saved, FactorEstimates[] factors)
    {
        int first = saved["first"].Integer(0, factors.Length - 1);
        int second = saved["second"].Integer(0, factors.Length - 1);
        int size = factors[first].Width * factors[second].Width;
        long all = (long)factors[first].LevelCount * factors[second].LevelCount;
        long[]? cells = saved.Optional("cells") is { } listed ? ReadCells(listed, all) : null;
        double[] values = saved["values"].FinitePacked<double>((cells?.Length ?? all) * size);
        return new(first, second, cells, values, saved["typical"].FiniteNumbers(size));
    }

    private static long[] ReadCells(SavedValue saved, long all)
    {
        double[] cells = saved.Numbers();
        bool areInRange = Array.TrueForAll(cells, cell => double.IsInteger(cell) && cell >= 0 && cell < all);
        return areInRange && cells.Zip(cells.Skip(1)).All(pair => pair.First < pair.Second)
            ? Array.ConvertAll(cells, cell => (long)cell)
            : throw saved.Invalid(Invariant($"distinct whole numbers from 0 to {all - 1}, in ascending order"));
    }
}
