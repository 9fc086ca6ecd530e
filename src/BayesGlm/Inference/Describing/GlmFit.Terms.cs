using BayesGlm.Formulas;

namespace BayesGlm;

public sealed partial class GlmFit
{
    /// <summary>The formula as it was written; null for a model made from a matrix.</summary>
    public string? Formula => State.Model.Encoding.FormulaText;

    /// <summary>
    /// The terms in the order of their coefficients. The intercept, offsets and group terms are not among them.
    /// </summary>
    public NamedList<ModelTerm> Terms => field ??= NamedTerms([.. State.Model.Encoding.Terms.Select(TermOf)]);

    /// <summary>The factors of those terms, with their levels. For grouping factors see <see cref="Groups"/>.</summary>
    public NamedList<ModelFactor> Factors => field ??= FactorsOf(State.Model.Encoding);

    /// <summary>The least and greatest value, in the fitted rows, of each numeric column that a term reads.</summary>
    /// <exception cref="GlmException">The fit was loaded from a file that does not hold them.</exception>
    public NamedList<Interval> Ranges
    {
        get
        {
            string[] names = [.. FittedRanges.ColumnsOf(State.Model).Select(column => column.Name)];
            return new(names, Array.ConvertAll(names, name => State.Model.RangeOf(name)), "numeric column");
        }
    }

    private static NamedList<ModelTerm> NamedTerms(ModelTerm[] terms) =>
        new(Array.ConvertAll(terms, term => term.Name), terms, "term");

    private static NamedList<ModelFactor> FactorsOf(DesignEncoding encoding)
    {
        ILookup<string, string> bases = encoding.Baselines.ToLookup(each => each.Factor, each => each.Level);
        ModelFactor[] factors = [.. encoding.Compiled.Predictors.Zip(encoding.Layout.PredictorLevels, (variable, own) =>
            own is null
                ? null
                : new ModelFactor(variable.Name, variable.Labelled(own).Labels, bases[variable.Name].FirstOrDefault()))
            .OfType<ModelFactor>()];
        return new(Array.ConvertAll(factors, factor => factor.Name), factors, "factor");
    }

    private ModelTerm TermOf(EncodedTerm term) => new(term.Name,
    [
        .. from predictor in Enumerable.Range(0, Family.Predictors)
           from column in Enumerable.Range(term.FirstColumn, term.ColumnCount)
           select Coefficients[(predictor * State.Model.Encoding.ColumnNames.Count) + column],
    ]);
}
