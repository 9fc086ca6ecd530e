using System.Text.Json;

namespace BayesGlm.Tests.EmpiricalBayes;

/// <summary>Generated multinomial and negative binomial units, against the maxima that awkward-counts.R found.</summary>
public class AwkwardCountTests
{
    private static readonly JsonElement[] Sets = JsonSerializer.Deserialize<JsonElement[]>(File.ReadAllText(Repository.TestFile("EmpiricalBayes/Fixtures/awkward-counts.json")))!;

    public static TheoryData<int> Indices => [.. Enumerable.Range(0, Sets.Length)];

    [Theory]
    [MemberData(nameof(Indices))]
    public void The_fit_is_the_highest_maximum_or_limit(int index)
    {
        JsonElement set = Sets[index];
        if (set.TryGetProperty("lacksMean", out _))
        {
            FluentActions.Invoking(() => Model(index).FitEmpiricalBayes()).Should().ThrowExactly<ConvergenceException>().WithMessage("*no finite mean*");
            return;
        }

        EmpiricalBayesFit fit = Model(index).FitEmpiricalBayes();

        double[] means = Numbers(set.GetProperty("means"));
        Close.Absolute(Number(set.GetProperty("logLikelihood")), fit.LogLikelihood, 1e-7);
        Close.Absolute(Numbers(set.GetProperty("coefficients")), fit.Estimates(), 1e-5);
        Close.Relative(Number(set.GetProperty("precision")), fit.PriorPrecision, 1e-4);
        Close.Relative(means, fit.Rows.Take(means.Length).Select(unit => unit.Mean), 1e-5);
        if (set.TryGetProperty("size", out JsonElement size))
        {
            Close.Relative(Number(size), fit.Family.Size!.Value, 1e-4);
        }

        if (set.TryGetProperty("errors", out JsonElement errors))
        {
            double[] ofSize = fit.State.SizeStandardError > 0 ? [fit.State.SizeStandardError.Value] : [];
            Close.Relative(Numbers(errors), [.. fit.Errors(), fit.PriorPrecisionStandardError, .. ofSize], 1e-3);
            Close.Relative(Numbers(set.GetProperty("variances")), fit.Rows.Take(means.Length).Select(unit => unit.Variance), 1e-3);
        }
    }

    private static Glm Model(int index)
    {
        JsonElement set = Sets[index];
        string? Given(string name) => set.TryGetProperty(name, out JsonElement value) && value.ValueKind == JsonValueKind.Array ? name : null;
        Dataset data = new[] { "x", "copies", "weights", "exposure" }.Select(Given).OfType<string>()
            .Aggregate(Dataset.Empty, (columns, name) => columns.With(name, Numbers(set.GetProperty(name))));
        data = set.GetProperty("counts").EnumerateArray().Index().Aggregate(data, (columns, each) => columns.With($"y{each.Index}", Numbers(each.Item)));
        var options = new ModelOptions
        {
            Exposure = Given("exposure"),
            Weights = Given("weights") is not null ? Weights.Precision("weights") : Given("copies") is not null ? Weights.Frequency("copies") : null,
        };

        string? kind = set.GetProperty("kind").GetString();
        if (kind == "multinomial")
        {
            string columns = string.Join(", ", Enumerable.Range(0, set.GetProperty("counts").GetArrayLength()).Select(h => $"y{h}"));
            return Glm.FromFormula($"cbind({columns}) ~ x", data, Family.Multinomial(), options);
        }

        Link link = set.GetProperty("link").GetString() == "log" ? Link.Log : Link.Sqrt;
        Family family = kind == "size given" ? Family.NegativeBinomial(Number(set.GetProperty("size")), link) : Family.NegativeBinomial(link);
        return Glm.FromFormula(Given("weights") is null ? "y0 ~ x" : "I(y0 / weights) ~ x", data, family, options);
    }

    private static double Number(JsonElement value) => value.ValueKind == JsonValueKind.String && value.GetString() == "Inf" ? double.PositiveInfinity : value.GetDouble();

    private static double[] Numbers(JsonElement list) => [.. list.EnumerateArray().Select(Number)];
}
