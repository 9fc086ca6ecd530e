namespace BayesGlm.Priors;

/// <summary>
/// What a prior may look at. The family has its size and categories; Aliased marks the columns of X that depend on
/// earlier ones.
/// </summary>
internal sealed record PriorContext(Likelihood Likelihood, Family Family, bool[] Aliased)
{
    public int Rank => Aliased.Count(isAliased => !isAliased);

    public DesignMatrix Design => Likelihood.Data.Design;

    public RowTotals Responses => Likelihood.Data.Responses;

    /// <summary>
    /// Whether a data row's mean differs from the one at offset zero, which is what a belief concerns.
    /// </summary>
    public bool HasOffset => Likelihood.Data.Offset is not null;

    public DatasetRow SourceRow(int row) => Likelihood.Source.Row(Likelihood.Rows.SourceIndex(row));

    /// <summary>A row in use, with the values of its first few predictors.</summary>
    public string Describe(int row)
    {
        string[] values = [.. Likelihood.Model.Encoding.PredictorInputs.Take(6)
            .Select(input => $"{Quoted.Text(input.Name)} = {Quoted.Text(SourceRow(row).Text(input.Name) ?? "")}")];
        return Likelihood.Rows.Name(row) + (values.Length == 0 ? "" : $" ({string.Join(", ", values)})");
    }
}
