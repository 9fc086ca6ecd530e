using BayesGlm.Fitting;
using BayesGlm.Fitting.Search;
using BayesGlm.Formulas;
using BayesGlm.Inference;
using BayesGlm.Inference.Comparison;
using BayesGlm.Rank;

namespace BayesGlm;

/// <summary>An analysis of deviance: a likelihood-ratio test for each term of a model.</summary>
public sealed class DevianceTable
{
    private readonly string[] firstLine, notes;
    private readonly bool isF;

    private DevianceTable(FullModel full, string startName, Submodel start, Step[] steps)
    {
        TermTest[] tests = Array.ConvertAll(steps, step => Test(full, step));
        Terms = new(Array.ConvertAll(steps, step => step.Name), tests, "tested term");
        IsAtLimit = steps.Any(step => step.Smaller.Solution.Status != FitStatus.Converged)
            || full.Mode.Solution.Status != FitStatus.Converged;
        firstLine = [startName, "", "", .. Residual(start.ResidualDegreesOfFreedom, start.Solution.Deviance)];
        notes = [.. full.Notes()];
        Warnings = Array.AsReadOnly(full.Warnings(IsAtLimit));
        isF = full.DenominatorDegreesOfFreedom is not null;
    }

    /// <summary>The tests, by term and by position.</summary>
    public NamedList<TermTest> Terms { get; }

    /// <summary>
    /// Whether a fit is separated, as with empty cells, or on the boundary. The degrees of freedom are not reduced for
    /// that.
    /// </summary>
    public bool IsAtLimit { get; }

    /// <summary>Ways in which this result may mislead, in plain words. The summary prints them too.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The table, laid out as R's.</summary>
    public override string ToString()
    {
        var table = new TextTable("", "Df", "Deviance", "Resid. Df", "Resid. Dev", isF ? "F" : "Chi-square", "p");
        table.Add(firstLine);
        foreach (TermTest term in Terms)
        {
            string[] test = term.Test is null
                ? []
                : [TextTable.Number(term.Test.Statistic), FitSummary.PValue(term.Test.PValue)];
            string[] change = [TextTable.Number(term.DegreesOfFreedom), TextTable.Number(term.Deviance, 7)];
            string[] residual = Residual(term.ResidualDegreesOfFreedom, term.ResidualDeviance);
            table.Add([term.Name, .. change, .. residual, .. test]);
        }

        return string.Join(Environment.NewLine, [table.ToString(), .. notes, .. TextTable.Warnings(Warnings)]);
    }

    internal static DevianceTable Sequential(FullModel full)
    {
        IReadOnlyList<EncodedTerm> terms = full.Mode.Likelihood.Model.Encoding.Terms;
        Submodel[] path = [.. terms.Select(Before), Submodel.Whole(full)];
        Step[] steps = [.. terms.Select((term, t) => new Step(term.Name, path[t], path[t + 1], Shown: path[t + 1]))];
        return new(full, "(no terms)", path[0], steps);

        Submodel Before(EncodedTerm term, int t) =>
            Submodel.Of(full, terms.Skip(t), $"the terms before {Quoted.Text(term.Name)}");
    }

    internal static DevianceTable DropOne(FullModel full)
    {
        IReadOnlyList<EncodedTerm> terms = full.Mode.Likelihood.Model.Encoding.Terms;
        var whole = Submodel.Whole(full);
        return new(full, "(all terms)", whole, [.. terms.Where(term => !terms.Any(term.IsMarginalTo)).Select(Drop)]);

        Step Drop(EncodedTerm term)
        {
            var without = Submodel.Of(full, [term], $"the model without {Quoted.Text(term.Name)}");
            return new(term.Name, without, whole, Shown: without);
        }
    }

    private static TermTest Test(FullModel full, Step step)
    {
        int count = step.Smaller.Lacking - step.Larger.Lacking;
        double loss = count == 0 ? 0 : full.Loss(step.Larger.Solution, step.Smaller.Solution);
        HypothesisTest? test = count == 0 ? null : full.Test(loss, count);
        return new(step.Name, loss, step.Shown.Solution.Deviance, step.Shown.ResidualDegreesOfFreedom, test);
    }

    private static string[] Residual(double degreesOfFreedom, double deviance) =>
        [TextTable.Number(degreesOfFreedom, 10), TextTable.Number(deviance, 7)];

    /// <summary>The two fits that differ by a term, and the one whose residual deviance its line shows.</summary>
    private sealed record Step(string Name, Submodel Smaller, Submodel Larger, Submodel Shown);

    /// <summary>The fit without some terms, and how many coefficients it lacks.</summary>
    private sealed record Submodel(Solution Solution, int Lacking, double ResidualDegreesOfFreedom)
    {
        public static Submodel Whole(FullModel full) => new(full.Mode.Solution, 0, full.Mode.ResidualDegreesOfFreedom);

        public static Submodel Of(FullModel full, IEnumerable<EncodedTerm> dropped, string name)
        {
            Mode mode = full.Mode;
            int[] columns = [.. dropped.SelectMany(term => Enumerable.Range(term.FirstColumn, term.ColumnCount))];
            var restriction = Restriction.Without(mode, columns, full.Execution);
            int freed = mode.DataRank == mode.Posterior.Size ? restriction.Count(mode) : RankLostByData(full, columns);
            return new(full.Solve(restriction, name), restriction.Count(mode), mode.ResidualDegreesOfFreedom + freed);
        }

        /// <summary>
        /// Coefficients that only the prior identifies take no degrees of freedom from the data, and give none back.
        /// </summary>
        private static int RankLostByData(FullModel full, int[] columns)
        {
            DesignMatrix x = full.Mode.Likelihood.Data.Design;
            (WorkingDesign design, bool[] dependent) = Orthogonaliser.Reduce(x, full.Execution);
            IEnumerable<Entry[]> dependencies = design.Basis.Vectors.Where((_, j) => dependent[j]);
            double[][] estimable = Restriction.Estimable(columns, dependencies, design.Columns, full.Execution);
            return estimable.Length * full.Mode.Family.Predictors;
        }
    }
}
