using BayesGlm.Design;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Fitting.Search;

/// <summary>Decides how hard to look for a second maximum. Small problems are searched in full; large ones only if some row gives a reason.</summary>
internal static class SearchEffort
{
    /// <summary>Up to this much work in a pass, in multiply-adds, some thirty more climbs cost too little to notice.</summary>
    private const double Small = 500_000;

    /// <summary>Beyond this much, even an outlier gets the shortest search.</summary>
    private const double Large = 20 * Small;

    private const int AllSuspects = 3;

    /// <summary>Where no predictor has a larger standard error than this, the weights hardly change among plausible coefficients.</summary>
    private const double SettledError = 0.25;

    /// <summary>Under the logit, a row on the tail can make a second maximum only if its predictor's standard error is twice this.</summary>
    private const double FreeError = 2;

    /// <summary>An outlier is this many times the usual size of its column's other non-zero values.</summary>
    private const double OutlyingSize = 10;

    /// <summary>An outlier has this share of the whole deviance.</summary>
    private const double OutlyingShare = 0.05;

    /// <summary>A row with more of the hat matrix's diagonal than this is alone on some slope. Those of a level of two rows have a half.</summary>
    private const double LoneLeverage = 0.6;

    /// <summary>How many lone rows can be tried one by one.</summary>
    public static int MostLoneRows(Problem problem) => (int)Math.Clamp(10 * Large / (problem.Design.Rows * WorkInRow(problem)), 2, 64);

    /// <summary>
    /// The rows that could decide a slope all by themselves, as an outlier does within its own level, and whose predictors are loose.
    /// A row with a coefficient of its own competes with no other.
    /// </summary>
    public static int[] LoneRows(Solution maximum, double unit, Execution execution)
    {
        WorkingDesign design = maximum.Problem.Design;
        var gram = new Cholesky(design.Columns, execution);
        if (!LooseCoefficients(maximum, unit).Contains(true) || !gram.TryFactor(design.Gram(null, execution)))
        {
            return [];
        }

        double[] hat = design.QuadraticForms(gram.Inverse(), design.Columns, execution);
        int[] lone = [.. Enumerable.Range(0, design.Rows).Where(row => hat[row] is > LoneLeverage and < 1 - 1e-9).OrderByDescending(row => hat[row])];
        double[] variances = lone.Length == 0 ? [] : new RowInfluences(maximum, execution).Variances;
        return Array.FindAll(lone, row => Math.Sqrt(DispersionAt(maximum) * variances[row]) > 2 * SettledError * unit);
    }

    /// <summary>The rows that a small problem may have with this many coefficients.</summary>
    public static int SmallRows(Problem problem) => (int)(Small / WorkInRow(problem));

    /// <summary>How many rows to try for each reason; 0 for no search.</summary>
    public static int Suspects(Problem problem, Solution first, double unit, Execution execution)
    {
        double work = problem.Design.Rows * WorkInRow(problem);
        if (work <= Small)
        {
            return IsNearlyQuadratic(first, execution) ? 0 : AllSuspects;
        }

        if (first.Information is null || !(HasOutlyingValue(first, unit, execution) || HasOutlyingResponse(first, execution)))
        {
            return 0;
        }

        return work <= Large ? AllSuspects : 1;
    }

    private static double WorkInRow(Problem problem) => problem.Size * (problem.Size + 20.0);

    /// <summary>Jeffreys' prior can add a maximum to a concave likelihood only by changing much where the likelihood changes little.</summary>
    private static bool IsNearlyQuadratic(Solution first, Execution execution) =>
        first is { Status: FitStatus.Converged, Problem: { Family: { IsConcave: true, MeanFunction: { IsDimensionless: true, IsBounded: false } } } problem }
        && problem.Dispersion * Vectors.Largest(new RowInfluences(first, execution).Variances) < SettledError * SettledError;

    /// <summary>A working column is scaled by its extremes, so one outlier leaves its coefficient with a large standard error. That spares most columns a pass.</summary>
    private static bool HasOutlyingValue(Solution first, double unit, Execution execution)
    {
        WorkingDesign design = first.Problem.Design;
        bool[] isLoose = LooseCoefficients(first, unit);
        bool IsLoose(WorkingColumn column) => Enumerable.Range(0, first.Problem.Family.Predictors).Any(k => isLoose[(k * design.Columns) + column.Index]);

        // The outliers of a long-tailed column matter only if they hold the maximum, or could be moved far at little cost.
        var influence = new RowInfluences(first, execution);
        bool Matter(int[] rows) => rows.Length > 0
            && (rows.Max(row => Math.Sqrt(DispersionAt(first) * influence.Variances[row])) > FreeError * unit
                || rows.Sum(row => influence.Leverages[row]) > RowInfluences.HoldingLeverage);
        return design.Dense.Any(column => column.Values is not null && IsLoose(column) && Matter(Outliers(column.Values, column.Centre)));
    }

    private static bool[] LooseCoefficients(Solution maximum, double unit) =>
        Array.ConvertAll(maximum.Information!.InverseDiagonal(), variance => Math.Sqrt(DispersionAt(maximum) * variance) > SettledError * unit);

    private static double DispersionAt(Solution maximum) =>
        maximum.Problem.IsJeffreys || maximum.Problem.Family.HasUnitDispersion ? maximum.Problem.Dispersion : maximum.Pearson / maximum.Problem.Design.Rows;

    private static int[] Outliers(double[] values, double centre)
    {
        (double largest, double sum, int count) = (0, 0, 0);
        foreach (double value in values)
        {
            double size = Math.Abs(value - centre);
            (largest, sum, count) = (Math.Max(largest, size), sum + size, size > 0 ? count + 1 : count);
        }

        return largest * count > OutlyingSize * sum ? [.. Enumerable.Range(0, values.Length).Where(row => Math.Abs(values[row] - centre) > largest / 2)] : [];
    }

    private static bool HasOutlyingResponse(Solution first, Execution execution) =>
        !first.Problem.Family.IsConcave && Vectors.Largest(new RowInfluences(first, execution).Deviances) > OutlyingShare * first.Deviance;
}
