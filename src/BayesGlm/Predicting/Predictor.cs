using BayesGlm.Formulas.Evaluation;
using BayesGlm.Rank;

namespace BayesGlm.Predicting;

/// <summary>
/// The linear values of new rows, laid out as <see cref="IMeans"/> takes them. At the limit of separated data, a row
/// that the direction of recession moves is at its limit too.
/// </summary>
internal sealed class Predictor(ModelSpecification model, Estimates estimates)
{
    private readonly double[] coefficients = estimates.UserPoint();
    private readonly int columns = estimates.Basis.UserColumns;

    /// <summary>The number of linear values that come before the predictors.</summary>
    private readonly int baselines = model.Family.Means.Count - model.Family.Definition.LinearPredictors;

    /// <summary>Each predictor's coefficients of all the columns.</summary>
    private readonly double[][] plain = ByPredictor(model, estimates.UserPoint());

    /// <summary>The same, where collinear columns may make them huge and cancel; otherwise null.</summary>
    private readonly PreciseVector[]? precise = estimates.Basis.HasResiduals ? Precise(model, estimates) : null;

    public ModelSpecification Model => model;

    public Estimates Estimates => estimates;

    /// <summary>The finite part of the user's coefficients, in which aliased ones are 0.</summary>
    public ReadOnlySpan<double> Coefficients => coefficients;

    /// <summary>Null unless the fit is separated, and its family has no parts.</summary>
    public SeparatedLimits? Limits { get; } =
        estimates.Recession is { Level: null } recession ? new(estimates, recession) : null;

    /// <summary>Null unless the family has parts, and the fit is a limit.</summary>
    public PartLimits? PartLimits { get; } = estimates.Recession is { Level: not null } limit
        ? new(estimates, limit, model.Encoding.Layout.Predictors)
        : null;

    public Estimability Estimability() =>
        new(estimates.Dependencies, columns, model.Encoding.Layout.NumericColumns, estimates.Basis);

    public PredictionRows Read(Dataset rows) =>
        WithGroups(PredictionRows.Of(model, estimates.Dependencies, rows, basis: estimates.Basis), rows);

    /// <summary>Adds any group effects to rows that were read from these data.</summary>
    public PredictionRows WithGroups(PredictionRows read, Dataset rows)
    {
        var groups = Array.ConvertAll(model.Groups, group => group.Encode(rows, read.IsUnknown));
        bool[]? isUnknown = groups.Select(group => group.Incomplete).Aggregate(read.IsUnknown, Evaluator.Either);
        return read.With([.. groups.Select(group => group.Factor)], estimates.Groups) with { IsUnknown = isUnknown };
    }

    /// <summary>Room for the linear values of so many rows.</summary>
    public double[][] Room(int rows) =>
        [.. Enumerable.Range(0, model.Family.Means.Count).Select(_ => GC.AllocateUninitializedArray<double>(rows))];

    /// <summary>
    /// Writes the linear values of each row before any is taken to its limit, and returns the predictors among them.
    /// </summary>
    public double[][] FinitePart(PredictionRows rows, double[][] linear)
    {
        Array.ForEach(linear[..baselines], Array.Clear);
        for (int k = 0; baselines + k < linear.Length; k++)
        {
            double[] values = linear[baselines + k];
            double[]? offset = k == 0 ? rows.Offset : rows.Design.OffsetOfPart(k - 1);
            if (precise is null)
            {
                Array.Clear(values);
                offset?.CopyTo(values, 0);
                rows.Design.AddProduct(plain[k], values);
            }
            else
            {
                precise[k].Multiply(rows.Design, values);
                Vectors.AddScaled(values.AsSpan(0, offset?.Length ?? 0), 1, offset);
            }

            for (int i = 0; i < rows.IsUnknown?.Length; i++)
            {
                values[i] = rows.IsUnknown[i] ? double.NaN : values[i];
            }
        }

        return linear[baselines..];
    }

    public double[][] Linear(PredictionRows rows, double[][]? room = null)
    {
        double[][] linear = room ?? Room(rows.Design.Rows);
        FinitePart(rows, linear);
        Limits?.Apply(rows.Design, linear);
        PartLimits?.Apply(rows.Design, linear);
        return linear;
    }

    /// <summary>The same for one row, without allocating, given the offset of each predictor.</summary>
    public void Linear(ReadOnlySpan<Entry> row, ReadOnlySpan<double> offsets, Span<double> linear)
    {
        linear[0] = 0;
        for (int k = 0; baselines + k < linear.Length; k++)
        {
            linear[baselines + k] = offsets[k] + FinitePart(row, k);
        }

        Limits?.Apply(row, linear);
        PartLimits?.Apply(row, linear);
    }

    /// <summary>The product of a row of X with the finite part of one predictor's coefficients.</summary>
    public double FinitePart(ReadOnlySpan<Entry> row, int k = 0) =>
        precise is null ? Entry.Dot(row, plain[k]) : precise[k].Dot(row);

    /// <summary>For each of a row's means, its value in every row.</summary>
    public double[][] Means(PredictionRows rows)
    {
        double[][] values = Linear(rows);
        model.Family.Means.ToMeans(values);
        return values;
    }

    private static double[][] ByPredictor(ModelSpecification model, double[] coefficients) =>
        [.. Enumerable.Range(0, model.Family.Definition.LinearPredictors)
            .Select(k => model.OfPredictor(k, coefficients))];

    private static PreciseVector[] Precise(ModelSpecification model, Estimates estimates)
    {
        PreciseVector[] runs =
            [.. estimates.Point.Chunk(estimates.Basis.Columns).Select(new PreciseBasis(estimates.Basis).ToUser)];
        double[][] leading = ByPredictor(model, [.. runs.SelectMany(run => run.Leading)]);
        double[][] trailing = ByPredictor(model, [.. runs.SelectMany(run => run.Trailing)]);
        return [.. leading.Zip(trailing, (first, rest) => new PreciseVector(first, rest))];
    }
}
