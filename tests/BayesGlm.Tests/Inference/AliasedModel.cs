using BayesGlm.Families;

namespace BayesGlm.Tests.Inference;

/// <summary>A random model with aliased columns, in awkward units, and a row that breaks one of its dependencies.</summary>
internal sealed class AliasedModel
{
    private static readonly string[] RightSides =
    [
        "f * x", "f * poly(x, 3)", "f * x * z", "f * g * x", "0 + f * x", "x + z + sum", "f * x + sum + z", "x + constant", "constant + f * x",
        "f + x + zero", "f * (x + I(x^2))", "f * poly(x, 2) + g:z + constant", "f:g + f:x", "f * scale(x) + x", "g * (x + z + sum)",
    ];

    private readonly Random random;

    public AliasedModel(int seed)
    {
        random = new(seed);
        int count = Pick(40, 40, 150, 1000), levels = Pick(3, 4, 4, 14);
        (double unit, double centre) = (Pick(1, 1, 1e-12, 1e-5, 1e9), Pick(0, 0, 0, 10, 2000, 1e6));
        (double outlier, double otherUnit, double constant) = (Pick(1, 100, 1e4), Pick(1, 1, 1e-3, 1e6), Pick(1, 0.1, 1e-12, 1e12));
        bool isWhole = Pick(true, false);
        Rows = [.. Enumerable.Range(0, count).Select(i =>
        {
            double x = unit * (centre + (i == 0 ? outlier : Value())), z = unit * otherUnit * Value();
            string f = i == 0 ? "lone" : ((char)('a' + (i % (levels - 1)))).ToString();
            return new Row(f, i > 0 && random.Next(2) == 0 ? "v" : "u", x, z, (0.3 * x) + z, constant, 0);
        })];

        string right = Pick(RightSides);
        Family family = Pick(Family.Normal(), Family.Normal(), Family.Poisson(), Family.Binomial(), Family.Multinomial());
        int outcomes = family.Definition is BinomialFamily ? 2 : 3;
        double[] y = [.. Rows.Select((_, i) => (double)(i < outcomes ? i : random.Next(outcomes)))];
        Data = Table(Rows).With("y", y).With("w", Rows.Select(_ => Pick(1, 1, 3, 50)));
        var options = new ModelOptions
        {
            Weights = Pick(null, Weights.Frequency("w")),
            Contrasts = Pick(Contrasts.Treatment, Contrasts.Treatment, Contrasts.Sum),
            Dispersion = Dispersion.Fixed(1),
        };
        Model = Glm.FromFormula($"{(family.Definition.HasCategories ? "factor(y)" : "y")} ~ {right}", Data, family, options);

        Row first = Rows[0], second = Rows[1];
        Stranger = right switch
        {
            _ when right.Contains("zero", StringComparison.Ordinal) => second with { Zero = unit },
            _ when right.Contains("constant", StringComparison.Ordinal) => second with { Constant = 2 * constant },
            _ when right.Contains("sum", StringComparison.Ordinal) => second with { Sum = second.Sum + (unit * (centre + outlier + otherUnit)) },
            _ => first with { X = unit * 2 * (centre + outlier) },
        };
        Description = $"seed {seed}: {right}, {family}, {count} rows, x = {unit} × ({centre} + up to {outlier})";

        double Value() => isWhole ? random.Next(5) : random.NextDouble();
    }

    public Row[] Rows { get; }

    public Dataset Data { get; }

    public Glm Model { get; }

    /// <summary>A row whose mean the fitted rows say nothing about.</summary>
    public Row Stranger { get; }

    public string Description { get; }

    public static Dataset Table(params Row[] rows) => Dataset.Empty
        .With("f", rows.Select(row => row.F)).With("g", rows.Select(row => row.G))
        .With("x", rows.Select(row => row.X)).With("z", rows.Select(row => row.Z)).With("sum", rows.Select(row => row.Sum))
        .With("constant", rows.Select(row => row.Constant)).With("zero", rows.Select(row => row.Zero));

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    public sealed record Row(string F, string G, double X, double Z, double Sum, double Constant, double Zero);
}
