namespace BayesGlm.Samples;

internal sealed class Distributions : ISample
{
    public string Name => "distributions";

    public string Summary => "Ordered grades of a lung disease, and days of absence whose zeros have a model of their own.";

    public void Run(TextWriter output)
    {
        GlmFit grades = Glm.FromFormula("cbind(normal, mild, severe) ~ log(years)", SampleData.Read("pneumoconiosis"), Family.Ordinal()).Fit();
        Prediction severe = grades.PredictMean(Dataset.Empty.With("years", [40]), "severe")[0];
        output.WriteLine(grades);
        output.WriteLine($"Chance of severe disease after 40 years: {severe.Estimate:F2} {severe.Interval():F2}");
        output.WriteLine();

        Dataset pupils = SampleData.Read("quine");
        Glm Absence(Family counts) => Glm.FromFormula("days ~ eth + age", pupils, Family.Hurdle(counts, "~ eth"));
        Glm model = Absence(Family.NegativeBinomial());
        GlmFit fit = model.Fit();
        output.WriteLine(fit);
        output.WriteLine($"Change in the chance of no absence: {fit.MarginalEffects(pupils, "eth", "zero")[0]}");
        output.WriteLine($"Change in the mean: {fit.MarginalEffects(pupils, "eth")[0]}");
        output.WriteLine($"Against Poisson counts: {model.Compare(Absence(Family.Poisson())).Deviance}");
    }
}
