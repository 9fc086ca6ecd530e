namespace BayesGlm.Samples;

internal sealed class Annis : ISample
{
    public string Name => "annis";

    public string Summary => "Annis (2007): a dose-response curve under beliefs at chosen doses, two of them far from the data.";

    public void Run(TextWriter output)
    {
        Dataset beetles = SampleData.Read("beetles");
        Glm model = Glm.FromFormula("cbind(killed, insects - killed) ~ dose", beetles, Family.Binomial(Link.CLogLog));

        Dataset points = Dataset.Empty
            .With("dose", [0, .. beetles.Numbers("dose"), 3])
            .With("mean", [0, .. Enumerable.Range(0, 8).Select(i => (i + 0.5) / 8), 1])
            .With("size", [20, 4, 4, 4, 4, 4, 4, 4, 4, 10]);
        GlmFit fit = model.WithPrior(Prior.AtPoints(points, p => Belief.MeanAndSize(p.Number("mean"), p.Number("size")))).Fit();
        output.WriteLine(fit);

        foreach ((DatasetRow row, double chance) in beetles.Rows.Zip(fit.Predict(beetles)))
        {
            output.WriteLine($"Dose {row.Number("dose"):F4}: {row.Number("killed"),2} killed, {chance * row.Number("insects"),5:F2} fitted");
        }
    }
}
