using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Papers;

/// <summary>Eaves and Chang (1992): the regression examples. Unprinted values are from R; docs/papers.md explains the differences from print.</summary>
public sealed class EavesChangTests
{
    private const string IngotsFormula = "cbind(failed, not_failed) ~ age";

    private static readonly Dataset Ingots = Fits.Sample("ingots");
    private static readonly Dataset Miners = Fits.Sample("pneumoconiosis");
    private static readonly Prior HalfAtEachPattern = Prior.WeightedReference(PatternWeights.Fixed(0.5));

    [Fact]
    public void APoissonMeanGainsHalfACount()
    {
        double[] y = [1.2, 0.7, 3.1, 2.4, 1.6];
        var model = Glm.FromFormula("y ~ 1", Dataset.Empty.With("y", y), Family.QuasiPoisson(), new() { Dispersion = Dispersion.Fixed(1) });

        Fits.Match(model.WithPrior(Prior.Reference).Fit(), [0.6418538862], [0.3244428423]);
    }

    [Theory]
    [InlineData(1, "0.240 0.760 0.632", 0.2396315581, 0.7603684419, 0.6317024688)]
    [InlineData(2, "0.515 0.959 0.582", 0.5150565899, 0.9592474732, 0.5820583506)]
    public void TwoTrialsGiveThePrintedIntervals(int successes, string printed, double lower, double upper, double probability)
    {
        var model = Glm.FromFormula("cbind(y, 2 - y) ~ 1", Dataset.Empty.With("y", new[] { successes }), Family.Binomial());
        Coefficient logOdds = model.WithPrior(Prior.Reference).Fit().Coefficients[0];
        double[] limits = [.. Enumerable.Range(0, 2).Select(i => 1 / (1 + Math.Exp(-logOdds.Estimate - (2 * i - 1) * logOdds.StandardError)))];
        var posterior = new Beta(successes + 0.5, 2.5 - successes);
        double[] found = [.. limits, posterior.CumulativeDistribution(limits[1]) - posterior.CumulativeDistribution(limits[0])];

        Printed.Agrees(printed, found);
        Close.Relative([lower, upper, probability], found);
    }

    [Fact]
    public void Table4WithNoPrior()
    {
        GlmFit fit = MinersModel().Fit();
        double[] estimates = fit.Estimates();

        Fits.Match(fit, [-8.936029738, 2.165372874, -11.97509199, 3.067466488], [1.580438463, 0.4574868774, 2.000445319, 0.5652066896]);
        Printed.Agrees("-8.936 2.165 3.067", estimates[0], estimates[1], estimates[3]);
        Close.Relative(5.347381736, fit.Deviance);

        // The printed errors carry the deviance's estimate of the dispersion.
        double[] scaled = MinersModel(Dispersion.Deviance).Fit().StandardErrors();
        Close.Relative([1.055012394, 0.3053926724, 1.335385499, 0.377300399], scaled);
        Close.Relative([1.052, 0.3045, 1.322, 0.3736], scaled, 0.015);
    }

    [Fact]
    public void Table4WithTheSubjectivePrior()
    {
        static Belief BeliefAt(DatasetRow row)
        {
            double odds = Math.Exp(-10.5) * Math.Pow(row.Number("years"), 2.5), normal = 1 / (1 + 2 * odds);
            return Belief.MeanAndSize([normal, odds * normal, odds * normal], 3);
        }

        GlmFit fit = MinersModel().WithPrior(Prior.Conjugate(BeliefAt, PatternWeights.Fixed(0.5))).Fit();

        Fits.Match(fit, [-8.942075661, 2.163074962, -11.84143369, 3.023131503], [1.5585179, 0.4502533907, 1.950396418, 0.5505363493]);
        Close.Relative([-8.972, 2.174, -11.88, 3.035], fit.Estimates(), 0.006);
        Fits.Match(
            MinersModel().WithPrior(Prior.Conjugate(BeliefAt, PatternWeights.ByRowCount)).Fit(),
            [-8.93876941, 2.16410005, -11.90588189, 3.044547295],
            [1.569287711, 0.4538033348, 1.974751641, 0.5576749291]);
    }

    [Fact]
    public void TheMinersUnderTheReferencePrior()
    {
        Fits.Match(
            MinersModel().WithPrior(Prior.WeightedReference(PatternWeights.ByRowCount)).Fit(),
            [-8.693505497, 2.100314051, -11.528858, 2.945474747],
            [1.522275103, 0.4414014335, 1.913743598, 0.5417945812]);
        Fits.Match(MinersModel().WithPrior(HalfAtEachPattern).Fit(), [-8.472195437, 2.041193258, -11.1262755, 2.83553662]);
    }

    [Fact]
    public void AGammaModeIsAMultipleOfThePlainEstimate()
    {
        double[] x = [1, 1, 2, 2, 3, 3], y = [1.1, 1.9, 2.2, 3.4, 3.9, 6.3];
        Glm Model(Dispersion dispersion) =>
            Glm.FromFormula("y ~ x", Dataset.Empty.With("x", x).With("y", y), Family.Gamma(Link.Canonical), new() { Dispersion = dispersion });

        Fits.Match(Model(Dispersion.Fixed(1)).Fit(), [-0.8156262476, 0.2083431575], [0.5310746148, 0.193330837]);
        Fits.Match(Model(Dispersion.Fixed(1)).WithPrior(Prior.Reference).Fit(), [-0.5437508317, 0.1388954383], [0.4336206072, 0.1578539674]);
        Close.Relative(0.09551272101, Model(Dispersion.Pearson).Fit().Dispersion);

        // The paper's recipe counts κ and λ in units of data weight, whatever the dispersion.
        GlmFit recipe = Model(Dispersion.Pearson).WithPrior(Prior.Conjugate(Belief.FromParameters(0, -1))).Fit();
        Fits.Match(recipe, [-0.5437508317, 0.1388954383]);
        Close.Relative(0.2091167649, recipe.Dispersion);
    }

    [Fact]
    public void TheIngotsOfTable9()
    {
        var model = Glm.FromFormula(IngotsFormula, Ingots, Family.Binomial());

        Fits.Match(model.Fit(), [-5.415177252, 0.08069597967], [0.7275414645, 0.02235622405]);
        Fits.Match(model.WithPrior(Prior.WeightedReference(PatternWeights.ByRowCount)).Fit(), [-5.244843607, 0.07745910546], [0.6929524686, 0.02157505466]);
    }

    [Fact]
    public void TheIngotsHaveThePrintedWeightsWhetherGroupedOrNot()
    {
        double[] omega = [0.378218272955115, 0.747944240767207, 0.750885478158205, 0.122952008119472];
        var each = Ingots.Rows.SelectMany(row => Enumerable.Range(0, (int)row.Number("trials")).Select(i => (Age: row.Number("age"), Failed: i < row.Number("failed")))).ToList();
        var binary = Glm.FromFormula("failed ~ age", Dataset.Empty.With("age", each.Select(ingot => ingot.Age)).With("failed", each.Select(ingot => ingot.Failed)), Family.Binomial());
        var grouped = Glm.FromFormula(IngotsFormula, Ingots, Family.Binomial());

        Printed.Agrees("0.378 0.748 0.751 0.123", omega);
        new[]
        {
            grouped.WithPrior(Prior.Reference),
            grouped.WithPrior(Prior.WeightedReference(PatternWeights.FromRows(row => omega[row.Index]))),
            binary.WithPrior(Prior.Reference),
            binary.WithPrior(Prior.WeightedReference(PatternWeights.ByRowCount)),
        }.Should().AllSatisfy(model => Fits.Match(model.Fit(), [-5.197090885, 0.07600743027], [0.6899881561, 0.02170886867]));
    }

    [Fact]
    public void Table10ByEnumeratingEveryOutcome()
    {
        int[] trials = [5, 16, 16, 2];
        double[] ages = Ingots.Numbers("age");
        IEnumerable<int[]> counts = trials.Aggregate<int, IEnumerable<int[]>>(
            [[]], (starts, most) => starts.SelectMany(start => Enumerable.Range(0, most + 1).Select(int[] (count) => [.. start, count])));
        var outcomes = counts.Select(failed => (
            Chance: failed.Select((count, j) => Binomial.PMF(1 / (1 + Math.Exp(5 - 0.1 * ages[j])), trials[j], count)).Aggregate((a, b) => a * b),
            Model: Glm.FromFormula("cbind(failed, trials - failed) ~ age", Ingots.With("trials", trials).With("failed", failed), Family.Binomial()))).ToList();
        var plain = outcomes.Select(outcome => (outcome.Chance, Fit: outcome.Model.Fit(new() { AllowLimitingFit = true }))).ToLookup(outcome => outcome.Fit.Status);
        double[] MomentsUnder(Prior prior) => Moments([.. outcomes.Select(outcome => (outcome.Chance, outcome.Model.WithPrior(prior).Fit()))]);

        (outcomes.Count, plain[FitStatus.Separated].Count()).Should().Be((5202, 78));
        Close.Relative(0.2648344377, plain[FitStatus.Separated].Sum(outcome => outcome.Chance));
        Close.Relative([-4.687464296, 1.297774711, 0.08504372908, 0.05199005413], Moments([.. plain[FitStatus.Converged]]));
        Close.Relative([-4.461439258, 1.24879267, 0.0851552314, 0.045129153], MomentsUnder(HalfAtEachPattern));
        Close.Relative([-4.402072927, 1.331117725, 0.0843845925, 0.05300167639], MomentsUnder(Prior.Reference));
    }

    /// <summary>The mean and standard deviation of the intercept, then of the slope.</summary>
    private static double[] Moments((double Chance, GlmFit Fit)[] outcomes) => [.. Enumerable.Range(0, 2).SelectMany(j =>
    {
        double Average(Func<double, double> of) => outcomes.Sum(each => each.Chance * of(each.Fit.Coefficients[j].Estimate)) / outcomes.Sum(each => each.Chance);
        double mean = Average(value => value);
        return new[] { mean, Math.Sqrt(Average(value => (value - mean) * (value - mean))) };
    })];

    private static Glm MinersModel(Dispersion? dispersion = null) =>
        Glm.FromFormula("cbind(normal, mild, severe) ~ log(years)", Miners, Family.Multinomial(), new() { Dispersion = dispersion });
}
