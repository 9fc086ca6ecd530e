namespace BayesGlm.Samples;

internal sealed class DoseResponse : ISample
{
    public string Name => "dose-response";

    public string Summary => "A small bioassay whose data are separated: an expert's prior, and an interval for the LD50.";

    public void Run(TextWriter output)
    {
        Dataset assay = SampleData.Read("bioassay");
        Glm model = Glm.FromFormula("cbind(died, animals - died) ~ log(dose)", assay, Family.Binomial());
        try
        {
            model.Fit();
        }
        catch (SeparationException separation)
        {
            output.WriteLine($"Without a prior: {separation.Message}{Environment.NewLine}");
        }

        // A toxicologist can say what share will die at two doses more easily than what a slope is. These beliefs are made up.
        Dataset beliefs = Dataset.Empty.With("dose", [15, 100]).With("least", [0.01, 0.6]).With("most", [0.3, 0.99]);
        Prior expert = Prior.AtPoints(beliefs, at => Belief.Between(at.Number("least"), at.Number("most"), probability: 0.9));

        Posterior draws = model.WithPrior(expert).Sample(new() { Draws = 20_000, Seed = 1 });
        output.WriteLine(draws);
        output.WriteLine();

        // A slope near 0 puts the LD50 anywhere, so it has no mean worth quoting. Its quantiles are sound.
        Marginal ld50 = Ld50(draws);
        output.WriteLine(FormattableString.Invariant(
            $"LD50: median {ld50.Median:F1}, 95% interval {ld50.Interval(0.95):F1}; the chance that it is below 50 is {ld50.ProbabilityBelow(50):F2}"));

        Marginal neutral = Ld50(model.WithPrior(Prior.Jeffreys).Sample(new() { Draws = 20_000, Seed = 1 }));
        output.WriteLine(FormattableString.Invariant($"Under Jeffreys's prior instead: median {neutral.Median:F1}, 95% interval {neutral.Interval(0.95):F1}"));

        ScottPlot.Plot curve = draws.PlotCurve(assay, "dose", new() { LogScale = true });
        curve.XLabel("Dose (mg/kg)");
        curve.YLabel("Proportion that died");
        SamplePlots.Save(curve, "dose-response", output);
        SamplePlots.Save(ld50.PlotDensity(), "ld50", output);

        Posterior before = model.WithPrior(expert).SamplePrior(new() { Draws = 20_000, Seed = 1 });
        SamplePlots.Save(before.PlotCurve(assay, "dose", new() { LogScale = true }), "prior-curves", output, 400);
        MarginalPlotOptions beside = new() { Prior = before.Coefficients["log(dose)"], Fit = model.WithPrior(expert).Fit().Coefficients["log(dose)"] };
        SamplePlots.Save(draws.Coefficients["log(dose)"].PlotDensity(beside), "prior-posterior", output, 440);
    }

    private static Marginal Ld50(Posterior draws) => draws.Derive("LD50", beta => Math.Exp(-beta["(Intercept)"] / beta["log(dose)"]));
}
