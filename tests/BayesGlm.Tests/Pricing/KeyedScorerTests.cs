using System.Dynamic;
using System.Text.Json;
using System.Text.Json.Nodes;
using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Pricing.Policies;

namespace BayesGlm.Tests.Pricing;

public class KeyedScorerTests
{
    private static readonly Quote Usual = new(30, 75, "Ford", "B", "07", 0.5);

    public static TheoryData<string> Kinds => ["element", "node", "objects", "elements", "expando"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_kind_of_record_gets_the_typed_answer(string kind)
    {
        Quote[] quotes = [Usual, Usual with { Make = "new", Postcode = "99" }, Usual with { Zone = " C " }, Usual with { Age = null }, Usual with { Postcode = null }];
        Scorer<Quote> typed = Grouped.CreateScorer<Quote>();

        quotes.Select(quote => Score(kind, JsonSerializer.Serialize(quote))).Should().Equal(quotes.Select(typed.Predict));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_kind_of_record_gets_the_typed_error(string kind)
    {
        foreach (Quote quote in new[] { Usual with { Zone = "D" }, Usual with { Years = -1 }, Usual with { Power = -5 } })
        {
            Exception expected = Record.Exception(() => Grouped.CreateScorer<Quote>().Predict(quote));
            Exception found = Record.Exception(() => Score(kind, JsonSerializer.Serialize(quote)));
            (found.GetType(), found.Message).Should().Be((expected.GetType(), expected.Message));
        }

        double Changed(string old, string replacement) => Score(kind, JsonSerializer.Serialize(Usual).Replace(old, replacement, StringComparison.Ordinal));
        Refused(() => Changed("30", "\"30\""), "'age' held numbers", "String");
        Refused(() => Changed("\"07\"", "7"), "may stand for the level '07'");
        Refused(() => Changed("\"07\"", "[7]"), "'postcode' holds a list");
        Refused(() => Changed("Power", "Powder"), "needs the column 'power'", "Did you mean 'Powder'");
        Refused(() => Changed("\"Age\"", "\"AGE\":1,\"Age\""), "no single key");
    }

    [Fact]
    public void Values_of_any_type_are_read_as_members_are()
    {
        Dataset rows = Portfolio.With("old", Portfolio.Numbers("age").Select(age => age > 50)).With("kind", Portfolio.Texts("copies"));
        GlmFit fit = Frequency("old + kind + zone + power", rows);
        double expected = fit.Predict(Dataset.Empty.With("old", [true]).With("kind", ["2"]).With("zone", ["B"]).With("power", [70.1]).With("years", [1]))[0];
        var record = new Dictionary<string, object?> { ["old"] = 1, ["kind"] = 2L, ["zone"] = 'B', ["power"] = 70.1f, ["years"] = 1m };
        var built = new JsonObject { ["old"] = true, ["kind"] = 2, ["zone"] = "B", ["power"] = 70.1, ["years"] = 1 };
        Scorer<IReadOnlyDictionary<string, object?>> scorer = fit.CreateScorer<IReadOnlyDictionary<string, object?>>();

        Close.Relative([expected, expected], [scorer.Predict(record), fit.CreateScorer<JsonObject>().Predict(built)], 1e-14);
        Refused(() => scorer.Predict(new Dictionary<string, object?>(record) { ["old"] = 2 }), "true and false");
        scorer.Predict(new Dictionary<string, object?>(record) { ["zone"] = DBNull.Value }).Should().Be(double.NaN);
        Refused(() => fit.CreateScorer<JsonElement>().Predict(JsonElement.Parse("[]")), "Array", "one object");
    }

    [Fact]
    public void A_posterior_scores_dictionaries_of_numbers()
    {
        Posterior draws = Glm.FromFormula("claims ~ age", Portfolio, Family.Poisson()).Bootstrap(new() { Draws = 20, Seed = 1 });
        double expected = draws.Predict(Dataset.Empty.With("age", [30]))[0].Mean;

        Close.Relative(expected, draws.CreateScorer<Dictionary<string, int>>().Predict(new() { ["age"] = 30 }), 1e-13);
        Close.Relative(expected, draws.CreateScorer<IDictionary<string, double>>().Predict(new Dictionary<string, double> { ["age"] = 30 }), 1e-13);
    }

    private static double Score(string kind, string json) => kind switch
    {
        "element" => Score<JsonElement>(json),
        "node" => Score<JsonObject>(json),
        "objects" => Score<Dictionary<string, object?>>(json),
        "elements" => Score<IReadOnlyDictionary<string, JsonElement>>(json),
        _ => Score<ExpandoObject>(json),
    };

    private static double Score<T>(string json) => Grouped.CreateScorer<T>().Predict(JsonSerializer.Deserialize<T>(json)!);

    public sealed record Quote(int? Age, double Power, string Make, string Zone, string? Postcode, double Years);
}
