namespace BayesGlm.Samples;

internal sealed class Annis : ISample
{
    public string Name => "annis";

    public string Summary =>
        "Annis (2007): a dose-response curve under beliefs at chosen doses, two of them far from the data.";

    public void Run(TextWriter output)
    {
        Dataset beetles = SampleData.Read("beetles");
        double[] doses = beetles.Numbers("dose");
        Glm model = Glm.FromFormula("cbind(killed, insects - killed) ~ dose", beetles, Family.Binomial(Link.CLogLog));

        // No beetle dies at dose 0, and all die at dose 3.
        Glm Believing(IEnumerable<double> means, double size) => model.WithPrior(Prior.AtPoints(
            Dataset.Empty
                .With("dose", [0, .. doses, 3])
                .With("mean", [0, .. means, 1])
                .With("size", [20, .. doses.Select(_ => size), 10]),
            point => Belief.MeanAndSize(point.Number("mean"), point.Number("size"))));
        double[] Killed(Glm each) =>
            [.. each.Fit().Predict(beetles).Zip(beetles.Numbers("insects"), (chance, insects) => chance * insects)];

        double[] plain = Killed(model);
        double[] linear = Killed(Believing(doses.Select((_, i) => (i + 0.5) / 8), size: 4));
        double[] flat = Killed(Believing(doses.Select(_ => 0.5), size: 1.75));

        double[] printedPlain = [5.59, 11.28, 20.95, 30.37, 47.78, 54.14, 61.11, 59.95];
        double[] printedLinear = [5.93, 11.56, 20.87, 29.68, 46.41, 52.99, 60.60, 59.87];
        double[] printedFlat = [6.74, 12.58, 21.83, 30.07, 46.09, 52.34, 60.15, 59.76];
        PaperTable.Write(
            output,
            "Table 2: fitted numbers of beetles killed",
            "Dose | No prior: printed | recomputed | Linear prior: printed | recomputed "
                + "| Flat prior: printed | recomputed",
            doses.Select(FormattableString (dose, i) => $@"{dose:F4} | {printedPlain[i]:F2} | {plain[i]:F3}
                | {printedLinear[i]:F2} | {linear[i]:F3} | {printedFlat[i]:F2} | {flat[i]:F3}"));
    }
}
