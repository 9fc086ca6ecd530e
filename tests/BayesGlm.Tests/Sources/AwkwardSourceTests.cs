using System.Globalization;
using BayesGlm.Model;
using BayesGlm.Model.Streaming;
using BayesGlm.Tests.Distributions;
using BayesGlm.Tests.Fitting.Awkward;
using BayesGlm.Tests.Groups.Awkward;

namespace BayesGlm.Tests.Sources;

/// <summary>
/// The awkward models as sources with a sample of two rows, so that only witnesses and passes can get them right.
/// BAYESGLM_AWKWARD_MODELS sets how many there are of each kind.
/// </summary>
public class AwkwardSourceTests
{
    private static readonly int Count = int.Parse(Environment.GetEnvironmentVariable("BAYESGLM_AWKWARD_MODELS") ?? "60", CultureInfo.InvariantCulture);

    [Fact]
    public void Plain_models() => RequireAlike(Count, seed => new AwkwardModel(seed).Model());

    [Theory]
    [InlineData(399)]
    [InlineData(575)]
    public void A_higher_maximum_that_outliers_make_is_found(int seed)
    {
        Glm model = new AwkwardModel(seed).Model();

        GlmFit streamed = AsSource(model).Fit();

        Difference(model.Fit(), streamed).Should().BeNull();
        streamed.Warnings.Should().ContainMatch("*second maximum*");
    }

    [Fact]
    public void Groups_with_both_outcomes_are_not_taken_for_pure_ones()
    {
        // The two rows of the sample, and the first of each group, have their group's usual outcome.
        int[] rows = [.. Enumerable.Range(0, 400)];
        bool IsUnusual(int row) => row is >= 10 and < 20;
        Dataset data = Dataset.Empty.With("g", rows.Select(row => row % 10)).With("y", rows.Select(row => row % 2 == 0 != IsUnusual(row)));

        AsSource(Glm.FromFormula("y ~ (1 | g)", data, Family.Binomial())).Fit().Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Group_effects() => RequireAlike(Count / 3, seed => new AwkwardGroups(seed).Model());

    [Fact]
    public void Families_with_parts() => RequireAlike(Count / 2, seed =>
    {
        (string kind, Dataset data) = AwkwardPartTests.Draw(seed);
        return PartData.ModelOf(kind, data);
    });

    private static void RequireAlike(int count, Func<int, Glm> modelOf)
    {
        List<string> faults = [];
        int fitted = 0;
        for (int seed = 0; seed < count; seed++)
        {
            if (Outcome(() => modelOf(seed)) is Glm model)
            {
                object inMemory = Outcome(() => model.Fit()), streamed = Outcome(() => AsSource(model).Fit());
                fitted += streamed is GlmFit ? 1 : 0;
                faults.AddRange(Difference(inMemory, streamed) is { } fault ? [$"{seed} ({model.Family}): {fault}"] : []);
            }
        }

        string.Join('\n', faults).Should().BeEmpty();
        fitted.Should().BeGreaterThan(count / 3);
    }

    private static object Outcome(Func<object> work)
    {
        try
        {
            return work();
        }
        catch (GlmException refusal)
        {
            return refusal;
        }
    }

    private static Glm AsSource(Glm inMemory)
    {
        (ModelSpecification model, _, Dataset data, _) = inMemory.Likelihood;
        ModelOptions options = new() { Weights = model.Weights, Exposure = model.Exposure };
        return new(new SourceModel(model.Encoding.FormulaText!, Streams.SourceOf(data, 16), model.Family, options) { SampleRows = 2 }, null);
    }

    private static string? Difference(object inMemory, object streamed) => (inMemory, streamed) switch
    {
        (GlmFit expected, GlmFit actual) => expected.Coefficients.Zip(actual.Coefficients)
            .Where(pair => !pair.First.Estimate.Equals(pair.Second.Estimate))
            .Where(pair => !(Math.Abs(pair.First.Estimate - pair.Second.Estimate) <= (1e-4 * pair.First.StandardError) + (1e-8 * Math.Abs(pair.First.Estimate))))
            .Select(pair => $"{pair.First} against {pair.Second}; deviances {expected.Deviance}, {actual.Deviance}; warnings {expected.Warnings.Count}, {actual.Warnings.Count}")
            .FirstOrDefault(),
        (GlmException expected, GlmException actual) when expected.GetType() == actual.GetType() => null,
        _ => $"{Name(inMemory)} against {Name(streamed)}",
    };

    private static string Name(object outcome) =>
        outcome is GlmFit fit ? $"a fit with {fit.Warnings.Count} warnings" : ((GlmException)outcome).Message[..70];
}
