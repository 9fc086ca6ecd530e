namespace BayesGlm.Samples;

internal sealed class Aitkin : ISample
{
    public string Name => "aitkin";

    public string Summary => "The Bayesian bootstrap: a skewed posterior, a difference of slopes, and backward elimination.";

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
    }
}
