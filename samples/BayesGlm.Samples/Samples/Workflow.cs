namespace BayesGlm.Samples;

internal sealed class Workflow : ISample
{
    public string Name => "workflow";

    public string Summary => "A hierarchical analysis of disease in herds, from the prior to a comparison of models.";

    public void Run(TextWriter output)
    {
        Dataset herds = SampleData.Read("cbpp");
        Glm Model(string terms, Prior prior) =>
            Glm.FromFormula($"cbind(incidence, size - incidence) ~ {terms}", herds, Family.Binomial()).WithPrior(prior);
        Glm model = Model("factor(period) + (1 | herd)", Prior.WeaklyInformative.ForGroupSpread("herd", Spread.HalfNormal(1)));

        Posterior before = model.SamplePrior(new() { Seed = 1 });
        output.WriteLine($"Before the data, the average risk lies in {before.PredictAverage(herds).Interval(0.9):F2}.");
        output.WriteLine();

        Posterior draws = model.Sample(new() { Seed = 1 });
        output.WriteLine(draws);
        output.WriteLine();

        Glm pooled = Model("factor(period)", Prior.WeaklyInformative);
        Posterior pooledDraws = pooled.Sample(new() { Seed = 1 });
        static double Largest(IReadOnlyList<double> cases) => cases.Max();
        output.WriteLine(draws.Check(herds, Largest, new() { Name = "largest outbreak, by herd" }));
        output.WriteLine(pooledDraws.Check(herds, Largest, new() { Name = "largest outbreak, pooled" }));
        output.WriteLine();

        output.WriteLine(model.PowerScale(draws));
        output.WriteLine();

        output.WriteLine(LeaveOneOutScore.Rank(("by herd", model.LeaveOneOut(draws)), ("pooled", pooled.LeaveOneOut(pooledDraws))));
        output.WriteLine();

        Dataset next = Dataset.Empty.With("herd", ["a new herd"]).With("period", [1]).With("size", [20]);
        Marginal cases = draws.PredictResponse(next, new() { Trials = "size" })[0];
        output.WriteLine($"Cases among 20 cattle of a new herd, in the first period: {cases.Interval(0.9):F0}.");
    }
}
