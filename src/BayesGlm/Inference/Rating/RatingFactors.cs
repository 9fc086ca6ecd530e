using BayesGlm.Data.Cells;
using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Inference.Rating;

/// <summary>
/// Chooses the rating factors of a formula. A factor is one, and so is a single number made from several columns.
/// Every other variable is computed from columns, which are the rating factors, so that <c>age + I(age^2)</c> has one.
/// </summary>
internal sealed class RatingFactors
{
    private const int MostSteps = 20;

    private readonly ModelSpecification model;
    private readonly DesignEncoding encoding;
    private readonly Dataset chosen;
    private readonly IReadOnlyDictionary<string, double[]> values;
    private readonly List<RatingFactor> all = [];

    public RatingFactors(ModelSpecification model, RelativityOptions options)
    {
        (this.model, encoding) = (model, model.Encoding);
        (chosen, values) = (options.Base ?? Dataset.Empty, options.Values ?? new Dictionary<string, double[]>());
        TermVariable[] variables = encoding.Compiled.Predictors;
        int[][] slots = Array.ConvertAll(variables, variable =>
            variable.Parts.DistinctBy(part => part.Source, ReferenceEqualityComparer.Instance)
                .SelectMany(encoding.Compiled.Scope.SlotsOf).Distinct().ToArray());
        bool IsComputed(int v) => !variables[v].IsFactor && (variables[v].Parts.Length > 1 || IsOneNumber(slots[v]));
        ILookup<int, TermVariable> readers = Enumerable.Range(0, variables.Length).Where(IsComputed)
            .SelectMany(v => slots[v], (v, slot) => (slot, v)).ToLookup(each => each.slot, each => variables[each.v]);
        CheckOptions([.. readers.Select(each => encoding.Inputs[each.Key]).Where(input => input.IsNumeric)]);

        OfColumn = [.. encoding.Inputs.Select(_ => (int?)null)];
        OfVariable = new int?[variables.Length];
        Uses = new int[variables.Length][];
        foreach ((int v, TermVariable variable) in variables.Index())
        {
            if (IsComputed(v))
            {
                Uses[v] = Array.ConvertAll(slots[v], Column);
                continue;
            }

            // A factor's column that other variables read must move with it.
            bool isColumn = variable is { Parts: [{ Kind: not ValueKind.Number, Slot: not null }], Relabelling: null }
                && encoding.Layout.PredictorLevels[v]!.SequenceEqual(encoding.Inputs[slots[v][0]].Levels!)
                && readers.Contains(slots[v][0]);
            OfVariable[v] = isColumn ? Column(slots[v][0]) : Add(Whole(variable, encoding.Layout.PredictorLevels[v]));
            Uses[v] = [OfVariable[v]!.Value];
        }

        int Column(int slot) => OfColumn[slot] ??= Add(FromColumn(encoding.Inputs[slot], readers[slot]));
    }

    public IReadOnlyList<RatingFactor> All => all;

    /// <summary>For each of the encoding's inputs, the rating factor that sets it, if one does.</summary>
    public int?[] OfColumn { get; }

    /// <summary>For each variable, the rating factor that sets it; null if it is computed from columns.</summary>
    public int?[] OfVariable { get; }

    /// <summary>For each variable, the rating factors that it depends on.</summary>
    public int[][] Uses { get; }

    /// <summary>The ends of a range, and round values between them.</summary>
    private static double[] Grid(Interval range)
    {
        double step = RoundSteps.AtLeast((range.Upper - range.Lower) / MostSteps);
        IEnumerable<double> inner = Enumerable.Range(0, MostSteps + 1)
            .Select(k => (Math.Ceiling(range.Lower / step) + k) * step)
            .Where(double.IsFinite)
            .Select(value => double.Parse(TextTable.Number(value, 15), CultureInfo.InvariantCulture));
        return [range.Lower, .. inner.Where(range.Contains), range.Upper];
    }

    private bool IsOneNumber(int[] slots) => slots is [int only] && encoding.Inputs[only].IsNumeric;

    private int Add(RatingFactor factor)
    {
        all.Add(factor);
        return all.Count - 1;
    }

    private void CheckOptions(InputColumn[] tabulable)
    {
        if (chosen.ColumnNames.Count > 0 && chosen.RowCount != 1)
        {
            throw GlmException.Of($"The base must be one row, but it has {chosen.RowCount}.");
        }

        string[] read = [.. encoding.PredictorInputs.Select(input => input.Name)];
        bool IsUnread(string name) => !read.Contains(name) && !read.Contains(name + DateText.DaysSuffix);
        if (chosen.ColumnNames.FirstOrDefault(IsUnread) is { } odd)
        {
            throw GlmException.Of(
                $"The base has the column {Quoted.Text(odd)}, which no term with coefficients reads.",
                $"{NearestName.Hint(odd, read, "columns that they read")}");
        }

        string[] names = Array.ConvertAll(tabulable, input => input.Name);
        foreach ((string name, double[] numbers) in values)
        {
            if (!names.Contains(name))
            {
                throw GlmException.Of(
                    $"{Quoted.Text(name)} cannot be tabulated at values: it is not the column of a numeric term.",
                    $"{NearestName.Hint(name, names, "columns of such terms")}");
            }

            if (numbers is null or [] || !Array.TrueForAll(numbers, double.IsFinite))
            {
                throw GlmException.Of($"The values of {Quoted.Text(name)} must be one or more finite numbers.");
            }
        }
    }

    private RatingFactor FromColumn(InputColumn input, IEnumerable<TermVariable> readers)
    {
        Variable? given = chosen.Contains(input.Name) ? Present(input.ReadFrom(chosen)) : null;
        if (input.Levels is { } levels)
        {
            string? level = (given as FactorVariable)?.LevelAt(0);
            return RatingFactor.OfLevels(input.Name, levels, Enumerable.Range(0, levels.Length), level);
        }

        double[]? listed = values.GetValueOrDefault(input.Name);
        if (listed is null && readers.ToArray() is [{ Parts: [{ Slot: not null }] }])
        {
            return RatingFactor.OfUnits(input.Name, given?.Number(0) ?? 0);
        }

        listed ??= Grid(model.RangeOf(input.Name, ", or list the column's Values"));
        return RatingFactor.OfNumbers(input.Name, listed, given?.Number(0));
    }

    /// <summary>A variable as it stands: a factor with these levels, or else one number.</summary>
    private RatingFactor Whole(TermVariable variable, string[]? own)
    {
        bool isChosen = encoding.Compiled.Scope.ColumnsOf(variable.Parts[0]).Any(each => chosen.Contains(each.Name));
        Variable? given = isChosen ? Present(encoding.ValuesOf(variable.Name, chosen, ignored: null)) : null;
        if (own is null)
        {
            return RatingFactor.OfUnits(variable.Name, given?.Number(0) ?? 0);
        }

        (string[] labels, int[] places) = variable.Labelled(own);
        IEnumerable<int> codes = Enumerable.Range(0, own.Length).DistinctBy(k => places[k]).OrderBy(k => places[k]);
        return RatingFactor.OfLevels(variable.Name, labels, codes, (given as FactorVariable)?.LevelAt(0));
    }

    private static Variable Present(Variable value) => double.IsFinite(value.Number(0))
        ? value
        : throw GlmException.Of(
            $"The base has no finite value for {Quoted.Text(value.Name)}. Give one, or leave its column out.");
}
