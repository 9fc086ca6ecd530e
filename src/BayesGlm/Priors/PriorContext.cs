using BayesGlm.Formulas;

namespace BayesGlm.Priors;

/// <summary>
/// What a prior may look at. The family has its size and categories; Aliased marks the columns of X that depend on
/// earlier ones.
/// </summary>
internal sealed record PriorContext(Likelihood Likelihood, Family Family, bool[] Aliased, Execution Execution)
{
    /// <summary>Finds the data's information in the user's coefficients, at their own maximum.</summary>
    public required Func<ICurvature> Information { get; init; }

    /// <summary>The model's grouping factors, which <see cref="Likelihood"/> leaves out.</summary>
    public GroupEncoding[] Groups { get; init; } = [];

    /// <summary>Whether every spread of a group, and every part that levels off, needs a proper prior.</summary>
    public bool IsForSampling { get; init; }

    public string[] Names { get; } = Likelihood.Model.CoefficientNames();

    public DataScales Scales => field ??= new(Likelihood, Family, Execution);

    /// <summary>Each column's standard deviation under the rows' weights, a binomial's trials included.</summary>
    public double[] Deviations => field ??= ColumnDeviations.Of(Design, Responses.Weights);

    /// <summary>The names of each grouping factor and of its effects.</summary>
    public (string Factor, string[] Effects)[] GroupEffects =>
        Array.ConvertAll(Groups, group => (group.Name, group.ColumnNames));

    public int Rank => Aliased.Count(isAliased => !isAliased);

    /// <summary>The rows at which a conjugate prior is stated, to which all that follows refers.</summary>
    public DistinctRows Distinct => Likelihood.Distinct(Execution);

    public DesignMatrix Design => Distinct.Likelihood.Data.Design;

    public RowTotals Responses => Distinct.Likelihood.Data.Responses;

    /// <summary>
    /// Whether a data row's mean differs from the one at offset zero, which is what a belief concerns.
    /// </summary>
    public bool HasOffset => Likelihood.Sample.Data.Offset is not null;

    /// <summary>The bending columns of smooths, which have a prior of their own.</summary>
    public HashSet<int> Penalised =>
        field ??= [.. Likelihood.Model.Encoding.Smooths.SelectMany(smooth => smooth.Penalised)];

    public bool IsIntercept(int coefficient) =>
        Likelihood.Model.Encoding.IsIntercept(coefficient % Likelihood.Model.Encoding.ColumnNames.Count);

    /// <summary>
    /// Throws for a family with parts, which a prior that is made from a variance function cannot suit.
    /// </summary>
    public void RequireNoParts(Prior prior) => Likelihood.Model.RequireNoParts(
        $"The prior {prior}", "Use one that is stated on the coefficients, such as Prior.WeaklyInformative.");

    public int PositionOf(string coefficient) =>
        Array.IndexOf(Names, coefficient) is >= 0 and int j ? j : throw Unknown(coefficient, Names, "coefficients");

    /// <summary>The coefficients that a name stands for: one, or a term's.</summary>
    public int[] PositionsOf(string name) => Likelihood.Model.PositionsOf(name) is [_, ..] covered
        ? covered
        : throw Unknown(name, Likelihood.Model.TermAndCoefficientNames(), "coefficients and terms");

    public DatasetRow SourceRow(int row) =>
        Distinct.Likelihood.Source.Row(Distinct.Likelihood.Rows.SourceIndex(row));

    /// <summary>A row in use, with the values of its first few predictors.</summary>
    public string Describe(int row)
    {
        string[] values = [.. Likelihood.Model.Encoding.PredictorInputs.Take(6)
            .Select(input => $"{Quoted.Text(input.Name)} = {Quoted.Text(SourceRow(row).Text(input.Name) ?? "")}")];
        string name = Likelihood.Streamed is null ? Likelihood.Rows.Name(row) : "some rows";
        return name + (values.Length == 0 ? "" : $" ({string.Join(", ", values)})");
    }

    private static GlmException Unknown(string name, string[] known, string plural) => GlmException.Of(
        $"The prior names {Quoted.Text(name)}, which is not in the model. {NearestName.Hint(name, known, plural)}");
}
