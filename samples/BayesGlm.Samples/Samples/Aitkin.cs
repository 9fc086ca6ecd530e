namespace BayesGlm.Samples;

internal sealed class Aitkin : ISample
{
    private static readonly BootstrapOptions Options = new() { Draws = 10_000, Seed = 1 };

    public string Name => "aitkin";

    public string Summary =>
        "Aitkin (2019): the Bayesian bootstrap of a mean and of slopes, backward elimination, and two levels.";

    public void Run(TextWriter output)
    {
        WriteIncomeAndVaso(output);
        WriteAbsence(output);
        WriteTwoLevels(output);
    }

    private static void WriteIncomeAndVaso(TextWriter output)
    {
        Glm income = Glm.FromFormula("income ~ 1", SampleData.Read("income"), Family.Normal());
        Glm two = Glm.FromFormula("y ~ log(volume) + log(rate)", SampleData.Read("vaso"), Family.Binomial());
        Glm common = Glm.FromFormula("y ~ log(volume * rate_alt)", SampleData.Read("vaso"), Family.Binomial());
        Marginal mean = income.Bootstrap(Options).Coefficients[0];
        Marginal difference = two.Bootstrap(Options).Derive(beta => beta["log(volume)"] - beta["log(rate)"]);
        Posterior ofCommon = common.Bootstrap(Options);

        static double[] Points(Marginal draws) => [draws.Quantile(0.025), draws.Median, draws.Quantile(0.975)];
        static IEnumerable<double> Estimates(Glm model) => model.Fit().Coefficients.Select(each => each.Estimate);
        PaperTable.Write(output, "Sections 3 and 5: income and vaso constriction", "Quantity | Printed | Recomputed",
            $"income: 95% interval of the mean | 60.6, 74.2 | {mean.Quantile(0.025):F2}, {mean.Quantile(0.975):F2}",
            $"income: sample variance | 500.87 | {income.Fit().Dispersion:F2}",
            $"vaso, two slopes: MLE | −2.88, 5.18, 4.56 | {Estimates(two):F3}",
            $"the difference of the slopes | covers 0 | {Points(difference):F2}",
            $"vaso, common slope: MLE | −3.05, 4.93 | {Estimates(common):F3}",
            $"its intercept | −9.94, −3.43, −1.07 | {Points(ofCommon.Coefficients[0]):F2}",
            $"its slope | 2.84, 5.46, 13.92 | {Points(ofCommon.Coefficients[1]):F2}");
    }

    private static void WriteAbsence(TextWriter output)
    {
        // These baselines give the paper's columns.
        Dataset quine = SampleData.Read("quine").WithReference("sex", "M").WithReference("lrn", "SL");
        Glm start = Glm.FromFormula("days ~ eth * sex * lrn + (eth + sex + lrn) * age", quine, Family.Poisson());
        Posterior last = start.EliminateBackward(new() { Bootstrap = Options }).Posterior;
        Dictionary<string, string> printed = new()
        {
            ["(Intercept)"] = "1 | 2.17 (0.17)",
            ["ethN"] = "C | 1.01 (0.34)",
            ["sexF"] = "S | 0.78 (0.22)",
            ["ageF2"] = "A3 | 1.29 (0.21)",
            ["ageF3"] = "A4 | 1.17 (0.21)",
            ["ethN:sexF"] = "CS | −1.20 (0.30)",
            ["ethN:lrnAL"] = "CL | −1.13 (0.32)",
            ["ethN:ageF1"] = "CA2 | −0.99 (0.29)",
            ["ethN:ageF2"] = "CA3 | −1.25 (0.33)",
            ["sexF:ageF2"] = "SA3 | −0.85 (0.32)",
            ["sexF:ageF3"] = "SA4 | −1.53 (0.32)",
            ["ethN:sexF:lrnAL"] = "CSL | 1.35 (0.35)",
        };
        PaperTable.Write(
            output,
            "Table 3: absence from school",
            "Coefficient | In the paper | Printed mean (SD) | Recomputed",
            last.Coefficients.Where(kept => kept.StandardDeviation > 0).Select(FormattableString (kept) =>
                $@"{kept.Name} | {printed.GetValueOrDefault(kept.Name, "|")}
                    | {kept.Mean:F3} ({kept.StandardDeviation:F3})"));

        string[] cells = ["F2 SL A F", "F2 SL N F", "F2 AL A F", "F2 AL N M", "F2 AL N F", "F3 AL A F", "F3 AL N F"];
        Dataset rows = Dataset.FromRecords(cells.Select(cell => cell.Split(' '))
            .Select(levels => new { age = levels[0], lrn = levels[1], eth = levels[2], sex = levels[3] }));
        IReadOnlyList<Marginal> days = last.Predict(rows);
        double[] medians = [13.6, 10.7, 13.6, 25.0, 10.7, 6.1, 5.4];
        PaperTable.Write(
            output,
            "Section 6: the cell medians that leave out terms",
            "age, lrn, eth, sex | Printed | Recomputed",
            cells.Select(FormattableString (cell, i) => $"{cell} | {medians[i]:F1} | {days[i].Median:F1}"));
    }

    private static void WriteTwoLevels(TextWriter output)
    {
        Glm scores = Glm.FromFormula("api00 ~ 1", SampleData.Read("api-clustered"), Family.Normal(),
            new() { Clusters = "district" });
        Glm sleep = Glm.FromFormula("Reaction ~ Days + (1 | Subject)", SampleData.Read("sleepstudy"), Family.Normal());
        GlmFit fit = sleep.Fit();

        FormattableString Row(ClusterScheme scheme)
        {
            BootstrapOptions options = new() { Draws = 2_000, Seed = 1, ClusterScheme = scheme };
            Posterior draws = sleep.Bootstrap(options);
            return $@"{scheme} | {scores.Bootstrap(options).Coefficients[0].StandardDeviation:F1}
                | {draws.Coefficients.Select(each => each.StandardDeviation):F2}
                | {draws.Groups["Subject"].StandardDeviations[0].Median:F1}";
        }

        PaperTable.Write(output, "Section 8: two levels",
            "Method | Scores: error of the mean | Sleep: errors of the intercept and slope | SD between subjects",
            $@"Fit | {scores.Fit().Coefficients[0].StandardError:F1}
                | {fit.Coefficients.Select(each => each.StandardError):F2}
                | {fit.Groups["Subject"].StandardDeviations[0]:F1}",
            Row(ClusterScheme.Whole),
            Row(ClusterScheme.Within),
            Row(ClusterScheme.TwoStage));
    }
}
