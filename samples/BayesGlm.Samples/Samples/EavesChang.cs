namespace BayesGlm.Samples;

internal sealed class EavesChang : ISample
{
    public string Name => "eaves-chang";

    public string Summary => "Eaves and Chang (1992): an elicited prior beside the reference one, the reference weights, and a test in a sparse table.";

    public void Run(TextWriter output)
    {
        Belief belief = Belief.Between(0.005, 0.2, probability: 0.9);
        output.WriteLine($"A chance of failure {belief}: {belief.For(Family.Binomial())}");

        Glm ingots = Glm.FromFormula("cbind(failed, not_failed) ~ age", SampleData.Read("ingots"), Family.Binomial());
        output.WriteLine(ingots.Sensitivity([null, Prior.Reference, Prior.Conjugate(belief), Prior.Jeffreys]));
        output.WriteLine($"Reference weights of the four ages: {string.Join(", ", ingots.ReferenceWeights().Select(omega => $"{omega:F3}"))}");

        Dataset table = SampleData.Read("table-3x9").WithFactor("sample").WithFactor("category");
        Glm independent = Glm.FromFormula("count ~ sample + category", table, Family.Poisson());
        Glm associated = Glm.FromFormula("count ~ sample * category", table, Family.Poisson());
        output.WriteLine(associated.WithPrior(Prior.Reference).Compare(independent));
        WriteTable5(output, table, r: 3, c: 9);
    }

    /// <summary>The paper counts parameters for each cell, and a multinomial has none for one of its categories.</summary>
    private static void WriteTable5(TextWriter output, Dataset table, double r, double c)
    {
        table = table.With("cell", table.Rows.Select(row => $"cell {row.Index}"));
        var counted = new ModelOptions { Weights = Weights.Frequency("count") };
        (string Name, double Printed, Glm Model, double FreeShare)[] rows =
        [
            ("Poisson, additive", (r + c - 1) / (r * c), Glm.FromFormula("count ~ sample + category", table, Family.Poisson()), 1),
            ("Poisson, with interactions", 1, Glm.FromFormula("count ~ sample * category", table, Family.Poisson()), 1),
            ("One multinomial of all cells", (r * c - 1) / (r * c), Glm.FromFormula("cell ~ 1", table, Family.Multinomial(), counted), 1 - 1 / (r * c)),
            ("A multinomial in each column", r * (c - 1) / (r * c), Glm.FromFormula("category ~ sample", table, Family.Multinomial(), counted), 1 - 1 / r),
        ];

        output.WriteLine();
        output.WriteLine($"{$"Table 5, for a {r} x {c} table",-30}{"Printed",9}{"Per cell",10}{"Omega",8}");
        foreach ((string name, double printed, Glm model, double freeShare) in rows)
        {
            double omega = model.ReferenceWeights().First(double.IsFinite);
            output.WriteLine($"{name,-30}{printed,9:F4}{omega * freeShare,10:F4}{omega,8:F4}");
        }

        output.WriteLine("The paper's last row has r and c exchanged.");
    }
}
