namespace BayesGlm.Samples;

internal sealed class Lasso : ISample
{
    public string Name => "lasso";

    public string Summary => "Which effects and interactions predict days absent from school, by a cross-validated lasso.";

    public void Run(TextWriter output)
    {
        Glm model = Glm.FromFormula("days ~ (eth + sex + age + lrn)^3", SampleData.Read("quine"), Family.QuasiPoisson());
        PenaltyPath path = model.FitPath(new() { Seed = 1 });
        output.WriteLine(path);
        output.WriteLine();
        output.WriteLine(path.Best);
        SamplePlots.Save(path.PlotPath(), "lasso-path", output);
        SamplePlots.Save(path.PlotCrossValidation(), "lasso-validation", output);
    }
}
