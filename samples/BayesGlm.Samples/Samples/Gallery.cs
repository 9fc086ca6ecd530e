namespace BayesGlm.Samples;

internal sealed class Gallery : ISample
{
    public string Name => "gallery";

    public string Summary => "Draws the pictures of the manual.";

    public void Run(TextWriter output)
    {
        Dataset miners = SampleData.Read("pneumoconiosis");
        GlmFit disease = Glm.FromFormula("cbind(normal, mild, severe) ~ log(years)", miners, Family.Multinomial()).Fit();
        SamplePlots.Save(disease.PlotCurve(miners, "years"), "categories", output);

        Dataset patients = SampleData.Read("leukaemia");
        Posterior survival = Glm.FromFormula("weeks ~ log(wbc) + ag", patients, Family.Gamma(Link.Log)).Sample(new() { Seed = 1 });
        SamplePlots.Save(survival.Derive("Ratio of mean survival, AG present to absent", beta => Math.Exp(beta["agpresent"])).PlotDensity(), "density", output, 400);
        SamplePlots.Save(survival.Coefficients.Concat(survival.OtherParameters).PlotPairs(), "pairs", output);

        Glm reactions = Glm.FromFormula("Reaction ~ Days + (Days | Subject)", SampleData.Read("sleepstudy"), Family.Normal());
        SamplePlots.Save(reactions.Fit().Groups["Subject"].PlotEffects(new() { Name = "Days" }), "effects", output);

        Dataset pupils = SampleData.Read("quine");
        Glm absence = Glm.FromFormula("days ~ eth + sex + age + lrn", pupils, Family.NegativeBinomial());
        SamplePlots.Save(absence.Fit().PlotNormalQuantiles(pupils), "normal-quantiles", output, 400);
        SamplePlots.Save(absence.Sensitivity([null, Prior.Normal(0, 0.5), Prior.Normal(0, 0.1)]).PlotCoefficients(), "sensitivity", output);

        Posterior poisson = Glm.FromFormula("days ~ eth + sex + age + lrn", pupils, Family.Poisson()).Sample(new() { Seed = 1 });
        SamplePlots.Save(poisson.PlotReplicates(pupils), "replicates", output, 440);
        PredictiveCheck zeros = absence.Sample(new() { Seed = 1 }).Check(pupils, y => y.Count(days => days == 0), new() { Name = "Pupils never absent" });
        SamplePlots.Save(zeros.PlotStatistic(), "statistic", output, 400);

        Glm deaths = Glm.FromFormula("cbind(dead, litter_size - dead) ~ hb", SampleData.Read("low-iron-rats"), Family.Binomial());
        SamplePlots.Save(deaths.FitEmpiricalBayes().Rows.PlotShrinkage(), "shrinkage", output, 600);

        using var policies = new PolicyDatabase();
        GlmFit Rates(string formula) => Glm.FromFormula(formula, policies.Read(year: 2), Family.Poisson(), new() { Exposure = "years" }).Fit();
        SamplePlots.Save(Rates("claims ~ s(age) + log(power)").Smooths["s(age)"].PlotSmooth(), "smooth", output);
        SamplePlots.Save(Rates("claims ~ te(age, power)").Smooths["te(age,power)"].PlotSmooth(), "surface", output);
    }
}
