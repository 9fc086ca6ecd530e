using BayesGlm.Formulas;
using BayesGlm.Inference.Checks;

namespace BayesGlm.Inference.Sandwiches;

/// <summary>
/// Where a sandwich is too small. It measures how scores vary between units, and at the estimates a unit that alone
/// decides a coefficient has a score of 0 for it, whatever its responses were.
/// </summary>
internal static class SandwichWarnings
{
    /// <summary>A sandwich's variance below this share of the model's is what rounding leaves of 0.</summary>
    public const double Vanishing = 1e-12;

    /// <summary>Where the prior gives this share of the model's variance, the data's part is hardly missed.</summary>
    private const double MostlyPrior = 0.8;

    /// <summary>
    /// Of a design-based fit, given the most that its covariance's rank can be without a prior's part.
    /// </summary>
    public static IEnumerable<string> OfDesign(
        FitState fit, Likelihood likelihood, SurveyDesign survey, double mostRank, bool hasPrior)
    {
        if (mostRank < fit.Rank)
        {
            string limit = hasPrior
                ? "and the rest is the prior's alone: "
                    + "a test of more restrictions than that together may give far too small a p-value. "
                : "so no more restrictions than that can be tested together. ";
            yield return Invariant($"{survey} give the covariance of {fit.Rank} coefficients ")
                + Invariant($"a rank of at most {mostRank:G10}, {limit}")
                + $"The errors of terms that vary only between {survey.UnitName}s may be far too small.";
        }

        int UnitOf(int row) => survey.Clusters?.Numbers[row] ?? row;
        string[] terms = [.. TermsOfOneUnit(likelihood.Data.Design, fit.Model.Encoding, UnitOf)];
        if (terms.Length > 0)
        {
            yield return $"A level or value of {Quoted.List(terms)} occurs in only one {survey.UnitName}, "
                + "whose own variation design-based errors cannot see. "
                + "The errors of the coefficients and predictions that rest on it are too small: do not test them.";
        }
    }

    /// <summary>Of a sandwich over independent rows that does not correct for leverage.</summary>
    public static IEnumerable<string> OfRows(HatMatrix hat)
    {
        int[] alone = [.. Enumerable.Range(0, hat.Rows.Count).Where(row => hat.Rows.Copies(row) <= 1 && IsAlone(row))];
        if (alone.Length > 0)
        {
            string others = alone.Length == 1 ? "" : Invariant($" and {alone.Length - 1} more");
            yield return $"The leverage is 1 in {hat.Rows.Likelihood.Rows.Name(alone[0])}{others}, "
                + "where the residual is 0 whatever the response. "
                + "The sandwich's errors are too small for the coefficients and predictions that rest on such a row.";
        }

        bool IsAlone(int row) => hat.Leverage(row) > 0.5
            && Enumerable.Range(0, hat.Rows.Parts.Length).Any(h => double.IsNaN(hat.Remaining(row, h)));
    }

    /// <summary>Of any sandwich: the errors that are 0 but for rounding, or would be without the prior.</summary>
    public static IEnumerable<string> OfErrors(FitState fit, Sandwich sandwich)
    {
        Estimates estimates = fit.Estimates;
        double[] errors = estimates.StandardErrorsUnder(estimates.Covariance);
        double[] implied = estimates.StandardErrorsUnder(estimates.ModelCovariance!);
        double[] ofData = sandwich.OfPrior is null ? errors : estimates.StandardErrorsUnder(sandwich.OfData);
        bool IsBelow(double[] values, int j, double share) =>
            estimates.IsFinite(j) && values[j] < Math.Sqrt(share) * implied[j];

        string[] names = [.. fit.Model.CoefficientNames().Where((_, j) => IsBelow(errors, j, Vanishing))];
        if (names.Length > 0)
        {
            yield return $"The standard errors of {Quoted.List(names)} are 0 but for rounding, "
                + "because no residual is left to measure them. Their tests and intervals mean nothing.";
        }

        string[] ofPriorAlone = [.. fit.Model.CoefficientNames()
            .Where((_, j) => IsBelow(ofData, j, Vanishing) && IsBelow(errors, j, MostlyPrior))
            .Except(names)];
        if (ofPriorAlone.Length > 0)
        {
            yield return $"The standard errors of {Quoted.List(ofPriorAlone)} hold only the prior's uncertainty, "
                + "because no residual is left to measure the data's. They are too small.";
        }
    }

    private static IEnumerable<string> TermsOfOneUnit(DesignMatrix x, DesignEncoding encoding, Func<int, int> unitOf)
    {
        int otherRow = Enumerable.Range(0, x.Rows).FirstOrDefault(row => unitOf(row) != unitOf(0));
        IEnumerable<int> ofNumbers = x.Dense
            .Where(column => !column.Summary.IsConstant)
            .Where(column => DiffersInOneUnit(column.Values!, 0, unitOf)
                || DiffersInOneUnit(column.Values!, otherRow, unitOf))
            .Select(column => column.Column);
        IEnumerable<int> ofFactors = x.Factors
            .Where(term => HasCellInOneUnit(term, unitOf))
            .SelectMany(term => term.Coding.SelectMany(entries => entries).Take(1), (_, entry) => entry.Index);
        int[] columns = [.. ofNumbers, .. ofFactors];
        return encoding.Terms
            .Where(term => columns.Any(j => j >= term.FirstColumn && j < term.FirstColumn + term.ColumnCount))
            .Select(term => term.Name);
    }

    /// <summary>Whether the rows whose value is not that of one row all belong to one unit.</summary>
    private static bool DiffersInOneUnit(double[] values, int usualRow, Func<int, int> unitOf)
    {
        var differing = Enumerable.Range(0, values.Length).Where(row => values[row] != values[usualRow]);
        return !differing.Select(unitOf).Distinct().Skip(1).Any();
    }

    private static bool HasCellInOneUnit(FactorTerm term, Func<int, int> unitOf)
    {
        const int None = -1, Several = -2;
        int[] units = [.. Enumerable.Repeat(None, term.Coding.Length)];
        for (int row = 0; row < term.Cells.Length; row++)
        {
            ref int unit = ref units[term.Cells[row]];
            unit = unit == None || unit == unitOf(row) ? unitOf(row) : Several;
        }

        return units.Any(unit => unit >= 0);
    }
}
