using System.Globalization;
using BayesGlm.Data;
using BayesGlm.Design;
using BayesGlm.Families;
using BayesGlm.Formulas;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Inference;

/// <summary>Means and their changes, averaged over rows. The rows are taken as fixed, so the errors are those of the coefficients alone.</summary>
internal sealed class Averages
{
    private readonly GlmFit fit;
    private readonly Estimates estimates;
    private readonly Dataset data;
    private readonly int? category;
    private readonly double[] shares;

    public Averages(GlmFit fit, Dataset data, string? category)
    {
        ModelSpecification model = fit.State.Model;
        (this.fit, this.data, this.category, estimates) = (fit, data, Predictions.CategoryOf(model, category), fit.State.Estimates);
        fit.State.RequireCovariance("An average over rows");
        if (estimates.Escape is not null)
        {
            throw new GlmException("An average over rows has no standard error at the limit of separated data. Use a prior such as Prior.Jeffreys.");
        }

        shares = SharesOf(model, data);
    }

    /// <summary>Each row's share in an average: by its frequency or sampling weight, and 0 if it lacks a value.</summary>
    public static double[] SharesOf(ModelSpecification model, Dataset data)
    {
        ArgumentNullException.ThrowIfNull(data);
        NumericVariable? weights = RowAmounts.Read(data, model.Weights is { Kind: not WeightKind.Precision } counted ? counted.Column : null, "weight");
        NumericVariable? exposure = RowAmounts.Read(data, model.Exposure, "exposure");
        var rows = RowSelection.Of(data.RowCount, model.Encoding.FindIncomplete(data), [weights, exposure], null);
        double[] shares = weights is null ? [.. Enumerable.Repeat(1.0, data.RowCount)] : [.. weights.Values];
        Array.ForEach(rows.Missing, row => shares[row] = 0);
        double total = Vectors.Sum(shares);
        Vectors.Scale(shares, total > 0 ? 1 / total : throw new GlmException("There are no rows to average: none has a weight and all the values that the model needs."));
        return shares;
    }

    /// <summary>The rows with no share. They may hold a level that the fit never met, since it left them out too.</summary>
    public static bool[] Absent(double[] shares) => Array.ConvertAll(shares, share => share == 0);

    public Coefficient Mean() => Summarise("average", MeanOver(data));

    public NamedList<Coefficient> Effects(string column)
    {
        ArgumentNullException.ThrowIfNull(column);
        DesignEncoding encoding = fit.State.Model.Encoding;
        InputColumn[] inputs = [.. encoding.PredictorInputs];
        InputColumn input = new NamedList<InputColumn>(Array.ConvertAll(inputs, each => each.Name), inputs, "predictor column")[column];
        string[]? levels = input.Levels ?? encoding.Compiled.Predictors
            .Select((predictor, p) => predictor.Parts[0].Source is NameExpression name && name.Name == column ? encoding.Layout.PredictorLevels[p] : null)
            .FirstOrDefault(found => found is not null);
        if (levels is null)
        {
            return new([column], [Summarise(column, SlopeOver(column))], "effect");
        }

        Linearised reference = MeanOver(AllAt(input, levels, 0));
        Coefficient[] effects = [.. Enumerable.Range(1, levels.Length - 1).Select(level => Summarise(column + levels[level], MeanOver(AllAt(input, levels, level)).Minus(reference)))];
        return new(Array.ConvertAll(effects, effect => effect.Name), effects, "effect");
    }

    private Dataset AllAt(InputColumn input, string[] levels, int level)
    {
        Variable same = input.IsNumeric
            ? new NumericVariable(input.Name, [.. Enumerable.Repeat(double.Parse(levels[level], CultureInfo.InvariantCulture), data.RowCount)])
            : new FactorVariable(input.Name, [.. Enumerable.Repeat(level, data.RowCount)], levels, input.Kind == ValueKind.Logical);
        return data.Put(same);
    }

    private Coefficient Summarise(string name, Linearised average) => new(
        name,
        average.Value,
        double.IsNaN(average.Value) ? double.NaN : estimates.StandardErrorOf(estimates.Basis.ToWorking(average.Gradient, estimates.Predictors)),
        estimates.DegreesOfFreedom);

    private Linearised MeanOver(Dataset rows)
    {
        PredictionRows read = fit.Predictor.Read(rows, ignored: Absent(shares));
        (double[] means, double[][] slopes, _) = Differentiate(read, null);
        return new(Average(means), Gradient(read.Design, slopes));
    }

    /// <summary>With d the slope of η in the column, the effect is μ′d, and its gradient is μ″d x + μ′ ẋ.</summary>
    private Linearised SlopeOver(string column)
    {
        PredictionRows read = fit.Predictor.Read(data, ignored: Absent(shares));
        var change = new ColumnSlopes(fit.State.Model.Encoding, data, column, Absent(shares));
        (DesignMatrix Design, bool[] Counts)[] parts = [.. change.OfDesign()];
        int width = read.Design.Columns;
        double[] coefficients = [.. fit.Predictor.Coefficients], offsets = change.OfOffsets();
        if (column == fit.State.Model.Exposure)
        {
            Vectors.AddScaled(offsets, 1, Array.ConvertAll(data.Numbers(column), exposure => 1 / exposure));
        }

        double[][] speeds = [.. Enumerable.Range(0, estimates.Predictors).Select(_ => (double[])offsets.Clone())];
        foreach ((DesignMatrix design, bool[] counts) in parts)
        {
            for (int k = 0; k < speeds.Length; k++)
            {
                design.AddProduct([.. counts.Select((isCounted, j) => isCounted ? coefficients[(k * width) + j] : 0)], speeds[k]);
            }
        }

        (_, double[][] slopes, double[][] bends) = Differentiate(read, speeds);
        double[] gradient = Gradient(read.Design, bends);
        foreach ((DesignMatrix design, bool[] counts) in parts)
        {
            Vectors.AddScaled(gradient, 1, [.. Gradient(design, slopes).Select((value, j) => counts[j % width] ? value : 0)]);
        }

        bool isEstimable = gradient.Chunk(width).All(part => new Estimability(estimates.Dependencies, read.Design, null).Holds(Basis.Sparse(part)));
        return new(isEstimable ? slopes.Zip(speeds).Sum(pair => Average([.. pair.First.Zip(pair.Second, (slope, speed) => slope * speed)])) : double.NaN, gradient);
    }

    /// <summary>Each row's mean, its slope in each predictor, and how fast those slopes change when the predictors move at the given speeds.</summary>
    private (double[] Means, double[][] Slopes, double[][] Bends) Differentiate(PredictionRows rows, double[][]? speeds)
    {
        if (category is not int h)
        {
            Jet<double>[] jets = Array.ConvertAll(fit.Predictor.Linear(rows), fit.Family.MeanFunction.At);
            return (Array.ConvertAll(jets, jet => jet.Value), [Array.ConvertAll(jets, jet => double.IsNaN(jet.Value) ? double.NaN : jet.Slope)], [[.. jets.Select((jet, i) => jet.Bend * (speeds?[0][i] ?? 0))]]);
        }

        // With g the slopes of log p(h) and d the speeds, slope k is p(h) g(k), and it changes at p(h) (g(k) g·d − p(k) (d(k) − p·d)).
        double[][] all = fit.Predictor.Probabilities(rows), slopes = Blank(), bends = Blank();
        foreach ((int i, double[] p) in all.Index())
        {
            double[] g = Predictions.LogProbabilitySlopes(p, h), d = [.. g.Select((_, k) => speeds?[k][i] ?? 0)];
            double own = Vectors.Dot(g, d), common = Vectors.Dot(d, p.AsSpan(1));
            for (int k = 0; k < g.Length; k++)
            {
                (slopes[k][i], bends[k][i]) = (p[h] * g[k], p[h] * ((g[k] * own) - (p[k + 1] * (d[k] - common))));
            }
        }

        return (Array.ConvertAll(all, p => p[h]), slopes, bends);

        double[][] Blank() => [.. Enumerable.Range(0, estimates.Predictors).Select(_ => new double[shares.Length])];
    }

    private double[] Shared(double[] values) => [.. values.Select((value, i) => shares[i] == 0 ? 0 : shares[i] * value)];

    private double Average(double[] values) => Vectors.Sum(Shared(values));

    private double[] Gradient(DesignMatrix x, double[][] slopes)
    {
        WorkingDesign design = x.AsItIs();
        return [.. slopes.SelectMany(values => design.TransposeTimes(Shared(values), Execution.Default))];
    }

    /// <summary>A quantity and its gradient in the user's coefficients.</summary>
    private sealed record Linearised(double Value, double[] Gradient)
    {
        public Linearised Minus(Linearised other) => new(Value - other.Value, [.. Gradient.Zip(other.Gradient, (own, less) => own - less)]);
    }
}
