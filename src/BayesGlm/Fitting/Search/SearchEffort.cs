using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Search;

/// <summary>
/// Decides how hard to look for a second maximum. Small data are searched in full; large ones only if some row gives a
/// reason.
/// </summary>
internal static class SearchEffort
{
    /// <summary>
    /// Up to this much work in a pass, in multiply-adds, some thirty more climbs cost too little to notice.
    /// </summary>
    private const double Small = 500_000;

    /// <summary>Beyond this much, even an outlier gets the shortest search.</summary>
    private const double Large = 20 * Small;
    private const int AllSuspects = 3;

    /// <summary>
    /// Where no predictor has a larger standard error than this, the weights hardly change among plausible
    /// coefficients.
    /// </summary>
    private const double SettledError = 0.25;

    /// <summary>
    /// Under the logit, a row on the tail can make a second maximum only if its predictor's standard error is twice
    /// this.
    /// </summary>
    private const double FreeError = 2;

    /// <summary>An outlier is this many times the usual size of its column's other non-zero values.</summary>
    private const double OutlyingSize = 10;

    /// <summary>An outlier has this share of the whole deviance.</summary>
    private const double OutlyingShare = 0.05;

    /// <summary>
    /// A row with more of the hat matrix's diagonal than this is alone on some slope. Those of a level of two rows have
    /// a half.
    /// </summary>
    private const double LoneLeverage = 0.6;

    /// <summary>How many rows to try for each reason; 0 for no search.</summary>
    public static int Suspects(LogPosterior posterior, Solution first, double unit, Execution execution)
    {
        double work = WorkInPass(posterior);
        var influence = new RowInfluences(first, execution);
        if (work <= Small)
        {
            return IsNearlyQuadratic(first, influence) ? 0 : AllSuspects;
        }

        bool hasOutlier = first.Information is not null
            && (HasOutlyingValue(first, influence, unit) || HasOutlyingResponse(first, influence));
        if (!hasOutlier)
        {
            return 0;
        }

        return work <= Large ? AllSuspects : 1;
    }

    /// <summary>The rows that small data may have with this many coefficients.</summary>
    public static int SmallRows(LogPosterior posterior) => (int)(Small / WorkInRow(posterior));

    /// <summary>How many lone rows can be tried one by one.</summary>
    public static int MostLoneRows(LogPosterior posterior) =>
        (int)Math.Clamp(10 * Large / WorkInPass(posterior), 2, 64);

    /// <summary>
    /// The rows that could decide a slope all by themselves, as an outlier does within its own level, and whose
    /// predictors are loose. A row with a coefficient of its own competes with no other.
    /// </summary>
    public static int[] LoneRows(Solution maximum, double unit, Execution execution)
    {
        if (!LooseCoefficients(maximum, unit).Contains(true))
        {
            return [];
        }

        WorkingDesign design = maximum.Posterior.Whole.Design;
        var gram = new Cholesky(design.Columns, execution);
        if (!gram.TryFactor(design.Gram(null, execution)))
        {
            return [];
        }

        double[] hat = design.QuadraticForms(gram.Inverse(), design.Columns, execution);
        var influence = new RowInfluences(maximum, execution);
        return [.. Enumerable.Range(0, design.Rows)
            .Where(row => hat[row] is > LoneLeverage and < 1 - 1e-9)
            .Where(row => StandardError(maximum, influence.Variances[row]) > 2 * SettledError * unit)
            .OrderByDescending(row => hat[row])];
    }

    private static double WorkInRow(LogPosterior posterior) => posterior.Size * (posterior.Size + 20.0);

    private static double WorkInPass(LogPosterior posterior) => posterior.Rows.Count * WorkInRow(posterior);

    /// <summary>
    /// A prior can add a maximum to a concave likelihood only by changing much where the likelihood changes little.
    /// </summary>
    private static bool IsNearlyQuadratic(Solution first, RowInfluences influence) =>
        first.Status == FitStatus.Converged
        && first.Posterior.Family is { IsConcave: true, MeanFunction: { IsDimensionless: true, IsBounded: false } }
        && first.Posterior.Dispersion * Vectors.Largest(influence.Variances) < SettledError * SettledError;

    /// <summary>
    /// A working column is scaled by its extremes, so one outlier leaves its coefficient with a large standard error.
    /// That spares most columns a pass.
    /// </summary>
    private static bool HasOutlyingValue(Solution first, RowInfluences influence, double unit)
    {
        bool[] isLoose = LooseCoefficients(first, unit);
        bool IsLoose(WorkingColumn column) =>
            first.Posterior.Parameters.Blocks.Any(block => isLoose[block.Start + column.Index]);

        // The outliers of a long-tailed column matter only if they hold the maximum, or could be moved far at little
        // cost.
        bool Matter(int[] rows) => rows.Any(row => StandardError(first, influence.Variances[row]) > FreeError * unit)
            || rows.Sum(row => influence.Leverages[row]) > RowInfluences.HoldingLeverage;
        bool HasOutliersThatMatter(WorkingColumn column) =>
            column.Values is { } values && IsLoose(column) && Matter(Outliers(values, column.Centre));
        return isLoose.Contains(true) && first.Posterior.Whole.Design.Dense.Any(HasOutliersThatMatter);
    }

    private static bool HasOutlyingResponse(Solution first, RowInfluences influence) =>
        !first.Posterior.Family.IsConcave && Vectors.Largest(influence.Deviances) > OutlyingShare * first.Deviance;

    private static bool[] LooseCoefficients(Solution maximum, double unit)
    {
        double[] variances = maximum.Information!.InverseDiagonal();
        return Array.ConvertAll(variances, variance => StandardError(maximum, variance) > SettledError * unit);
    }

    /// <summary>
    /// From a variance at unit dispersion. Where the second maximum would be the prior's doing, the dispersion that
    /// weighs the prior counts; otherwise the data's own.
    /// </summary>
    private static double StandardError(Solution maximum, double variance)
    {
        LogPosterior posterior = maximum.Posterior;
        bool isGiven = !posterior.Prior.IsConcave || posterior.Family.HasUnitDispersion;
        return Math.Sqrt((isGiven ? posterior.Dispersion : maximum.Pearson / posterior.Rows.Count) * variance);
    }

    private static int[] Outliers(double[] values, double centre)
    {
        double largest = 0, sum = 0;
        int count = 0;
        foreach (double value in values)
        {
            double size = Math.Abs(value - centre);
            largest = Math.Max(largest, size);
            sum += size;
            count += size > 0 ? 1 : 0;
        }

        bool standsOut = largest * count > OutlyingSize * sum;
        return standsOut
            ? [.. Enumerable.Range(0, values.Length).Where(row => Math.Abs(values[row] - centre) > largest / 2)]
            : [];
    }
}
