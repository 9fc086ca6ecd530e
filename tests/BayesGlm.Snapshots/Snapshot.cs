using System.Text.RegularExpressions;

namespace BayesGlm.Snapshots;

/// <summary>One result: its words, which must not change, and its numbers, each with the room that rounding or chance may take.</summary>
internal sealed partial record Snapshot(string Name, string Words, double[] Values, double[] Room)
{
    private const double Rounding = 1e-6;

    private static readonly FitOptions Lenient = new() { AllowLimitingFit = true, Threads = 1 };

    public static IEnumerable<Snapshot> AllOf(SeededModel seeded)
    {
        yield return Of("fit", model => OfFit(model.Fit(Lenient)));
        yield return Of("sandwich", model => OfFit(model.Fit(Lenient).WithSandwich(seeded.Data, SandwichKind.HC1)));
        yield return Of("drop one", model => ("", model.DropOneTests(Lenient).Terms.Select(term => Relative(term.Deviance))));
        yield return Of("profile", model => OfInterval(model.ProfileIntervals(new() { Coefficients = [model.CoefficientNames[1]] })[0]));
        yield return Of("empirical Bayes", model => OfShrinkage(model.WithPrior(null).FitEmpiricalBayes()));
        yield return Of("bootstrap", model => OfRefits(model.Bootstrap(new() { Draws = 8, Seed = 1, Unit = BootstrapUnit.Row })));
        yield return Of("sample", model => OfChains(model.Sample(new() { Draws = 200, Seed = 1, Threads = 1 })));

        Snapshot Of(string estimator, Func<Glm, (string Words, IEnumerable<(double Value, double Room)> Numbers)> run)
        {
            string name = $"{estimator} of {seeded.Name}";
            try
            {
                var (words, lazy) = run(seeded.Model());
                (double Value, double Room)[] numbers = [.. lazy];
                return new(name, words, [.. numbers.Select(number => number.Value)], [.. numbers.Select(number => number.Room)]);
            }
            catch (GlmException refusal)
            {
                return new(name, refusal.Message, [], []);
            }
        }
    }

    /// <summary>What differs in a later snapshot of the same result; null if nothing does.</summary>
    public string? ChangeTo(Snapshot later)
    {
        // The last digit of a number in a message may round the other way.
        if (Digits().Replace(Words, "#") != Digits().Replace(later.Words, "#") || Values.Length != later.Values.Length)
        {
            return $"{Name}\n    was: {Words}\n    now: {later.Words}";
        }

        bool HasMoved(int k) => !Values[k].Equals(later.Values[k]) && !(Math.Abs(Values[k] - later.Values[k]) <= Room[k] + later.Room[k]);
        int[] moved = [.. Enumerable.Range(0, Values.Length).Where(HasMoved)];
        return moved is [int first, ..] ? $"{Name}\n    {moved.Length} numbers, as number {first}: {Values[first]} to {later.Values[first]}" : null;
    }

    [GeneratedRegex(@"-?\d[\d.E+-]*")]
    private static partial Regex Digits();

    private static (double, double) Relative(double value) => (value, Rounding * (1 + Math.Abs(value)));

    private static IEnumerable<(double, double)> OfCoefficients(IEnumerable<Coefficient> coefficients) => coefficients.SelectMany(each =>
        new[] { (each.Estimate, Rounding * double.MaxNumber(each.StandardError, 1e-3)), (each.StandardError, 10 * Rounding * each.StandardError) });

    private static (string, IEnumerable<(double, double)>) OfFit(GlmFit fit) => (
        string.Join(' ', [fit.Status.ToString(), .. fit.Warnings]),
        [
            .. OfCoefficients(fit.Coefficients),
            .. new[] { fit.Deviance, fit.NullDeviance, fit.Dispersion, fit.LogLikelihood ?? 0, 1 / fit.Family.Size ?? 0 }.Select(Relative),
        ]);

    private static (string, IEnumerable<(double, double)>) OfInterval(Interval interval) =>
        ("", [Relative(interval.Lower), Relative(interval.Upper)]);

    private static (string, IEnumerable<(double, double)>) OfShrinkage(EmpiricalBayesFit fit) => (
        string.Join(' ', fit.Warnings),
        [.. OfCoefficients(fit.Coefficients), .. new[] { 1 / fit.PriorPrecision, fit.Rows[0].Mean, fit.Rows[0].Variance }.Select(Relative)]);

    /// <summary>The same seed gives the same weights, so each draw is the same maximum.</summary>
    private static (string, IEnumerable<(double, double)>) OfRefits(Posterior draws) => (
        string.Join(' ', draws.Warnings),
        draws.Coefficients.SelectMany(each => each.Draws.Select(draw => (draw, 1e-3 * double.MaxNumber(each.StandardDeviation, 1e-3)))));

    /// <summary>Rounding sends a chain another way, so only its summaries can be compared, and its warnings not at all.</summary>
    private static (string, IEnumerable<(double, double)>) OfChains(Posterior draws) => (
        "",
        draws.Coefficients.Concat(draws.OtherParameters).Select(each =>
            (each.Median, 3 * each.StandardDeviation / Math.Sqrt(each.EffectiveSampleSize))));
}
