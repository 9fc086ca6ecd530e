namespace BayesGlm.Samples;

internal sealed class DemirhanHamurkaroglu : ISample
{
    public string Name => "demirhan-hamurkaroglu";

    public string Summary => "Shrinkage priors for a log-linear model of skin cancer, on the normal approximation.";

    public void Run(TextWriter output)
    {
        Dataset table = SampleData.Read("skin-cancer").WithLevels("site", "lips", "eyelids", "ears", "other").WithReference("sex", "male");
        GlmFit fit = Glm.FromFormula("count ~ site * sex + type", table, Family.Poisson(), new() { Contrasts = Contrasts.Sum }).Fit();
        NormalApproximation effects = NormalApproximation.FromFit(fit).Without("(Intercept)");
        double mean = effects.Estimates.Average();
        double[] taus = [0.0001, 0.01, 0.5];

        output.WriteLine(effects.Sensitivity(taus.Select(tau => ScalePrior.OneScale(tau).WithMean(mean))));
        output.WriteLine(effects.Fit(ScalePrior.OneScale().WithMean(mean)));
        output.WriteLine(effects.Sample(ScalePrior.ScalePerCoefficient().WithMean(mean), new() { Seed = 1 }));
    }
}
