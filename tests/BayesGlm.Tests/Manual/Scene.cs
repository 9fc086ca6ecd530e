using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Manual;

/// <summary>The data, model, fit and draws that a section of the manual takes as given.</summary>
public sealed class Scene
{
    private const string Killed = "cbind(killed, insects - killed) ~ ";

    /// <summary>Made-up rows with every column that the manual names.</summary>
    internal static readonly Dataset Everything = Simulate();

    private static readonly Dataset WithoutZoneC = Everything.Where(row => row.Text("zone") != "C");

    internal static readonly Scene Quotes = Claims("zone + poly(driver_age, 2)"), Policies = Claims("zone + age");

    private static readonly Scene Assay = new(Killed + "zone + dose", Family.Binomial());
    private static readonly Scene Pupils =
        new("score ~ age + (age | school)", Family.Normal(), prior: Prior.WeaklyInformative);
    private static readonly Scene Absences =
        new("days ~ eth + sex + age + lrn", Family.NegativeBinomial(), Fits.Sample("quine"));
    private static readonly Scene Litters =
        new("cbind(dead, litter_size - dead) ~ hb", Family.Binomial(), Fits.Sample("low-iron-rats"));

    /// <summary>By page, or by page and section. The rest take <see cref="Policies"/>.</summary>
    private static readonly Dictionary<string, Scene> Scenes = new()
    {
        ["checks"] = Assay,
        ["draws"] = new(Killed + "arm + dose", Family.Binomial()),
        ["draws#group-effects"] = Pupils,
        ["empirical-bayes"] = Litters,
        ["empirical-bayes#three-ways-to-shrink-counts"] = Policies,
        ["conjugate-priors"] = new("cbind(failed, not_failed) ~ age", Family.Binomial(), Fits.Sample("ingots")),
        ["groups"] = Pupils,
        ["inference"] = Assay,
        ["lasso"] = Claims("zone + age + dose + power"),
        ["leave-one-out"] = new("claims ~ zone + age", Family.Poisson(), prior: Prior.WeaklyInformative),
        ["leave-one-out#leaving-out-groups"] = new("score ~ age + (1 | school)", Family.Normal()),
        ["plots"] =
            new(Killed + "dose + age + sex + zone + treated", Family.Binomial(), prior: Prior.WeaklyInformative),
        ["plots#chains"] = Pupils,
        ["plots#group-effects"] = Pupils,
        ["plots#shrinkage"] = Claims("age"),
        ["prediction"] = Assay,
        ["predictive"] = Absences,
        ["pricing#relativities"] = Claims("zone + s(age) + cut(power, c(0, 60, 90, Inf))"),
        ["scoring"] = Quotes,
        ["updating#what-is-carried-over"] = new("claims ~ zone + age", Family.Poisson(), WithoutZoneC)
        {
            NewRows = Everything.Where(row => row.Index < 60),
        },
    };

    private readonly Lazy<GlmFit> fit;
    private readonly Lazy<Posterior> draws;

    private Scene(string formula, Family family, Dataset? data = null, Prior? prior = null, string? exposure = null)
    {
        Data = data ?? Everything;
        NewRows = Data.Where(row => row.Index < 60);
        Glm plain = Glm.FromFormula(formula, Data, family, new() { Exposure = exposure });
        Model = prior is null ? plain : plain.WithPrior(prior);
        fit = new(() => Model.Fit());
        draws = new(() => Model.Sample(new() { Draws = 1_000, Seed = 1 }));
    }

    public Dataset Data { get; }

    public Dataset NewRows { get; private init; }

    public Glm Model { get; }

    public GlmFit Fit => fit.Value;

    public Posterior Draws => draws.Value;

    internal static Scene Of(string page, string section) =>
        Scenes.GetValueOrDefault($"{page}#{section}") ?? Scenes.GetValueOrDefault(page, Policies);

    private static Scene Claims(string terms) => new("claims ~ " + terms, Family.Poisson(), exposure: "years");

    private static Dataset Simulate()
    {
        var random = new Random(1);
        double Noise() => Normal.Sample(random, 0, 1);
        return Dataset.FromRecords(Enumerable.Range(0, 240).Select(row =>
        {
            int age = random.Next(18, 81), school = row % 12, zone = random.Next(3);
            double dose = 1 + random.Next(8), years = 0.5 + random.NextDouble() / 2;
            double x = Noise(), ment = random.Next(10);
            int claims =
                Poisson.Sample(random, years * Math.Exp(1 - age / 60.0 + 0.2 * zone) * Gamma.Sample(random, 3, 3));
            double score = 3 * Math.Sin(school) + (2 + Math.Cos(3 * school)) * age / 20 + x + Noise();
            return new Dictionary<string, object?>
            {
                ["age"] = age,
                ["driver_age"] = age,
                ["zone"] = $"{(char)('A' + zone)}",
                ["years"] = years,
                ["claims"] = claims,
                ["loss"] = claims == 0 ? 0 : Gamma.Sample(random, 2 * claims, 0.01),
                ["power"] = random.Next(40, 130),
                ["make"] = $"M{Math.Min(random.Next(5), random.Next(5))}",
                ["postcode"] = $"P{random.Next(15)}",
                ["sex"] = row % 2 == 0 ? "F" : "M",
                ["treated"] = random.Next(2),
                ["arm"] = random.Next(2) == 0 ? "A" : "B",
                ["dose"] = dose,
                ["insects"] = 10,
                ["killed"] = Binomial.Sample(random, 1 / (1 + Math.Exp(2 - dose / 2)), 10),
                ["id"] = row / 4,
                ["ill"] = random.NextDouble() < 0.3 + 0.2 * Math.Sin(row / 4),
                ["school"] = $"S{school + 1}",
                ["school_weight"] = 1 + school % 3,
                ["pupil_weight"] = 1 + random.Next(3),
                ["income"] = x,
                ["score"] = score,
                ["rating"] = Math.Clamp((int)Math.Round(3 + x / 2 + Noise()), 1, 5),
                ["temp"] = x,
                ["contact"] = random.Next(2),
                ["fem"] = random.Next(2),
                ["ment"] = ment,
                ["art"] =
                    random.NextDouble() < 0.4 - ment / 50 ? 0 : Poisson.Sample(random, Gamma.Sample(random, 4, 1)),
                ["speed"] = dose,
                ["dist"] = dose * (5 + Noise()),
                ["county"] = $"County {row}",
                ["deprivation"] = x,
                ["expected"] = 10 * years,
                ["deaths"] = Poisson.Sample(random, 10 * years * Math.Exp(x / 5) * Gamma.Sample(random, 8, 8)),
            };
        }).ToList());
    }
}
