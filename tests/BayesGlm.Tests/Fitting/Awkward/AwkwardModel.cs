using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Fitting.Awkward;

/// <summary>
/// A seeded small model: any family and link, odd units, near or exact collinearity, wild weights. It is drawn on a tame design and then
/// disguised by steps that are exact in binary, so that the tame one has the same column space and can be used to check the fit.
/// </summary>
internal sealed class AwkwardModel
{
    private static readonly string[] ScaleLinks = ["log", "identity", "inverse", "sqrt"];

    private static readonly (string Family, string[] Links)[] Kinds =
    [
        ("normal", ScaleLinks),
        ("gamma", ScaleLinks),
        ("poisson", ScaleLinks),
        ("negative-binomial", ScaleLinks),
        ("binomial", ["logit", "probit", "cloglog", "cauchit"]),
        ("binomial", ["logit", "log", "identity"]),
        ("multinomial", ["logit"]),
    ];

    private readonly Random random;
    private readonly string family, link;
    private readonly double? size;
    private readonly Matrix<double> tame;
    private readonly double[] weights;
    private readonly double[][] responses;
    private readonly List<double[]> columns = [];
    private readonly string[]? groups;

    public AwkwardModel(int seed)
    {
        random = new(seed);
        (family, string[] links) = Pick(Kinds);
        link = Pick(links);
        size = family == "negative-binomial" ? Pick<double?>(0.3, 5, link == "log" ? null : 1) : null;
        int numeric = random.Next(1, 4), levels = Pick(1, 1, 2, 3);
        int rows = numeric + levels + Pick(0, 1, 2, 5, 10, 20, 30);
        do
        {
            tame = Matrix<double>.Build.Dense(rows, numeric + levels, (i, j) => j == 0 ? 1 : j <= numeric ? random.Next(-16, 17) / 8.0 : i % levels == j - numeric ? 1 : 0);
        }
        while (tame.ConditionNumber() > 1e3);

        groups = levels == 1 ? null : [.. Enumerable.Range(0, rows).Select(i => "abc"[i % levels].ToString())];
        double weightUnit = Pick(1, 1, 1e-6, 1e6), weightSpread = Pick(0, 1, 3.0);
        weights = [.. Enumerable.Range(0, rows).Select(_ => weightUnit * LogNormal.Sample(random, 0, weightSpread))];
        responses = DrawResponses();
        Disguise(numeric);
    }

    /// <summary>Whether the last numeric column repeats the first.</summary>
    public bool HasCopy { get; private set; }

    public bool EstimatesSize => family == "negative-binomial" && size is null;

    /// <summary>Whether the rows leave nothing to estimate a dispersion from.</summary>
    public bool IsTooSmall => tame.RowCount == tame.ColumnCount && family is "normal" or "gamma";

    private Matrix<double> Disguised =>
        Matrix<double>.Build.DenseOfColumnArrays([tame.Column(0).ToArray(), .. columns, .. tame.ToColumnArrays().Skip(1 + columns.Count - (HasCopy ? 1 : 0))]);

    public Glm Model()
    {
        Dataset data = columns.Index().Aggregate(Dataset.Empty.With("w", weights), (table, column) => table.With($"x{column.Index}", column.Item));
        data = responses.Index().Aggregate(groups is null ? data : data.With("g", groups), (table, response) => table.With($"y{response.Index}", response.Item));
        string left = responses.Length == 1 ? "y0" : $"cbind({string.Join(", ", responses.Select((_, h) => $"y{h}"))})";
        string right = string.Join(" + ", columns.Select((_, j) => $"x{j}")) + (groups is null ? "" : " + g");
        Family chosen = Catalogue.FamilyNamed(family, Catalogue.LinkNamed(link), size is { } given ? [given] : []);
        return Glm.FromFormula($"{left} ~ {right}", data, chosen, new() { Weights = Weights.Precision("w") });
    }

    /// <summary>The same model in plain terms. A multinomial is a Poisson model of the cells, with a free level for each row.</summary>
    public PlainModel Plain(double? estimatedSize = null)
    {
        double mean = weights.Average();
        double[] relative = [.. weights.Select(weight => weight / mean)];
        if (family != "multinomial")
        {
            return family == "binomial"
                ? new(family, PlainLink.Named(link), tame, [.. responses[0].Select((hits, i) => hits / Total(i))], [.. relative.Select((weight, i) => weight * Total(i))])
                : new(family, PlainLink.Named(link), tame, responses[0], relative, size ?? estimatedSize ?? double.PositiveInfinity);
        }

        var build = Matrix<double>.Build;
        Matrix<double> cells = build.DenseIdentity(3).RemoveColumn(0).KroneckerProduct(tame).Append(build.Dense(3, 1, 1).KroneckerProduct(build.DenseIdentity(tame.RowCount)));
        return new("poisson", PlainLink.Named("log"), cells, [.. responses.SelectMany(counts => counts)], [.. relative, .. relative, .. relative]);
    }

    /// <summary>The predictors of <see cref="Plain"/> that a fit's coefficients give.</summary>
    public Vector<double> Predictors(GlmFit fit)
    {
        Vector<double>[] etas = [.. Coefficients(fit).Select(beta => Disguised * beta)];
        if (family != "multinomial")
        {
            return etas[0];
        }

        Vector<double> largest = etas[0].PointwiseMaximum(etas[1]).PointwiseMaximum(0);
        Vector<double>[] logOdds = [-largest, etas[0] - largest, etas[1] - largest];
        return Vector<double>.Build.DenseOfEnumerable(logOdds.SelectMany(eta => eta.Select((value, i) => value + Math.Log(Total(i) / logOdds.Sum(other => Math.Exp(other[i]))))));
    }

    /// <summary>How far the rounding of the coefficients to doubles, and of their products, can move those predictors.</summary>
    public Vector<double> RoundingErrors(GlmFit fit)
    {
        Vector<double> errors = Coefficients(fit).Select(beta => 4e-16 * (Disguised.PointwiseAbs() * beta.PointwiseAbs())).Aggregate((sum, part) => sum + part);
        return family == "multinomial" ? Vector<double>.Build.DenseOfEnumerable([.. errors, .. errors, .. errors]) : errors;
    }

    public override string ToString() => $"{family} {link}, size {size}, {tame.RowCount} by {tame.ColumnCount}, mean weight {weights.Average():G2}";

    private IEnumerable<Vector<double>> Coefficients(GlmFit fit) =>
        fit.Coefficients.Select(c => c.IsAliased ? 0 : c.Estimate).Chunk(Disguised.ColumnCount).Select(Vector<double>.Build.Dense);

    private double Total(int row) => responses.Sum(counts => counts[row]);

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    // The truth is log-linear or logistic whatever the link, so that other links fit badly.
    private double[][] DrawResponses()
    {
        double strength = Pick(0.1, 0.4, 1), level = Pick(0.5, 3, 50), shape = Pick(0.3, 2, 50), unit = Pick(1, 1, 1e-9, 1e9);
        Vector<double> Effects() => (tame * Vector<double>.Build.Dense(tame.ColumnCount, _ => Normal.Sample(random, 0, strength))).PointwiseExp();
        if (family is "binomial" or "multinomial")
        {
            int trials = Pick(1, 3, 40);
            Vector<double>[] odds = family == "binomial" ? [Effects(), Effects()] : [Effects(), Effects(), Effects()];
            int[][] counts = [.. weights.Select((_, i) => Multinomial.Sample(random, [.. odds.Select(category => category[i])], trials))];
            return [.. odds.Select((_, h) => counts.Select(row => (double)row[h]).ToArray())];
        }

        double Draw(double effect) => family switch
        {
            "normal" => unit * (effect + Normal.Sample(random, 0, 0.3 / shape)),
            "gamma" => unit * effect * Gamma.Sample(random, shape, shape),
            "poisson" => Poisson.Sample(random, level * effect),
            _ => Poisson.Sample(random, level * effect * Gamma.Sample(random, shape, shape)),
        };
        return [[.. Effects().Select(Draw)]];
    }

    private void Disguise(int numeric)
    {
        bool nearlyCollinear = random.Next(4) == 0;
        for (int j = 1; j <= numeric; j++)
        {
            Vector<double> column = !nearlyCollinear ? tame.Column(j) + Pick(0, 0, 2000, 1 << 18)
                : j == 1 ? tame.Column(j)
                : tame.Column(1) + (tame.Column(j) / Pick(1 << 8, 1 << 18));
            columns.Add([.. column * Math.ScaleB(1, Pick(0, 0, -40, 40))]);
        }

        HasCopy = tame.RowCount > tame.ColumnCount + 1 && random.Next(8) == 0;
        if (HasCopy)
        {
            columns.Add([.. columns[0].Select(value => 3 * value)]);
        }
    }
}
