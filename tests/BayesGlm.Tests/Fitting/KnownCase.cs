using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Serialization;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Fitting;

/// <summary>A model and its right answer, as a JSON file under Fixtures gives them.</summary>
internal sealed record KnownCase(string Name, string Formula, string Family, string Link, KnownAnswer Expect)
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow };
    private static readonly ConcurrentDictionary<string, Dictionary<string, KnownCase>> Files = new();

    /// <summary>A CSV file beside the JSON file, unless the case holds its own <see cref="Columns"/>.</summary>
    public string? Data { get; init; }

    public Dictionary<string, JsonElement[]>? Columns { get; init; }

    public double? K { get; init; }

    public double? Power { get; init; }

    public double[]? Quadratic { get; init; }

    public double Gamma { get; init; }

    public string? Weights { get; init; }

    public string? WeightKind { get; init; }

    public string? Exposure { get; init; }

    public string? Contrasts { get; init; }

    public string? Prior { get; init; }

    public KnownPrediction? Predict { get; init; }

    private string Folder { get; init; } = "";

    public static TheoryData<string> Names(string file) => [.. Read(file).Keys];

    public static IEnumerable<KnownCase> All(string file) => Read(file).Values;

    public static KnownCase Find(string file, string name) => Read(file)[name];

    public Glm Model()
    {
        double[] parameters = Quadratic ?? ((K ?? Power) is { } parameter ? [parameter] : []);
        Glm model = Glm.FromFormula(Formula, ReadData(), Catalogue.FamilyNamed(Family, Catalogue.LinkNamed(Link, Gamma), parameters), new()
        {
            Weights = Weights is null ? null : WeightKind == "frequency" ? BayesGlm.Weights.Frequency(Weights) : BayesGlm.Weights.Precision(Weights),
            Exposure = Exposure,
            Contrasts = Contrasts == "sum" ? BayesGlm.Contrasts.Sum : BayesGlm.Contrasts.Treatment,
        });
        return Prior == "jeffreys" ? model.WithPrior(BayesGlm.Prior.Jeffreys) : model;
    }

    /// <summary>Fits with default options and asserts all that the case knows.</summary>
    public void Check()
    {
        if (Expect.Error is { } words)
        {
            Refused(() => Model().Fit(), words);
        }
        else if (Expect.Separation)
        {
            Expect.CheckInfinite(FluentActions.Invoking(() => Model().Fit())
                .Should().ThrowExactly<SeparationException>().Which.Coefficients);
        }
        else
        {
            GlmFit fit = Model().Fit();
            Expect.Check(fit);
            Predict?.Check(fit, Dataset.ReadCsv(Path.Combine(Folder, Predict.Data)), Expect.RelativeTolerance);
        }
    }

    private static Dictionary<string, KnownCase> Read(string file) => Files.GetOrAdd(Repository.TestFile("Fitting/Fixtures/" + file), path =>
        JsonSerializer.Deserialize<KnownCase[]>(File.ReadAllText(path), Json)!
            .ToDictionary(known => known.Name, known => known with { Folder = Path.GetDirectoryName(path)! }));

    private Dataset ReadData() => Columns is null
        ? Dataset.ReadCsv(Path.Combine(Folder, Data!))
        : Columns.Aggregate(Dataset.Empty, (data, column) => column.Value[0].ValueKind == JsonValueKind.String
            ? data.With(column.Key, column.Value.Select(cell => cell.GetString()))
            : data.With(column.Key, column.Value.Select(cell => cell.GetDouble())));
}
