using System.Text.Json.Nodes;
using BayesGlm.Estimators.EmpiricalBayes;
using BayesGlm.Tests.Inference;

namespace BayesGlm.Tests.EmpiricalBayes;

public class SavedEmpiricalBayesTests
{
    private static readonly EmpiricalBayesFit Litters = Cases.RatsModel().FitEmpiricalBayes(new() { EstimateLinkGamma = true });

    private static readonly EmpiricalBayesFit Integrated = Cases.NasalModel().FitEmpiricalBayes(new() { IntegratePriorPrecision = true });

    private static readonly EmpiricalBayesFit Miners = Cases.MinersModel().FitEmpiricalBayes();

    private static readonly EmpiricalBayesFit Sized = Glm.FromFormula("dead ~ hb", Cases.Rats, Family.NegativeBinomial(4), new() { Exposure = "litter_size" }).FitEmpiricalBayes();

    private static readonly (EmpiricalBayesFit Fit, Dataset Data)[] Examples =
    [
        (Litters, Cases.Rats),
        (Integrated, Cases.Nasal),
        (Integrated.WithoutRows(), Cases.Nasal),
        (Cases.RatsModel().FitEmpiricalBayes(new() { EstimateLinkGamma = true, IntegratePriorPrecision = true }), Cases.Rats),
        (Cases.DoctorsModel().FitEmpiricalBayes(new() { IntegratePriorPrecision = true }), Cases.Doctors),
        (WhittemoreCornerTests.Model(gamma: 0.35).FitEmpiricalBayes(), WhittemoreCornerTests.Data),
        (Litters.WithoutRows(), Cases.Rats),
        (Miners, Cases.Miners),
        (Cases.MinersModel("log(years)").FitEmpiricalBayes(new() { IntegratePriorPrecision = true }), Cases.Miners),
        (Sized, Cases.Rats),
        (Cases.QuineModel(Family.NegativeBinomial()).FitEmpiricalBayes(), Cases.Quine),
        (Cases.QuineModel(Family.NegativeBinomial(3)).FitEmpiricalBayes(new() { IntegratePriorPrecision = true }), Cases.Quine),
        (Cases.NormalModel().FitEmpiricalBayes(new() { VarianceFromCoefficientsOnly = true }), Cases.Rats),
        (Cases.GammaModel().FitEmpiricalBayes(new() { PriorPrecision = 0.5 }), Cases.Leukaemia),
        (Cases.DoctorsModel("a * smoker + I(a^2) + age").FitEmpiricalBayes(), Cases.Doctors),
        (Glm.FromFormula("days ~ eth", Cases.Quine.With("days", row => row.Index == 4 ? double.NaN : row.Number("days")), Family.Poisson()).FitEmpiricalBayes(), Cases.Quine),
        .. Enum.GetValues<PoissonShrinkage>().Select(form => (Cases.DoctorsWithOffset().FitEmpiricalBayes(new() { PoissonShrinkage = form }), Cases.Doctors)),
    ];

    [Fact]
    public void Everything_is_saved() => SavedFiles.AssertEverythingIsSaved(
        Examples.Select(example => (example.Fit.State, Reloaded(example.Fit).State)),
        typeof(UnitResult), typeof(ShrunkRows), typeof(UnitDistribution), typeof(PrecisionNode));

    [Fact]
    public void A_loaded_fit_answers_bit_for_bit() => Examples.Should().AllSatisfy(example =>
    {
        EmpiricalBayesFit loaded = Reloaded(example.Fit);
        Answers(loaded, example.Data).Should().Equal(Answers(example.Fit, example.Data));
        loaded.ToString().Should().Be(example.Fit.ToString());
    });

    [Fact]
    public void Without_its_rows_a_file_tells_nothing_of_any_unit()
    {
        SavedFiles.Text(Litters.Save).Should().Contain("\"observed\"");
        SavedFiles.Text(Litters.WithoutRows().Save).Should().NotContain("\"rows\"");
        Reloaded(Litters.WithoutRows()).Shrink(Cases.Rats).Numbers().Should().Equal(Litters.Shrink(Cases.Rats).Numbers());
    }

    [Fact]
    public void The_version_1_file_still_loads()
    {
        EmpiricalBayesFit fit = EmpiricalBayesFit.Load(SavedFiles.Fixture("empirical-bayes", Litters.Save));

        Close.Relative([2.639225177, 0.8420685588, -0.08097973827, 7.279821302], [fit.PriorPrecision, fit.PriorPrecisionStandardError, fit.LinkGamma!.Estimate, fit.LogitTest!.Statistic]);
        new[] { fit.Rows[0], fit.Shrink(Cases.Rats)[0] }.Should().AllSatisfy(unit =>
            Close.Relative([0.254293205, 0.01567314462], [unit.Mean, unit.Variance]));
    }

    [Fact]
    public void Only_what_version_1_cannot_express_needs_version_2()
    {
        int Version(EmpiricalBayesFit fit) => JsonNode.Parse(SavedFiles.Text(fit.Save))!["version"]!.GetValue<int>();

        Version(Litters).Should().Be(1);
        Version(Integrated).Should().Be(2);
        Version(Integrated.WithoutRows()).Should().Be(2);
        Version(Miners).Should().Be(2);
        Version(Sized).Should().Be(2);
    }

    [Fact]
    public void The_version_2_file_still_loads()
    {
        EmpiricalBayesFit fit = EmpiricalBayesFit.Load(SavedFiles.Fixture("empirical-bayes-integrated", Integrated.Save, version: 2));

        Close.Relative(Answers(Integrated, Cases.Nasal), Answers(fit, Cases.Nasal), 1e-4);
    }

    [Fact]
    public void The_files_with_categories_and_with_a_size_still_load()
    {
        void AssertLoads(string name, EmpiricalBayesFit fit, Dataset data) =>
            Close.Relative(Answers(fit, data), Answers(EmpiricalBayesFit.Load(SavedFiles.Fixture(name, fit.Save, version: 2)), data), 1e-6);

        AssertLoads("empirical-bayes-multinomial", Miners, Cases.Miners);
        AssertLoads("empirical-bayes-negative-binomial", Sized, Cases.Rats);
    }

    [Fact]
    public void Wrong_content_beside_categories_or_a_size_is_explained() => new[] { (Miners, Cases.Miners), (Sized, Cases.Rats) }.Should().AllSatisfy(example =>
        SavedFiles.AssertFaultsAreExplained(SavedFiles.Text(example.Item1.Save), stream =>
        {
            EmpiricalBayesFit fit = EmpiricalBayesFit.Load(stream);
            _ = (fit.ToString(), fit.Shrink(example.Item2)[0].Interval(), fit.PredictUnits(example.Item2)[0].Interval());
        }));

    [Fact]
    public void A_file_without_warnings_gets_those_that_its_precision_calls_for()
    {
        EmpiricalBayesFit fit = Cases.DoctorsModel("a * smoker + I(a^2)").FitEmpiricalBayes();

        using Stream file = SavedFiles.Resealed(SavedFiles.Text(fit.Save), root => root.AsObject().Remove("warnings"));

        EmpiricalBayesFit.Load(file).Warnings.Should().NotBeEmpty().And.Equal(fit.Warnings);
    }

    [Fact]
    public void Other_kinds_and_short_files_are_refused()
    {
        FluentActions.Invoking(() => EmpiricalBayesFit.Load(SavedFiles.Stream(SavedFiles.Text(Cases.RatsModel().Fit().Save))))
            .Should().ThrowExactly<GlmException>().Which.Message.Should().Contain("'GlmFit'");
        FluentActions.Invoking(() => EmpiricalBayesFit.Load(SavedFiles.Stream(SavedFiles.Text(Litters.Save)[..900])))
            .Should().ThrowExactly<GlmException>().Which.Message.Should().Contain("cut short");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Wrong_content_is_explained(bool isIntegrated) => SavedFiles.AssertFaultsAreExplained(
        SavedFiles.Text(isIntegrated
            ? Integrated.Save
            : Cases.NasalModel().FitEmpiricalBayes(new() { EstimateLinkGamma = true, PriorPrecision = 100, VarianceFromCoefficientsOnly = true }).Save),
        stream =>
        {
            EmpiricalBayesFit fit = EmpiricalBayesFit.Load(stream);
            _ = (Answers(fit, Cases.Nasal), fit.ToString());
        });

    private static EmpiricalBayesFit Reloaded(EmpiricalBayesFit fit) => EmpiricalBayesFit.Load(SavedFiles.Stream(SavedFiles.Text(fit.Save)));

    private static double[] Answers(EmpiricalBayesFit fit, Dataset data) =>
    [
        .. fit.Rows.Numbers(), .. fit.Shrink(data).Numbers(), .. fit.PredictUnits(data).Numbers(),
        .. fit.Categories.Count > 2 ? fit.PredictProbabilities(data).Enumerate() : fit.Predict(data),
    ];
}
