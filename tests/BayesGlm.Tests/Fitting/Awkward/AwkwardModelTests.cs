using System.Globalization;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Fitting.Awkward;

/// <summary>Every awkward model ends in a fit whose score is zero or in a refusal that is true. BAYESGLM_AWKWARD_MODELS sets how many are tried.</summary>
public class AwkwardModelTests
{
    private static readonly int Count = int.Parse(Environment.GetEnvironmentVariable("BAYESGLM_AWKWARD_MODELS") ?? "300", CultureInfo.InvariantCulture);

    [Fact]
    public void Each_ends_in_a_true_answer()
    {
        string[] faults =
        [
            .. from seed in Enumerable.Range(0, Count)
               let model = new AwkwardModel(seed)
               let fault = Judge(model)
               where fault is not null
               select $"Seed {seed} ({model}): {fault}",
        ];
        faults.Length.Should().Be(0, $"{faults.Length} of {Count} went wrong.\n{string.Join('\n', faults)}");
    }

    /// <summary>A mean that must pass through infinity, twice; a last step over the boundary; a boundary above the inner maximum; a narrow peak far from the start.</summary>
    [Theory]
    [InlineData(21242)]
    [InlineData(47416)]
    [InlineData(37852)]
    [InlineData(2442)]
    [InlineData(1379)]
    public void So_do_the_hardest_of_many_thousands(int seed)
    {
        var model = new AwkwardModel(seed);
        Judge(model).Should().BeNull();
        GlmFit fit = model.Model().Fit(new() { AllowLimitingFit = true });
        fit.Status.Should().BeOneOf(FitStatus.Converged, FitStatus.OnBoundary);
        fit.Deviance.Should().BePositive();
    }

    private static string? Judge(AwkwardModel model)
    {
        try
        {
            return JudgeFit(model, model.Model().Fit());
        }
        catch (GlmException refusal)
        {
            return IsTrue(model, refusal) ? null : $"a false refusal: {refusal.Message}";
        }
        catch (Exception other)
        {
            return other.ToString();
        }
    }

    private static string? JudgeFit(AwkwardModel model, GlmFit fit)
    {
        PlainModel plain = model.Plain(fit.Family.Size);
        Vector<double> eta = model.Predictors(fit);
        Coefficient[] estimated = [.. fit.Coefficients.Where(c => !c.IsAliased)];
        return plain.IsSeparated() ? "separation was missed"
            : (estimated.Length < fit.Coefficients.Count) != model.HasCopy ? "the rank is wrong"
            : !double.IsFinite(estimated.Sum(c => c.Estimate + c.StandardError) + fit.Deviance + fit.NullDeviance) ? "a result is not finite"
            : plain.ScoreLength(eta, model.RoundingErrors(fit)) is var length and not < 1e-5 ? $"the score is {length:G2} standard errors long"
            : model.EstimatesSize && plain.SizeScore(eta) is var slope and not (> -1e-5 and < 1e-5) ? $"the score of size {fit.Family.Size} is {slope:G2}"
            : null;
    }

    private static bool IsTrue(AwkwardModel model, GlmException refusal)
    {
        PlainModel plain = model.Plain();
        return refusal switch
        {
            SeparationException when plain.Family != "normal" => plain.IsSeparated(),

            // Only a normal likelihood can level off with neither a separation nor a boundary to report.
            ConvergenceException when plain.Family != "normal" => false,
            _ when refusal.Message.Contains("observations", StringComparison.Ordinal) => model.IsTooSmall,
            BoundaryException when IsAboveInnerMaximum(model, plain) => true,
            _ => plain.IsSeparated() || !(plain.HasNoEdge || plain.Climb().Settled),
        };
    }

    private static bool IsAboveInnerMaximum(AwkwardModel model, PlainModel plain)
    {
        (Vector<double> inner, bool settled) = plain.Climb();
        Vector<double> edge = model.Predictors(model.Model().Fit(new() { AllowLimitingFit = true }));

        // Rounding may leave the edge just outside the range, and a point a little way in is as good a witness.
        return settled && plain.Value(edge + (1e-6 * (inner - edge))) > plain.Value(inner) + 1e-6;
    }
}
