using BayesGlm.Fitting;
using BayesGlm.Fitting.Search;
using BayesGlm.Formulas;

namespace BayesGlm.Inference.Comparison;

/// <summary>Fits a model without each of its terms, and tabulates the tests.</summary>
internal static class DevianceAnalysis
{
    public static DevianceTable Sequential(FullModel full)
    {
        IReadOnlyList<EncodedTerm> terms = full.Mode.Likelihood.Model.Encoding.Terms;
        Submodel[] path = [.. terms.Select(Before), Submodel.Whole(full)];
        Step[] steps = [.. terms.Select((term, t) => new Step(term.Name, path[t], path[t + 1], Shown: path[t + 1]))];
        return Table(full, "(no terms)", path[0], steps);

        Submodel Before(EncodedTerm term, int t) =>
            Submodel.Of(full, terms.Skip(t), $"the terms before {Quoted.Text(term.Name)}");
    }

    public static DevianceTable DropOne(FullModel full)
    {
        IReadOnlyList<EncodedTerm> terms = full.Mode.Likelihood.Model.Encoding.Terms;
        var whole = Submodel.Whole(full);
        Step[] steps = [.. terms.Where(term => !terms.Any(term.IsMarginalTo)).Select(Drop)];
        return Table(full, "(all terms)", whole, steps);

        Step Drop(EncodedTerm term)
        {
            var without = Submodel.Of(full, [term], $"the model without {Quoted.Text(term.Name)}");
            return new(term.Name, without, whole, Shown: without);
        }
    }

    /// <summary>The cells of a residual deviance and its degrees of freedom.</summary>
    public static string[] Residual(double degreesOfFreedom, double deviance) =>
        [TextTable.Number(degreesOfFreedom, 10), TextTable.Number(deviance, 7)];

    /// <summary>The cells of a term's line that come before its test.</summary>
    public static string[] Cells(TermTest term) =>
    [
        term.Name,
        TextTable.Number(term.DegreesOfFreedom),
        TextTable.Number(term.Deviance, 7),
        .. Residual(term.ResidualDegreesOfFreedom, term.ResidualDeviance),
    ];

    private static DevianceTable Table(FullModel full, string startName, Submodel start, Step[] steps)
    {
        TermTest[] tests = Array.ConvertAll(steps, step => Test(full, step));
        bool isAtLimit = steps.Any(step => step.Smaller.Solution.IsAtLimit) || full.Mode.Solution.IsAtLimit;
        string statistic = full.DenominatorDegreesOfFreedom is null ? "Chi-square" : "F";
        var table = new TextTable("", "Df", "Deviance", "Resid. Df", "Resid. Dev", statistic, "p");
        table.Add([startName, "", "", .. Residual(start.ResidualDegreesOfFreedom, start.Solution.Deviance)]);
        foreach (TermTest term in tests)
        {
            string[] test = term.Test is null
                ? []
                : [TextTable.Number(term.Test.Statistic), FitSummary.PValue(term.Test.PValue)];
            table.Add([.. Cells(term), .. test]);
        }

        return new(tests, isAtLimit, [table.ToString(), .. full.Notes()], full.Warnings(isAtLimit));
    }

    private static TermTest Test(FullModel full, Step step)
    {
        int count = step.Smaller.Lacking - step.Larger.Lacking;
        double loss = count == 0 ? 0 : full.Loss(step.Larger.Solution, step.Smaller.Solution);
        HypothesisTest? test = count == 0 ? null : full.Test(loss, count);
        return new(step.Name, loss, step.Shown.Solution.Deviance, step.Shown.ResidualDegreesOfFreedom, test);
    }

    /// <summary>The two fits that differ by a term, and the one whose residual deviance its line shows.</summary>
    private sealed record Step(string Name, Submodel Smaller, Submodel Larger, Submodel Shown);

    /// <summary>The fit without some terms, and how many coefficients it lacks.</summary>
    private sealed record Submodel(Solution Solution, int Lacking, double ResidualDegreesOfFreedom)
    {
        public static Submodel Whole(FullModel full) => new(full.Mode.Solution, 0, full.Mode.ResidualDegreesOfFreedom);

        public static Submodel Of(FullModel full, IEnumerable<EncodedTerm> dropped, string name)
        {
            Mode mode = full.Mode;
            (Restriction restriction, int freed) = Restriction.WithoutTerms(mode, dropped, full.Execution);
            return new(full.Solve(restriction, name), restriction.Count(mode), mode.ResidualDegreesOfFreedom + freed);
        }
    }
}
