using BayesGlm.Predicting;

namespace BayesGlm.Draws;

/// <summary>The draws of one mean of new rows, computed a row at a time.</summary>
internal sealed class PosteriorMeans(
    PosteriorState state, Family family, PredictionRows rows, RowEffects[] groups, int mean)
{
    /// <summary>
    /// Each predictor's coefficients, with a row for each draw. Times a row of X, they give the draws of η.
    /// </summary>
    private readonly DesignMatrix[] coefficients =
    [
        .. Enumerable.Range(0, family.Definition.LinearPredictors).Select(k => DrawsOf(state, k, rows.Design.Columns)),
    ];

    public IReadOnlyList<Marginal> Rows => new RowMarginals(state, rows.Design.Rows, row => Means(row, WorkSpace()));

    private int DrawCount => state.Draws[0].Length;

    public static ModelSpecification ModelOf(PosteriorState state) => state.Model ?? throw GlmException.Of(
        $"These draws come from estimates and not from a model, so they cannot predict.",
        $"Use Derive for a function of the coefficients.");

    public static PosteriorMeans Of(PosteriorState state, Dataset newRows, string? category, bool[]? ignored = null)
    {
        ModelSpecification model = ModelOf(state);
        int position = model.MeanOf(category);
        var rows = PredictionRows.Of(model, state.Dependencies, newRows, ignored: ignored);
        var groups = model.Groups.Zip(
            state.Groups, (group, draws) => new RowEffects(group, draws, newRows, rows.IsUnknown));
        return new(state, model.Family, rows, [.. groups], position);
    }

    public static Marginal Average(PosteriorState state, Dataset newRows, string? category)
    {
        double[] shares = RowShares.Of(ModelOf(state), newRows);
        PosteriorMeans means = Of(state, newRows, category, RowShares.Absent(shares));
        double[] average = new double[means.DrawCount];
        double[][] work = means.WorkSpace();
        foreach ((int row, double share) in shares.Index().Where(row => row.Item > 0))
        {
            Vectors.AddScaled(average, share, means.Means(row, work));
        }

        return new("average", average, state);
    }

    public double[][] WorkSpace() => [.. Enumerable.Range(0, family.Means.Count).Select(_ => new double[DrawCount])];

    /// <summary>Fills the draws of the row's linear values into the work space, and returns that.</summary>
    public double[][] Linear(int row, double[][] linear)
    {
        double[] x = new double[rows.Design.Columns];
        rows.Design.CopyRow(row, x);
        int baselines = linear.Length - coefficients.Length;
        Array.ForEach(linear[..baselines], Array.Clear);
        for (int k = 0; k < coefficients.Length; k++)
        {
            double[]? offset = k == 0 ? rows.Offset : rows.Design.OffsetOfPart(k - 1);
            Array.Fill(linear[baselines + k], rows.IsUnknown?[row] == true ? double.NaN : offset?[row] ?? 0);
            coefficients[k].AddProduct(x, linear[baselines + k]);
        }

        foreach (RowEffects group in groups)
        {
            group.AddTo(linear[baselines], row, state.Seed);
        }

        return linear;
    }

    /// <summary>
    /// An aliased coefficient, whose draws are all NaN, counts as 0. A product needs no summaries of the columns.
    /// </summary>
    private static DesignMatrix DrawsOf(PosteriorState state, int predictor, int columns)
    {
        (int first, Range own) = ModelOf(state).PlaceOf(predictor);
        IEnumerable<DenseColumn> estimated = Enumerable.Range(0, columns)
            .Take(own)
            .Where(j => !Array.TrueForAll(state.Draws[first + j], double.IsNaN))
            .Select(j => new DenseColumn(j, state.Draws[first + j], default));
        return new(state.Draws[0].Length, columns, [.. estimated], []);
    }

    private double[] Means(int row, double[][] linear)
    {
        family.Means.ToMeans(Linear(row, linear));
        return linear[mean];
    }
}
