using BayesGlm.Data;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Model;
using BayesGlm.Predicting;
using BayesGlm.Text;

namespace BayesGlm.Plots;

/// <summary>
/// The rows under a curve, and the rows along it: one column varies, another may pick the curve, and the rest are held.
/// </summary>
internal sealed class CurveData
{
    private const int MostLevels = 40;

    private readonly ModelSpecification model;
    private readonly Likelihood likelihood;
    private readonly Dictionary<string, CurveColumn> columns;
    private readonly string[] predictors;
    private readonly Variable[] held;
    private readonly bool logScale;

    public CurveData(ModelSpecification[] models, Dataset data, string column, CurvePlotOptions options)
    {
        model = models[0];
        logScale = options.LogScale;
        likelihood = LikelihoodBuilder.ForRows(model with { Clusters = null, Strata = null }, data);
        int[] rows = [.. Enumerable.Range(0, Count).Select(likelihood.Rows.SourceIndex)];
        predictors = [.. models.SelectMany(each => each.Encoding.PredictorInputs, (_, input) => input.Name).Distinct()];
        var exposures = models
            .Select(each => each.Exposure)
            .OfType<string>()
            .Select(name => new InputColumn(name, ValueKind.Number, null));
        InputColumn[] inputs =
            [.. models.SelectMany(each => each.Encoding.Inputs).Concat(exposures).DistinctBy(input => input.Name)];
        columns = inputs.ToDictionary(input => input.Name, input => CurveColumn.Of(input, models, data, rows));

        X = Predictor(column);
        By = options.By is null ? null : Predictor(options.By);
        RequireDrawable();
        InputColumn[] others = Array.FindAll(inputs, input => input.Name != column && input.Name != options.By);
        RequireHeldRow(options.At, Array.ConvertAll(others, input => input.Name));
        held = Array.ConvertAll(others, input => HeldValue(input, options.At));

        Places = X.IsDiscrete
            ? [.. X.Levels.Select((_, i) => (double)i)]
            : Chart.Grid(Chart.Span(X.Numbers.Select(Scaled), margin: 0));
    }

    public CurveColumn X { get; }

    public CurveColumn? By { get; }

    /// <summary>Where on the horizontal axis the curves are evaluated.</summary>
    public double[] Places { get; }

    public int Count => likelihood.Data.Rows;

    /// <summary>The exposure, if the responses are drawn for one unit of it.</summary>
    public string? UnitExposure =>
        held.FirstOrDefault(value => IsExposureAlone(value.Name) && value is NumericVariable { Values: [1] })?.Name;

    /// <summary>Where the other columns are held, such as "age = 40".</summary>
    public string[] Conditions => [.. held
        .Where(value => value.Name != UnitExposure)
        .Select(value => $"{Words.Of(value.Name, 24)} = {Text(value)}")];

    /// <summary>The rows along the curve of one level of <see cref="By"/>.</summary>
    public Dataset Along(int group)
    {
        Variable x = X.IsDiscrete
            ? X.Take([.. X.Levels.Select(level => level.Rows[0])])
            : new NumericVariable(X.Name, ValuesAlong);
        Variable[] fixedValues = By is null ? held : [.. held, By.Take([By.Levels[group].Rows[0]])];
        return new([x, .. fixedValues.Select(value => value.Take(new int[Places.Length]))]);
    }

    /// <summary>
    /// The responses in one level of <see cref="By"/>, or the proportions of one category, on the scale of the curve.
    /// </summary>
    public Point[] Observed(int group, int category)
    {
        var responses = likelihood.WeighedResponses;
        double[] totals = responses.Totals[category];
        IEnumerable<int> rows = By?.Levels[group].Rows ?? Enumerable.Range(0, Count);
        return [.. rows.Select(PointOf).Where(point => point.IsFinite)];

        Point PointOf(int row)
        {
            double weight = responses.Weights[row] * Amounts[row];
            return new(RowPlaces[row], totals[row] / weight, weight);
        }
    }

    /// <summary>Rounding must not take them past the data, where the breaks of a <c>cut</c> may end.</summary>
    private double[] ValuesAlong
    {
        get
        {
            double[] finite = Array.FindAll(X.Numbers, double.IsFinite);
            (double least, double greatest) = (finite.Min(), finite.Max());
            return Array.ConvertAll(Places, place => Math.Clamp(Unscaled(place), least, greatest));
        }
    }

    private double[] RowPlaces => field ??= X.IsDiscrete ? LevelPlaces() : Array.ConvertAll(X.Numbers, Scaled);

    /// <summary>Under a log link, how many times the curve's exposure and offset each row has. Otherwise 1.</summary>
    private double[] Amounts => field ??= likelihood.Data.Offset is { } own && model.Family.Link.IsMultiplicative
        ? [.. own.Zip(HeldOffsets(), (offset, standard) => Math.Exp(offset - standard))]
        : [.. Enumerable.Repeat(1.0, Count)];

    private static string Text(Variable value) => value is FactorVariable factor
        ? Words.Of(factor.Levels[factor.Codes[0]], 24)
        : Words.Number(((NumericVariable)value).Values[0], 4);

    private static void RequireHeldRow(Dataset? at, string[] others)
    {
        if (at is not null && at.RowCount != 1)
        {
            throw GlmException.Of(
                $"At has {at.RowCount} rows. Give one, with the values at which to hold other columns.");
        }

        if (at?.ColumnNames.Except(others).FirstOrDefault() is { } stray)
        {
            string choice = others.Length == 0
                ? "There is no column to hold."
                : $"The columns to hold are {Quoted.List(others)}.";
            throw GlmException.Of(
                $"At has the column {Quoted.Text(stray)},",
                $"which the plot varies or the model does not read. {choice}");
        }
    }

    private bool IsExposureAlone(string column) => column == model.Exposure && !predictors.Contains(column);

    private double Scaled(double value) => logScale ? Math.Log10(value) : value;

    private double Unscaled(double place) => logScale ? Math.Pow(10, place) : place;

    private double[] LevelPlaces()
    {
        double[] places = [.. Enumerable.Repeat(double.NaN, Count)];
        foreach ((int place, (_, int[] rows)) in X.Levels.Index())
        {
            Array.ForEach(rows, row => places[row] = place);
        }

        return places;
    }

    private double[] HeldOffsets()
    {
        int[] all = [.. Enumerable.Range(0, Count)];
        Variable[] standard = [.. columns.Values.Select(each => predictors.Contains(each.Name)
            ? each.Take(all)
            : held.First(value => value.Name == each.Name).Take(new int[Count]))];
        return PredictionRows.Of(model, [], new Dataset(standard)).Offset!;
    }

    private CurveColumn Predictor(string name) => predictors.Contains(name) ? columns[name] : throw GlmException.Of(
        $"{Quoted.Text(name)} is not a column among the predictors.",
        $"{(predictors.Length == 0 ? "The model has none." : NearestName.Hint(name, predictors, "predictors"))}");

    private Variable HeldValue(InputColumn input, Dataset? at)
    {
        if (at?.Contains(input.Name) == true)
        {
            return input.ReadFrom(at) is { HasMissing: false } given ? given : throw new GlmException(
                $"At has no value for {Quoted.Text(input.Name)}. Give one, or leave the column out.");
        }

        CurveColumn column = columns[input.Name];
        return IsExposureAlone(input.Name) ? new NumericVariable(input.Name, [1]) : column.Take([column.TypicalRow]);
    }

    private void RequireDrawable()
    {
        if (By == X)
        {
            throw GlmException.Of(
                $"{Quoted.Text(X.Name)} is on the horizontal axis, so it cannot also pick the curves.",
                $"Name another column in By.");
        }

        if (By?.Levels.Length > Chart.Colours)
        {
            throw GlmException.Of(
                $"{Quoted.Text(By.Name)} has {By.Levels.Length} values,",
                $"and at most {Chart.Colours} curves can be told apart.",
                $"Draw fewer rows of the data, or hold it at one value.");
        }

        if (X.IsDiscrete && X.Levels.Length > MostLevels)
        {
            throw GlmException.Of(
                $"{Quoted.Text(X.Name)} has {X.Levels.Length} levels, and at most {MostLevels} fit on an axis.",
                $"Draw the rows of fewer levels.");
        }

        if (!X.IsDiscrete && X.Numbers.Where(double.IsFinite).Distinct().Take(2).Count() < 2)
        {
            throw GlmException.Of(
                $"{Quoted.Text(X.Name)} has the same value in every row, so there is no curve along it.",
                $"Name another column, or give more rows.");
        }

        if (logScale && (X.IsDiscrete || X.Numbers.Any(value => value <= 0)))
        {
            throw GlmException.Of(
                $"A logarithmic axis needs numbers above 0, which {Quoted.Text(X.Name)} does not hold throughout.",
                $"Use a plain axis, or draw only those rows.");
        }
    }
}
