namespace BayesGlm.Model;

/// <summary>Work on a model's rows that goes alike whether they are in memory or come from a source.</summary>
internal static class LikelihoodRows
{
    /// <summary>The data's rows in working columns that were made from its sample.</summary>
    public static IRows Posed(this Likelihood likelihood, WorkingDesign design) =>
        likelihood.Streamed?.Rows(new InBasis(design.Basis))
        ?? likelihood.RowsIn(design, likelihood.Data.Offset, likelihood.Data.Responses);

    /// <summary>Rows that were posed from a model's data, changed by those data.</summary>
    public static IRows Select(this IRows rows, DataChange change, Likelihood likelihood) => rows is IPosedRows posed
        ? posed.Select(likelihood.Regrouping is { } regrouping ? new RegroupedChange(regrouping, change) : change)
        : change.Apply(rows.Whole, likelihood);

    /// <summary>The rows in other working columns, which were made from their sample.</summary>
    public static IRows In(this IRows rows, WorkingDesign design, Func<Batch, Batch> inMemory) =>
        rows is IPosedRows posed ? posed.Select(new InColumns(design.Basis)) : inMemory(rows.Whole);

    /// <summary>Rows in memory that have the same quasi-likelihood.</summary>
    public static DistinctRows Distinct(this Likelihood likelihood, Execution execution) =>
        likelihood.Streamed?.Distinct(execution) ?? new(likelihood, null);

    public static double[] Sum(this Likelihood likelihood, DataSum sum, Execution execution) =>
        likelihood.Streamed?.Sum(likelihood.Regrouping is { } other ? new RegroupedSum(other, sum) : sum, execution)
        ?? sum.Of(likelihood, execution);

    /// <summary>Sums over rows that were posed from a model's data.</summary>
    public static double[] Sum(this Likelihood likelihood, IRows rows, PosedSum sum, Execution execution) =>
        rows is IPosedRows posed
            ? likelihood.Sum(new SumOfPosed(posed.Posing, sum), execution)
            : sum.Of(rows.Whole, likelihood, execution);
}
