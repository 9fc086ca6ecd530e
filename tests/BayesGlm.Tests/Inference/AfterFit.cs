using System.Text.Json;

namespace BayesGlm.Tests.Inference;

/// <summary>One fit to the rows of after-fit.csv, with what R says about it.</summary>
internal sealed class AfterFit
{
    private static readonly Dataset All = Dataset.ReadCsv(Repository.TestFile("Inference/Fixtures/after-fit.csv"));

    private static readonly Dictionary<string, JsonElement> Answers =
        JsonSerializer.Deserialize<Dictionary<string, JsonElement>>(File.ReadAllText(Repository.TestFile("Inference/Fixtures/after-fit.json")))!;

    private static readonly Dictionary<string, Family> Families = new()
    {
        ["normal"] = Family.Normal(),
        ["normal log"] = Family.Normal(Link.Log),
        ["poisson"] = Family.Poisson(),
        ["poisson frequency"] = Family.Poisson(),
        ["quasi-poisson"] = Family.QuasiPoisson(),
        ["negative binomial"] = Family.NegativeBinomial(),
        ["binomial"] = Family.Binomial(),
        ["binomial cloglog frequency"] = Family.Binomial(Link.CLogLog),
        ["binary probit"] = Family.Binomial(Link.Probit),
        ["quasi-binomial"] = Family.QuasiBinomial(),
        ["gamma"] = Family.Gamma(),
        ["gamma log frequency"] = Family.Gamma(Link.Log),
        ["inverse gaussian"] = Family.InverseGaussian(Link.Log),
        ["tweedie"] = Family.Tweedie(1.4),
        ["multinomial"] = Family.Multinomial(),
    };

    private readonly JsonElement answers;

    public AfterFit(string name)
    {
        answers = Answers[name];
        var options = new ModelOptions
        {
            Exposure = answers.GetProperty("Exposure").GetBoolean() ? "years" : null,
            Weights = answers.GetProperty("Weights").GetString() switch { "precision" => Weights.Precision("w"), "frequency" => Weights.Frequency("w"), _ => null },
        };
        Fit = Glm.FromFormula(answers.GetProperty("Formula").GetString()!, Rows, Families[name], options).Fit();
    }

    public static Dataset Rows { get; } = All.Where(row => row.Number("held") == 0);

    public static Dataset HeldOut { get; } = All.Where(row => row.Number("held") == 1);

    public GlmFit Fit { get; }

    public string? Category => Has(nameof(Category)) ? answers.GetProperty(nameof(Category)).GetString() : null;

    public double[] this[string quantity] => answers.GetProperty(quantity).Deserialize<double[]>()!;

    /// <summary>The names of the fits for which R gave this quantity.</summary>
    public static TheoryData<string> With(string quantity) => [.. Answers.Where(fit => fit.Value.TryGetProperty(quantity, out _)).Select(fit => fit.Key)];

    public static GlmFit Of(string formula, Family family, ModelOptions? options = null) => Glm.FromFormula(formula, Rows, family, options).Fit();

    public bool Has(string quantity) => answers.TryGetProperty(quantity, out _);

    public void Matches(string quantity, params IEnumerable<double> actual) => Close.Relative(this[quantity], actual, 1e-6);

    public void Matches(string quantity, IEnumerable<Coefficient> actual) => Matches(quantity, actual.SelectMany(one => new[] { one.Estimate, one.StandardError }));

    public void Matches(string quantity, HypothesisTest actual) => Matches(quantity, actual.Statistic, actual.PValue);
}
