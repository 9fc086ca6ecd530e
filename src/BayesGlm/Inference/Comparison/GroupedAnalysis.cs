using BayesGlm.Formulas;

namespace BayesGlm.Inference.Comparison;

/// <summary>Fits a model with group effects without each of its terms, and tabulates the tests.</summary>
internal static class GroupedAnalysis
{
    /// <summary>Every model has all the group terms.</summary>
    public static DevianceTable Sequential(GroupedModel full)
    {
        IReadOnlyList<EncodedTerm> terms = full.Fit.Model.Encoding.Terms;
        Submodel[] path = [.. terms.Select(Before), new(full.Whole)];
        Step[] steps = [.. terms.Select((term, t) => new Step(term.Name, path[t], path[t + 1], Shown: path[t + 1]))];
        return Table(full, "(group terms only)", path[0], steps);

        Submodel Before(EncodedTerm term, int t) =>
            WithoutTerms(full, terms.Skip(t), $"the terms before {Quoted.Text(term.Name)}");
    }

    public static DevianceTable DropOne(GroupedModel full)
    {
        IReadOnlyList<EncodedTerm> terms = full.Fit.Model.Encoding.Terms;
        var whole = new Submodel(full.Whole);
        Step[] steps =
        [
            .. from term in terms
               where !terms.Any(term.IsMarginalTo)
               select Drop(term.Name, WithoutTerms(full, [term], Without(term.Name))),
            .. from step in GroupReductions.Of(full.Whole.Likelihood, full.Execution)
               select Drop(step.Name, WithGroups(full, step.Reduced, Without(step.Name))),
        ];
        return Table(full, "(all terms)", whole, steps);

        Step Drop(string name, Submodel without) => new(name, without, whole, Shown: without);

        static string Without(string name) => $"the model without {Quoted.Text(name)}";
    }

    private static Submodel WithoutTerms(GroupedModel full, IEnumerable<EncodedTerm> dropped, string name)
    {
        (Restriction restriction, int freed) = Restriction.WithoutTerms(full.Plain, dropped, full.Execution);
        int lacking = restriction.Count(full.Plain);
        return new(lacking == 0 ? full.Whole : full.Solve(restriction, full.Whole.Likelihood, name), lacking, freed);
    }

    private static Submodel WithGroups(GroupedModel full, Likelihood reduced, string name)
    {
        (_, int lacking, int boundaries) = GroupNesting.Find(full.Whole.Likelihood, reduced, full.Execution);
        return new(full.Solve(Restriction.None, reduced, name), lacking, Freed: lacking, boundaries);
    }

    private static DevianceTable Table(GroupedModel full, string startName, Submodel start, Step[] steps)
    {
        // No test is made until every model is as high as it will get.
        Array.ForEach(steps, step => step.Larger.Fit.RiseTo(step.Smaller.Fit));
        TermTest[] tests = Array.ConvertAll(steps, step => Test(full, step));
        var table = new TextTable("", "Df", "Statistic", "Resid. Df", "-2 log L", "Distribution", "p");
        table.Add([startName, "", "", .. DevianceAnalysis.Residual(Freedom(full, start), full.Deviance(start.Fit))]);
        foreach (TermTest term in tests)
        {
            string[] test = term.Test is null ? [] : [term.Test.Distribution, FitSummary.PValue(term.Test.PValue)];
            table.Add([.. DevianceAnalysis.Cells(term), .. test]);
        }

        bool isAtLimit = full.Whole.IsAtLimit || steps.Any(step => step.Smaller.Fit.IsAtLimit);
        string[] lines = [table.ToString(), .. full.Notes(tests.Select(term => term.Test))];
        return new(tests, isAtLimit, lines, full.Warnings(isAtLimit));
    }

    private static TermTest Test(GroupedModel full, Step step)
    {
        (string name, Submodel smaller, Submodel larger, Submodel shown) = step;
        int lacking = smaller.Lacking - larger.Lacking;
        HypothesisTest? test = lacking == 0 ? null : larger.Fit.Test(smaller.Fit, lacking, smaller.Boundaries);
        return new(name, test?.Statistic ?? 0, full.Deviance(shown.Fit), Freedom(full, shown), test);
    }

    private static double Freedom(GroupedModel full, Submodel model) => full.Fit.ResidualDegreesOfFreedom + model.Freed;

    /// <summary>The two fits that differ by a term, and the one whose likelihood its line shows.</summary>
    private sealed record Step(string Name, Submodel Smaller, Submodel Larger, Submodel Shown);

    /// <summary>A fit, with the parameters that it lacks and the degrees of freedom that it gains by that.</summary>
    private sealed record Submodel(GroupedSubmodel Fit, int Lacking = 0, int Freed = 0, int Boundaries = 0);
}
