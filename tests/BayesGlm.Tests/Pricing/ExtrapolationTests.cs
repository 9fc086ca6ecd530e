using System.Text.Json;
using BayesGlm.Tests.Inference;
using static BayesGlm.ExtrapolationKind;
using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Pricing.Policies;
using Quote = BayesGlm.Tests.Pricing.KeyedScorerTests.Quote;

namespace BayesGlm.Tests.Pricing;

public class ExtrapolationTests
{
    private static readonly Quote Edge = new(18, 150, "Ford", "B", "07", 50);

    [Fact]
    public void Rows_and_records_are_told_the_same()
    {
        Quote[] quotes =
        [
            Edge, Edge with { Age = 17, Power = 151 }, Edge with { Make = "Saab" }, Edge with { Make = "Kia", Zone = "D", Postcode = "99" },
            Edge with { Age = null, Postcode = null, Power = -1 },
        ];
        Dataset rows = Dataset.FromRecords(quotes.Select(q => new { age = q.Age, power = q.Power, make = q.Make, zone = q.Zone, postcode = q.Postcode }));
        (int, string, ExtrapolationKind)[] expected =
        [
            (1, "age", BelowRange), (1, "power", AboveRange), (2, "make", LumpedLevel),
            (3, "make", NewLevel), (3, "zone", NewLevel), (3, "postcode", NewLevel), (4, "power", BelowRange),
        ];
        GlmFit fit = Policies.Reloaded(Grouped);
        (Scorer<Quote> typed, Scorer<JsonElement> json) = (fit.CreateScorer<Quote>(), fit.CreateScorer<JsonElement>());

        fit.Extrapolations(rows).Select(each => (each.SourceIndex, each.Column, each.Kind)).Should().Equal(expected);
        quotes.SelectMany((quote, i) => typed.Extrapolations(quote).Select(each => (i, each.Column, each.Kind))).Should().Equal(expected);
        quotes.SelectMany((quote, i) => json.Extrapolations(JsonSerializer.SerializeToElement(quote)).Select(each => (i, each.Column, each.Kind)))
            .Should().Equal(expected);
        SavedFiles.Allocated(() => typed.Extrapolations(Edge)).Should().Be(0);
    }

    [Fact]
    public void Only_the_fitted_rows_make_the_range()
    {
        Dataset rows = Portfolio.With("claims", Portfolio.Numbers("claims").Zip(Portfolio.Numbers("age"), (claims, age) => age > 70 ? double.NaN : claims));
        Frequency("age", rows).Ranges["age"].Should().Be(new Interval(18, 70));
    }

    [Fact]
    public void An_empty_band_an_unseen_number_and_a_slope_of_groups_count()
    {
        GlmFit fit = Frequency($"{Bands} + factor(copies) + (0 + age | postcode)", Portfolio.Where(row => row.Number("power") is <= 60 or > 90));
        Dataset row = Dataset.Empty.With("power", [75]).With("copies", [1.5]).With("age", [99]).With("postcode", ["07"]);

        fit.Extrapolations(row).Select(each => each.ToString()).Should().Equal(
            "row 1: 'power' has a new level", "row 1: 'copies' has a new level", "row 1: 'age' is above the fitted range");
        fit.WithoutGroups().Extrapolations(row).Should().HaveCount(2);
    }

    [Fact]
    public void Bands_and_lumps_that_name_groups_count()
    {
        GlmFit fit = Frequency("zone + (1 | cut(age, c(0, 25, 40, 60, 200))) + (1 | lump(make, 50))");
        var quote = new Dictionary<string, object?> { ["zone"] = "A", ["age"] = 99, ["make"] = "Saab" };

        fit.CreateScorer<Dictionary<string, object?>>().Extrapolations(quote).Select(each => each.Kind).Should().Equal(AboveRange, LumpedLevel);
        fit.Extrapolations(Dataset.FromRecords([quote])).Select(each => each.Column).Should().Equal("age", "make");
    }

    [Fact]
    public void A_fit_that_builds_on_another_has_both_ranges() =>
        Glm.FromFit(Frequency("age", Portfolio.Where(row => row.Number("age") < 50)), Portfolio.Where(row => row.Number("age") > 30))
            .Fit().Ranges["age"].Should().Be(new Interval(18, 83));

    [Fact]
    public void A_file_without_ranges_says_so_and_still_scores()
    {
        GlmFit old = GlmFit.Load(Repository.TestFile("Inference/Saving/Version1/fit-transforms.json"));
        Scorer<Quote> scorer = WithoutRanges(Grouped).CreateScorer<Quote>();

        Refused(() => old.Ranges, "saved without its ranges", "Fit and save it again");
        Refused(() => old.Extrapolations(VariedFits.Rows), "saved without its ranges");
        Refused(() => scorer.Extrapolations(Edge), "range of 'age' is unknown");
        scorer.Predict(Edge).Should().Be(Grouped.CreateScorer<Quote>().Predict(Edge));
        SavedFiles.Text(old.Save).Should().NotContain("ranges");
    }

    [Fact]
    public void The_kept_file_has_its_ranges() =>
        GlmFit.Load(SavedFiles.Fixture("fit-ranges", Frequency("age").Save)).Ranges["age"].Should().Be(new Interval(18, 83));

    [Fact]
    public void Damaged_ranges_are_refused()
    {
        string text = SavedFiles.Text(Grouped.Save);

        Refused(() => GlmFit.Load(SavedFiles.Resealed(text, root => root["model"]!["ranges"]![0]!["least"] = 99)), "one range for each");
        Refused(() => GlmFit.Load(SavedFiles.Resealed(text, root => root["model"]!["ranges"]!.AsArray().RemoveAt(0))), "one range for each");
    }
}
