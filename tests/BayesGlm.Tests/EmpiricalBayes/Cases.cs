namespace BayesGlm.Tests.EmpiricalBayes;

/// <summary>The data and models that the tests of empirical Bayes share.</summary>
internal static class Cases
{
    public static Dataset Nasal { get; } = Read("nasal-toxicity");

    public static Dataset Quine { get; } = Read("quine");

    /// <summary>Litters, with their empirical logits y of precision w.</summary>
    public static Dataset Rats { get; } = Read("low-iron-rats")
        .With("y", row => Math.Log((row.Number("dead") + 0.5) / (row.Number("litter_size") - row.Number("dead") + 0.5)))
        .With("w", row => 1 / ((1 / (row.Number("dead") + 0.5)) + (1 / (row.Number("litter_size") - row.Number("dead") + 0.5))));

    /// <summary>Deaths in t thousand person-years, at a decades past sixty.</summary>
    public static Dataset Doctors { get; } = Read("british-doctors").With("t", row => row.Number("person_years") / 1000).With("a", row => (row.Number("age") - 60) / 10);

    public static Dataset Leukaemia { get; } = Read("leukaemia");

    public static Dataset Miners { get; } = Read("pneumoconiosis");

    public static Glm MinersModel(string terms = "1") => Glm.FromFormula($"cbind(normal, mild, severe) ~ {terms}", Miners, Family.Multinomial());

    public static Glm QuineModel(Family family, string terms = "eth + age") => Glm.FromFormula($"days ~ {terms}", Quine, family);

    public static Glm NasalModel(Link? link = null) => Glm.FromFormula("cbind(inflamed, rats - inflamed) ~ dose", Nasal, Family.Binomial(link));

    public static Glm RatsModel(Link? link = null) => Glm.FromFormula("cbind(dead, litter_size - dead) ~ hb", Rats, Family.Binomial(link));

    public static Glm DoctorsModel(string terms = "a + smoker") => Glm.FromFormula($"deaths ~ {terms}", Doctors, Family.Poisson(), new() { Exposure = "t" });

    public static Glm DoctorsWithOffset() => Glm.FromFormula("deaths ~ a + smoker + offset(log(t))", Doctors, Family.Poisson());

    public static Glm NormalModel() => Glm.FromFormula("y ~ hb", Rats, Family.Normal(), new() { Weights = Weights.Precision("w") });

    public static Glm GammaModel() => Glm.FromFormula("weeks ~ log10(wbc)", Leukaemia, Family.Gamma(Link.Log), new() { Dispersion = Dispersion.Fixed(1) });

    public static IEnumerable<double> Estimates(this EmpiricalBayesFit fit) => fit.Coefficients.Select(coefficient => coefficient.Estimate);

    public static IEnumerable<double> Errors(this EmpiricalBayesFit fit) => fit.Coefficients.Select(coefficient => coefficient.StandardError);

    /// <summary>Every number that the units tell.</summary>
    public static double[] Numbers(this IEnumerable<ShrunkUnit> units) =>
        [.. units.SelectMany(unit => new[] { unit.Observed, unit.PriorMean, unit.Shrinkage, unit.Mean, unit.ConditionalVariance, unit.Variance, unit.Interval().Lower, unit.Interval().Upper })];

    public static Dataset With(this Dataset data, string name, Func<DatasetRow, double> value) => data.With(name, data.Rows.Select(value));

    private static Dataset Read(string name) => Dataset.ReadCsv(Repository.SampleData(name));
}
