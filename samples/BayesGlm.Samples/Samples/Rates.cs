namespace BayesGlm.Samples;

internal sealed class Rates : ISample
{
    public string Name => "rates";

    public string Summary => "Poisson rates with an exposure, and predictions for rows made in code.";

    public void Run(TextWriter output)
    {
        Dataset doctors = SampleData.Read("british-doctors");
        GlmFit fit = Glm.FromFormula("deaths ~ smoker + poly(age, 2)", doctors, Family.Poisson(), new() { Exposure = "person_years" }).Fit();
        output.WriteLine(fit);

        Dataset atSixty = Dataset.Empty.With("smoker", [0, 1]).With("age", [60, 60]).With("person_years", [1000, 1000]);
        double[] deaths = fit.Predict(atSixty);
        output.WriteLine($"Deaths in 1,000 years at age 60: {deaths[0]:F1} for non-smokers, {deaths[1]:F1} for smokers.");
    }
}
