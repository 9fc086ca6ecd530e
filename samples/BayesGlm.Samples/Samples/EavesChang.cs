using MathNet.Numerics.Distributions;

namespace BayesGlm.Samples;

internal sealed class EavesChang : ISample
{
    private const string Header = "Quantity | Printed | Recomputed";

    public string Name => "eaves-chang";

    public string Summary =>
        "Eaves and Chang (1992): posterior modes under reference and elicited priors, and tests in sparse tables.";

    public void Run(TextWriter output)
    {
        WriteSmallExamples(output);
        WriteMiners(output);
        WriteWeights(output);
        WriteContingencyTables(output);
        WriteIngots(output);
        WriteSamplingMoments(output);
    }

    private static void WriteSmallExamples(TextWriter output)
    {
        static double Point(int categories, double probability) =>
            Belief.FromParameters(Enumerable.Repeat(0.5, categories)).ForCategory(0).Quantile(probability);

        // One standard error either side of the log odds, and the exact posterior probability of that interval.
        static double[] OutOfTwo(int successes)
        {
            Glm model = Glm.FromFormula("cbind(y, 2 - y) ~ 1", Dataset.Empty.With("y", [successes]), Family.Binomial());
            Coefficient logOdds = model.WithPrior(Prior.Reference).Fit().Coefficients[0];
            double Limit(int side) => 1 / (1 + Math.Exp(-logOdds.Estimate - side * logOdds.StandardError));
            double Below(int side) => Beta.CDF(successes + 0.5, 2.5 - successes, Limit(side));
            return [Limit(-1), Limit(1), Below(1) - Below(-1)];
        }

        PaperTable.Write(output, "Sections 1 to 4: the reference prior of a proportion", Header,
            $"Section 1: 2.5% point | 0.006 | {Point(2, 0.025):F4}",
            $"Section 3.2: 5% and 95% points | 0.006, 0.994 | {Point(2, 0.05):F5}, {Point(2, 0.95):F5}",
            $"Section 3.2: 95% point, 3 and 4 categories | 0.90, 0.77 | {Point(3, 0.95):F4}, {Point(4, 0.95):F4}",
            $"Section 4.1: interval and its probability, 1 success in 2 | 0.240, 0.760, 0.632 | {OutOfTwo(1):F4}",
            $"the same, 2 successes in 2 | 0.515, 0.959, 0.582 | {OutOfTwo(2):F4}");
    }

    private static void WriteMiners(TextWriter output)
    {
        static Glm Model(Dispersion? dispersion) => Glm.FromFormula(
            "cbind(normal, mild, severe) ~ log(years)", SampleData.Read("pneumoconiosis"), Family.Multinomial(),
            new() { Dispersion = dispersion });

        static Belief BeliefAt(DatasetRow row)
        {
            double odds = Math.Exp(-10.5) * Math.Pow(row.Number("years"), 2.5), normal = 1 / (1 + 2 * odds);
            return Belief.MeanAndSize([normal, odds * normal, odds * normal], 3);
        }

        static double[] InterceptsFirst(double[] values) => [values[0], values[2], values[1], values[3]];

        GlmFit plain = Model(Dispersion.Deviance).Fit();
        GlmFit mode = Model(null).WithPrior(Prior.Conjugate(BeliefAt, PatternWeights.Fixed(0.5))).Fit();
        PaperTable.Write(output, "Table 4: pneumoconiosis", Header,
            $"MQLE | −8.936, −11.97, 2.165, 3.067 | {InterceptsFirst(Estimates(plain)):F3}",
            $"its errors | 1.052, 1.322, 0.3045, 0.3736 | {InterceptsFirst(Errors(plain)):S4}",
            $"subjective PME, ω = 1/2 | −8.972, −11.88, 2.174, 3.035 | {InterceptsFirst(Estimates(mode)):F3}",
            $"its errors | 1.031, 1.287, 0.2985, 0.3640 | {InterceptsFirst(Errors(mode)):S4}");
    }

    private static void WriteWeights(TextWriter output)
    {
        const double r = 3, c = 9;
        Dataset table = Table("3x9");
        table = table.With("cell", table.Rows.Select(row => $"cell {row.Index}"));

        // The paper counts parameters for each cell, and a multinomial has none for one of its categories.
        static FormattableString Row(string name, string formula, double printed, Glm model, double freeShare = 1)
        {
            double omega = model.ReferenceWeights().First(double.IsFinite);
            return $"{name} | {formula} = {printed:F4} | {omega * freeShare:F4} | {omega:F4}";
        }

        Glm LogLinear(string terms) => Glm.FromFormula("count ~ " + terms, table, Family.Poisson());
        PaperTable.Write(output, "Table 5: reference weights for a 3 × 9 table", "Model | Printed | Recomputed | ω",
            Row("Poisson, additive", "(r + c − 1)/rc", (r + c - 1) / (r * c), LogLinear("sample + category")),
            Row("Poisson, with interactions", "rc/rc", 1, LogLinear("sample * category")),
            Row("one multinomial of rc categories", "(rc − 1)/rc", 1 - 1 / (r * c), Multinomial("cell ~ 1", table),
                1 - 1 / (r * c)),
            Row("c multinomials of r categories", "r(c − 1)/rc", 1 - 1 / c, Multinomial("category ~ sample", table),
                1 - 1 / r));
    }

    private static void WriteContingencyTables(TextWriter output)
    {
        static Glm Saturated(string shape, Prior prior, double dispersion) =>
            Multinomial("category ~ sample", Table(shape), dispersion).WithPrior(prior);

        static IEnumerable<HypothesisTest> Tests(string shape, Prior prior, double dispersion = 1)
        {
            ModelComparison tests =
                Saturated(shape, prior, dispersion).Compare(Multinomial("category ~ 1", Table(shape), dispersion));
            return new[] { tests.Deviance, tests.Pearson, tests.Wald }.OfType<HypothesisTest>();
        }

        static IEnumerable<double> Statistics(string shape, Prior prior, double dispersion = 1) =>
            Tests(shape, prior, dispersion).Select(test => test.Statistic);

        static Prior Adding(double count) => Prior.WeightedReference(PatternWeights.Fixed(2 * count));

        // The paper scales each sample of 2.5 back to 2, which is a dispersion of 1.25.
        GlmFit odds = Saturated("2x2", Adding(0.25), dispersion: 1.25).Fit();
        PaperTable.Write(output, "Tables 6 to 8: contingency tables", Header,
            $"6 (2 × 2), no prior | 5.545, 4.000 | {Statistics("2x2", Prior.Flat):S4}",
            $"6, add 1/4 | 2.945, 2.556, 1.738 | {Statistics("2x2", Adding(0.25), dispersion: 1.25):S4}",
            $"6, log odds and log odds ratio | 2.197, 2.556 | {Estimates(odds)[0]:S4}, {-Estimates(odds)[1]:S4}",
            $"6, their errors | 2.357, 3.333 | {Errors(odds):S4}",
            $"6, reference prior | | {Statistics("2x2", Prior.Reference):S4}",
            $"7 (3 × 9), no prior, p-values | 0.119, 0.169 | {Tests("3x9", Prior.Flat).Select(test => test.PValue):S4}",
            $"7, add 4/9 | 8.792, 9.164, 7.316 | {Statistics("3x9", Adding(4.0 / 9)):S4}",
            $"7, reference prior | | {Statistics("3x9", Prior.Reference):S4}",
            $"8 (3 × 2), no prior | 9.362, 8.989, 6.840 | {Statistics("3x2", Prior.Flat):S4}",
            $"8, add 1/4 | 8.422, 8.186, 6.433 | {Statistics("3x2", Adding(0.25)):S4}",
            $"8, reference prior | | {Statistics("3x2", Prior.Reference):S4}");
    }

    private static void WriteIngots(TextWriter output)
    {
        Glm model = Glm.FromFormula("cbind(failed, not_failed) ~ age", SampleData.Read("ingots"), Family.Binomial());
        GlmFit plain = model.Fit(), mode = model.WithPrior(Prior.WeightedReference(PatternWeights.ByRowCount)).Fit();
        PaperTable.Write(output, "Table 9: Cox's ingots", Header,
            $"MQLE | −5.172, 0.0753 | {Estimates(plain):S4}",
            $"its errors | 0.692, 0.0212 | {Errors(plain):S3}",
            $"PME, ω = 1/2 | −5.099, 0.0744 | {Estimates(mode):S4}",
            $"its errors | 0.701, 0.0219 | {Errors(mode):S3}",
            $"ω for 55, 157, 159 and 16 trials | 0.378, 0.748, 0.751, 0.123 | {model.ReferenceWeights():F4}",
            $"PME with those | | {Estimates(model.WithPrior(Prior.Reference).Fit()):S4}");
    }

    /// <summary>The paper simulates 100 samples. They have few enough outcomes to sum over all.</summary>
    private static void WriteSamplingMoments(TextWriter output)
    {
        int[] trials = [5, 16, 16, 2];
        Dataset ingots = SampleData.Read("ingots").With("trials", trials);
        double[] risks = [.. ingots.Numbers("age").Select(age => 1 / (1 + Math.Exp(5 - 0.1 * age)))];
        IEnumerable<int[]> outcomes = trials.Aggregate<int, IEnumerable<int[]>>([[]], (starts, most) =>
            starts.SelectMany(start => Enumerable.Range(0, most + 1).Select(int[] (count) => [.. start, count])));

        (double[] Means, double[] Deviations) Moments(Prior prior)
        {
            var fits = (
                from failed in outcomes
                let rows = ingots.With("failed", failed)
                let model = Glm.FromFormula("cbind(failed, trials - failed) ~ age", rows, Family.Binomial())
                let fit = model.WithPrior(prior).Fit(new() { AllowLimitingFit = true })
                where fit.Status == FitStatus.Converged
                let chances = failed.Select((count, j) => Binomial.PMF(risks[j], trials[j], count))
                select (Chance: chances.Aggregate((a, b) => a * b), Estimates: Estimates(fit))).ToList();
            double Moment(int j, int power) =>
                fits.Sum(fit => fit.Chance * Math.Pow(fit.Estimates[j], power)) / fits.Sum(fit => fit.Chance);
            double Deviation(int j) => Math.Sqrt(Moment(j, 2) - Moment(j, 1) * Moment(j, 1));
            return ([Moment(0, 1), Moment(1, 1)], [Deviation(0), Deviation(1)]);
        }

        var (mode, plain) = (Moments(Prior.WeightedReference(PatternWeights.Fixed(0.5))), Moments(Prior.Flat));
        PaperTable.Write(output, "Table 10: the estimates over repeated samples", Header,
            $"PME, means | −4.619, 0.078 | {mode.Means:S4}",
            $"PME, standard deviations | 2.563, 0.089 | {mode.Deviations:S4}",
            $"MQLE, means | −12.44, 0.240 | {plain.Means:S4}",
            $"MQLE, standard deviations | 19.09, 0.506 | {plain.Deviations:S4}");
    }

    private static Dataset Table(string shape) =>
        SampleData.Read("table-" + shape).WithFactor("sample").WithFactor("category");

    private static Glm Multinomial(string formula, Dataset table, double dispersion = 1) => Glm.FromFormula(
        formula, table, Family.Multinomial(),
        new() { Weights = Weights.Frequency("count"), Dispersion = Dispersion.Fixed(dispersion) });

    private static double[] Estimates(GlmFit fit) => [.. fit.Coefficients.Select(each => each.Estimate)];

    private static double[] Errors(GlmFit fit) => [.. fit.Coefficients.Select(each => each.StandardError)];
}
