namespace BayesGlm.Samples;

internal sealed class Aitkin : ISample
{
    public string Name => "aitkin";

    public string Summary => "The Bayesian bootstrap: a skewed posterior, a difference of slopes, backward elimination, and two levels.";

    public void Run(TextWriter output)
    {
        var run = new BootstrapOptions { Draws = 10_000, Seed = 1 };

        Posterior vaso = Glm.FromFormula("y ~ log(volume) + log(rate)", SampleData.Read("vaso"), Family.Binomial()).Bootstrap(run);
        output.WriteLine(vaso);
        output.WriteLine(vaso.Derive("difference of the slopes", beta => beta["log(volume)"] - beta["log(rate)"]));
        output.WriteLine();

        // These baselines give the columns of the paper's Table 3.
        Dataset quine = SampleData.Read("quine").WithReference("sex", "M").WithReference("lrn", "SL");
        Glm absence = Glm.FromFormula("days ~ eth * sex * lrn + (eth + sex + lrn) * age", quine, Family.Poisson());
        output.WriteLine(absence.EliminateBackward(new() { Bootstrap = run }));
        output.WriteLine();

        // Section 8: whole subjects answer for the population, and weights within them for these subjects alone.
        Glm sleep = Glm.FromFormula("Reaction ~ Days + (1 | Subject)", SampleData.Read("sleepstudy"), Family.Normal());
        foreach (ClusterScheme scheme in Enum.GetValues<ClusterScheme>())
        {
            output.WriteLine(sleep.Bootstrap(new() { Draws = 2_000, Seed = 1, ClusterScheme = scheme }));
            output.WriteLine();
        }
    }
}
