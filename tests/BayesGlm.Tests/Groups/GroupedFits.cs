namespace BayesGlm.Tests.Groups;

/// <summary>Fits with every kind of group term, all to one small set of rows, and new rows of every kind for them.</summary>
internal static class GroupedFits
{
    private static readonly Dictionary<string, Lazy<GlmFit>> Fits = new()
    {
        ["intercepts"] = Of("y ~ x + (1 | school)", Family.Normal(), fitting: new() { Restricted = false }),
        ["slopes"] = Of("y ~ x + (x | school)", Family.Normal()),
        ["independent"] = Of("y ~ x + (scale(x) + log(z) || school)", Family.Normal()),
        ["two terms"] = Of("y ~ arm + (0 + arm | school) + (0 + x | school)", Family.Normal()),
        ["nested"] = Of("y ~ x + (1 | school/room)", Family.Normal()),
        ["crossed"] = Of("y ~ x + (x | school) + (1 | year) + (1 | school:room)", Family.Normal()),
        ["aliased"] = Of("y ~ x + I(2 * x) + (1 | school)", Family.Normal()),
        ["no coefficients"] = Of("y ~ 0 + (1 | school)", Family.Normal()),
        ["singular"] = Of("z ~ 1 + (1 | school)", Family.Normal()),
        ["exposure"] = Of("count ~ x + (1 | school) + (1 | year)", Family.Poisson(), new() { Exposure = "z" }),
        ["quadrature"] = Of("I(count > 3) ~ x + (1 | school)", Family.Binomial(), fitting: new() { QuadraturePoints = 7 }),
        ["separated"] = Of("I(count > 3 & arm == 'a') ~ arm + (1 | school)", Family.Binomial(), fitting: new() { AllowLimitingFit = true }),
        ["unconverged"] = Of("count ~ x + (x | school)", Family.Poisson(), fitting: new() { MaxIterations = 1, AllowUnconverged = true }),
        ["estimated size"] = Of("count ~ x + (1 | school)", Family.NegativeBinomial()),
        ["survey"] = Of("y ~ x + (1 | school)", Family.Normal(), new() { GroupWeights = new Dictionary<string, string> { ["school"] = "w" } }),
    };

    public static IEnumerable<string> Names => Fits.Keys;

    /// <summary>Eight schools of three rooms, over five years. The last school has no third room.</summary>
    public static Dataset Rows { get; } = Simulate();

    /// <summary>Known groups, a new combination of known labels, new labels, and missing values.</summary>
    public static Row[] NewRecords { get; } =
    [
        new("S0", "R0", 2001, 0.5, 1, "a"), new("S7", "R1", 2004, -1, 2.5, "b"), new("S3", "R2", 2000, 2, 1, "b"), new(" S3 ", "R2", 2002, 2, 1, "a"),
        new("S7", "R2", 2003, 1, 1, "a"), new("S9", "R0", 2001, 1, 3, "b"), new("S1", "R9", 1999, 1, 1, "a"), new("s1", "R9", 1999, 1, 1, "a"),
        new(null, "R0", 2001, 1, 1, "a"), new("S1", null, 2001, 1, 1, "a"), new("S1", "R0", null, 1, 1, "a"),
        new("S1", "R0", 2001, null, 1, "a"), new("S9", "R0", 2001, null, 1, "a"), new("S1", "R0", 2001, 1, 1, null),
    ];

    public static Dataset NewRows { get; } = Dataset.Empty
        .With("school", NewRecords.Select(row => row.School)).With("room", NewRecords.Select(row => row.Room))
        .With("year", NewRecords.Select(row => row.Year ?? double.NaN)).With("x", NewRecords.Select(row => row.X ?? double.NaN))
        .With("z", NewRecords.Select(row => row.Z)).With("arm", NewRecords.Select(row => row.Arm));

    public static GlmFit Get(string name) => Fits[name].Value;

    /// <summary>A linear model of so many levels, with three rows in each.</summary>
    public static GlmFit OfManyLevels(int levels, int coefficients)
    {
        var random = new Random(1);
        int[] rows = [.. Enumerable.Range(0, 3 * levels)];
        Dataset data = Dataset.Empty.With("g", rows.Select(i => $"{i / 3}")).With("y", [.. rows.Select(i => Math.Sin(i / 3) + random.NextDouble())]);
        string[] columns = [.. Enumerable.Range(1, coefficients - 1).Select(j => $"x{j}")];
        data = columns.Aggregate(data, (all, column) => all.With(column, [.. rows.Select(_ => random.NextDouble())]));
        return Glm.FromFormula($"y ~ {string.Join(" + ", columns)} + (1 | g)", data, Family.Normal()).Fit();
    }

    private static Lazy<GlmFit> Of(string formula, Family family, ModelOptions? options = null, FitOptions? fitting = null) =>
        new(() => Glm.FromFormula(formula, Rows, family, options).Fit(fitting));

    private static Dataset Simulate()
    {
        var random = new Random(3);
        var cells = (from school in Enumerable.Range(0, 8)
                     from room in Enumerable.Range(0, school == 7 ? 2 : 3)
                     from year in Enumerable.Range(0, 5)
                     select (School: school, Room: room, Year: year, X: (2 * random.NextDouble()) - 1)).ToArray();
        double[] y = [.. cells.Select(cell => Math.Sin(2 * cell.School) + (cell.X * (1 + Math.Cos(3 * cell.School)))
            + (Math.Sin((5 * cell.School) + (2 * cell.Room)) / 2) + (Math.Cos(2 * cell.Year) / 2) + random.NextDouble())];
        return Dataset.Empty
            .With("school", cells.Select(cell => $"S{cell.School}")).With("room", cells.Select(cell => $"R{cell.Room}"))
            .With("year", cells.Select(cell => 2000.0 + cell.Year)).With("x", cells.Select(cell => cell.X))
            .With("z", cells.Select(cell => 1.0 + cell.Year)).With("w", cells.Select(cell => 1.0 + (cell.School % 3)))
            .With("arm", cells.Select((_, i) => i % 2 == 0 ? "a" : "b"))
            .With("y", y).With("count", y.Select(value => Math.Floor(3 * Math.Exp(value / 2))));
    }

    public sealed record Row(string? School, string? Room, int? Year, double? X, double Z, string? Arm);
}
