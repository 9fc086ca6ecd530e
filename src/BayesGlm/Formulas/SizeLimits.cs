using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>Refuses a design that would be too large, before the work of making it.</summary>
internal static class SizeLimits
{
    private const int MaxCellsInTerm = 100_000;
    private const int MaxCells = 1_000_000;
    private const int MaxCharactersInNames = 10_000_000;
    private const int MaxEffectsOfLevel = 20;

    /// <summary>
    /// Polynomials are learnt from the rows as they are compiled, so their columns are counted from the text first.
    /// </summary>
    public static void RequireFewPolynomials(TermList list, Expression response)
    {
        double[] widths = Array.ConvertAll(list.Variables, TermKind.LeastColumns);
        double columns = list.Terms.Sum(term => term.Aggregate(1.0, (product, variable) => product * widths[variable]));
        if (columns > DesignMatrix.MaxColumns)
        {
            throw GlmException.Of(
                $"The model would have at least {columns:N0} coefficients; the limit is {DesignMatrix.MaxColumns:N0}.",
                $"Lower the degrees of its polynomials, or drop terms.");
        }

        if (Array.Find(CompiledResponse.Parts(response), part => TermKind.LeastColumns(part.Value) > 1) is { } wide)
        {
            throw CompiledResponse.Refusal(wide.Value);
        }
    }

    public static void Require(CodedVariable[][] terms, int interceptColumns)
    {
        double columns = interceptColumns + terms.Sum(Columns);
        if (columns > DesignMatrix.MaxColumns)
        {
            CodedVariable[] widest = terms.MaxBy(Columns)!;
            throw GlmException.Of(
                $"The model would have {columns:N0} coefficients; the limit is {DesignMatrix.MaxColumns:N0}.",
                $"Its widest term, '{TermCoder.Name(widest)}', has {Columns(widest):N0}.",
                $"Leave out a column that identifies rows, or group the levels of a factor.");
        }

        if (terms.Sum(Cells) > MaxCells || terms.Any(term => Cells(term) > MaxCellsInTerm))
        {
            throw GlmException.Of(
                $"Interactions such as '{TermCoder.Name(terms.MaxBy(Cells)!)}' have too many combinations of levels;",
                $"the limit is {MaxCellsInTerm:N0} in a term and {MaxCells:N0} in all. Lower their order.");
        }

        if (terms.Sum(Characters) > MaxCharactersInNames)
        {
            CodedVariable[] wordiest = terms.MaxBy(Characters)!;
            string longest = wordiest.Select(variable => variable.Predictor.Name).MaxBy(name => name.Length)!;
            throw GlmException.Of(
                $"The coefficients' names would have more than {MaxCharactersInNames:N0} characters,",
                $"which is the limit.",
                $"Compute {Quoted.Text(longest)} as a column first.");
        }
    }

    /// <summary>The columns of Z are dense, so those of a wide term would fill memory.</summary>
    public static void RequireFewEffects(GroupEncoding group)
    {
        if (group.ColumnNames.Length > MaxEffectsOfLevel)
        {
            throw GlmException.Of(
                $"'{group.Terms[^1].Text}' gives each level {group.ColumnNames.Length} effects;",
                $"the limit is {MaxEffectsOfLevel}. For a factor f that varies by group, write (1 | {group.Name}/f).");
        }
    }

    private static double Columns(CodedVariable[] term) =>
        term.Aggregate(1.0, (product, variable) => product * variable.Width);

    private static double Cells(CodedVariable[] term) => term
        .Select(variable => variable.Levels is null ? variable.Width : variable.Places.Length)
        .Aggregate(1.0, (product, count) => product * count);

    private static double Characters(CodedVariable[] term) =>
        Columns(term) * term.Sum(variable => (double)variable.Predictor.Name.Length);
}
