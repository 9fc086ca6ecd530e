using System.Globalization;
using System.Text.Json.Nodes;
using BayesGlm.Families;
using BayesGlm.Formulas;
using BayesGlm.Inference;
using BayesGlm.Model;
using BayesGlm.Tests.Groups;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Inference;

public class SavedFitTests
{
    public static TheoryData<string> Names => [.. VariedFits.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_loaded_fit_predicts_prints_and_saves_as_the_original(string name)
    {
        GlmFit fit = VariedFits.Get(name), loaded = Reloaded(fit);
        VariedFits.Predictions(loaded).Should().Equal(VariedFits.Predictions(fit));
        loaded.Covariance.ToRowMajorArray().Should().Equal(fit.Covariance.ToRowMajorArray());
        loaded.ToString().Should().Be(fit.ToString());
        SavedFiles.Text(loaded.Save).Should().Be(SavedFiles.Text(fit.Save));
    }

    [Fact]
    public void Every_part_of_the_state_is_saved() => SavedFiles.AssertEverythingIsSaved(
        VariedFits.Names.Select(VariedFits.Get).Append(VariedFits.Get("survey").WithoutCovariance())
            .Concat(GroupedFits.Names.Select(GroupedFits.Get)).Append(GroupedFits.Get("slopes").WithoutCovariance())
            .Append(Lasso.LassoData.Logistic.WithPrior(Prior.ElasticNet(0.05, 1)).Fit())
            .Append(Smooths.SmoothData.Smoothed("y ~ s(x, k = 5) + s(z, k = 4)").Fit())
            .Append(Correlated.CorrelatedData.Timed.Fit())
            .Select(fit => (fit.State, Reloaded(fit).State)),
        typeof(Integration), typeof(GroupEstimates), typeof(FactorEstimates), typeof(CrossCovariance), typeof(VarianceLikelihood), typeof(GroupEncoding),
        typeof(Estimates), typeof(ModelSpecification), typeof(EncodingState), typeof(Weights), typeof(Dispersion), typeof(Link));

    [Fact]
    public void The_examples_have_every_family_link_and_status()
    {
        GlmFit[] fits = [.. VariedFits.Names.Select(VariedFits.Get)];
        FamilyJson.Families.Select(family => family.Name).Except(fits.Select(fit => fit.Family.Definition.SavedName)).Should().BeEmpty();
        Enum.GetValues<LinkKind>().Except(fits.Select(fit => fit.Family.Link.Kind)).Should().BeEmpty();
        Enum.GetValues<FitStatus>().Except(fits.Select(fit => fit.Status)).Should().BeEmpty();
    }

    [Fact]
    public void The_file_shows_names_estimates_and_standard_errors()
    {
        GlmFit fit = VariedFits.Get("aliased");
        JsonNode table = JsonNode.Parse(SavedFiles.Text(fit.Save))!["coefficients"]!;
        Coefficient x = fit.Coefficients["x"];
        ((string)table[1]!["name"]!, (double)table[1]!["estimate"]!, (double)table[1]!["standardError"]!)
            .Should().Be((x.Name, x.Estimate, x.StandardError));
        ((string)table[2]!["name"]!, (string)table[2]!["estimate"]!).Should().Be(("twice", "NaN"));
    }

    [Fact]
    public void The_file_does_not_grow_with_the_rows()
    {
        static int Length(int rows) => SavedFiles.Text(Glm.FromFormula(
            "y ~ poly(x, 2)",
            Dataset.Empty.With("x", [.. Enumerable.Range(0, rows).Select(i => Math.Sin(i))]).With("y", [.. Enumerable.Range(0, rows).Select(i => i % 3.0)]),
            Family.Poisson()).Fit().Save).Length;

        (Length(10_000) - Length(10)).Should().BeInRange(-200, 200);
    }

    [Fact]
    public void Awkward_text_and_another_culture_change_nothing()
    {
        string[] levels = ["say \"hi\"", "back\\slash", "line\nbreak", "Zürich 😀", "</script>", "NaN"];
        Dataset data = Dataset.Empty.With("the \"zone\"", [.. levels, .. levels]).With("y", [1.5, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13]);
        GlmFit fit = Glm.FromFormula("y ~ `the \"zone\"`", data, Family.Normal()).Fit();
        string text = SavedFiles.Text(fit.Save);

        CultureInfo foreign = new("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "−", PositiveInfinitySymbol = "∞" } };
        Cultures.In(foreign, () => SavedFiles.Text(fit.Save)).Should().Be(text);
        Cultures.In(foreign, () => Reloaded(fit).Predict(data)).Should().Equal(fit.Predict(data));
    }

    [Fact]
    public void Half_a_character_is_refused_when_saving()
    {
        Dataset data = Dataset.Empty.With("a", ["p", "p", "😀"[..1], "😀"[..1]]).With("y", [1, 2, 3, 5]);
        Refused(() => SavedFiles.Text(Glm.FromFormula("y ~ a", data, Family.Normal()).Fit().Save), "half of a Unicode character");
    }

    [Theory]
    [InlineData("transforms")]
    [InlineData("exposure")]
    [InlineData("aliased")]
    [InlineData("estimated size")]
    [InlineData("lower branch")]
    [InlineData("separated multinomial")]
    [InlineData("ordinal")]
    [InlineData("no inflation")]
    [InlineData("hurdle")]
    [InlineData("dispersion formula")]
    [InlineData("matrix")]
    public void Any_wrong_member_is_explained(string name) => SavedFiles.AssertFaultsAreExplained(SavedFiles.Text(VariedFits.Get(name).Save), stream =>
    {
        GlmFit fit = GlmFit.Load(stream);
        _ = (fit.ToString(), fit.Covariance, VariedFits.Predictions(fit), fit.Coefficients.Select(coefficient => coefficient.Interval()).ToArray());
    });

    [Fact]
    public void Parts_that_disagree_are_refused_by_name()
    {
        string text = SavedFiles.Text(VariedFits.Get("exposure").Save);
        void RefusedAfter(Action<JsonNode> change, string words) => Refused(() => GlmFit.Load(SavedFiles.Resealed(text, change)), "damaged", words);

        RefusedAfter(root => root["coefficients"]![1]!["estimate"] = 0.25, "'coefficients'");
        RefusedAfter(root => root["working"]!["point"]![1] = 0.25, "'coefficients'");
        RefusedAfter(root => root["working"]!["covariance"]!.AsArray().RemoveAt(0), "'working.covariance' should be a list of 4");
        RefusedAfter(root => root["model"]!["encoding"]!["inputs"]![0]!["levels"]![1] = "high", "'model.encoding.columns'");
        RefusedAfter(root => root["model"]!["family"]!["link"] = "identity", "exposure");
        RefusedAfter(root => root["working"]!["covariance"]![2]![1] = 1e9, "'working.covariance' should be a covariance matrix");
        RefusedAfter(root => root["working"]!["basis"]![3]!["columns"] = new JsonArray(3, 3), "without repeats");
        RefusedAfter(root => root["dispersion"] = 2, "'dispersion'");
        RefusedAfter(root => root["status"] = "separated", "'status'");
        RefusedAfter(root => root.AsObject().Remove("deviance"), "'deviance' is missing");
    }

    private static GlmFit Reloaded(GlmFit fit) => GlmFit.Load(SavedFiles.Stream(SavedFiles.Text(fit.Save)));
}
