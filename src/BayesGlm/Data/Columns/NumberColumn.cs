using BayesGlm.Data.Cells;

namespace BayesGlm.Data.Columns;

/// <summary>Reads a column of text whose levels are all numbers, bare or in one unit.</summary>
internal sealed class NumberColumn
{
    private readonly LevelSurvey survey;
    private readonly NumberCollector collector;
    private readonly List<string> numbers = [];
    private readonly MarkReading reading;

    public NumberColumn(LevelSurvey survey, NumberStyle style)
    {
        this.survey = survey;
        collector = new(style.GivenMark, expectedCount: 0);
        Unit = UnitOf(survey);
        foreach (var level in survey.InOrder())
        {
            if (Amount.Of(level.Text) is not { } amount
                || !amount.SharesUnitOf(Unit)
                || !collector.TryAdd(amount.Number))
            {
                Stray = level;
                return;
            }

            HasBrackets |= level.Text.Contains('(');
            numbers.Add(amount.Number);
        }

        bool mayBeSlips = collector.HasPointsAsGroups && style.GivenMark is null && CommasAreFew();
        bool mayBeOfEither = style.FilesDiffer && TwoWay >= 0;
        reading = mayBeSlips || mayBeOfEither ? MarkReading.Unknown : collector.Reading(style, Unit.IsMoney);
    }

    /// <summary>The first cell that has a unit; an empty one if none has.</summary>
    public Amount Unit { get; }

    public bool HasBrackets { get; }

    /// <summary>The first level that is no number in that unit.</summary>
    public Level? Stray { get; }

    /// <summary>Why the numbers read two ways, if they do.</summary>
    public string? Doubt =>
        reading.Mark is null
            ? $"{survey.Subject} has {Example}, where the mark may be a decimal mark or may {OtherUse}."
            : null;

    private Level Example =>
        survey.Levels[TwoWay >= 0 ? TwoWay : numbers.FindIndex(number => NumberText.Narrowed(number).Contains(','))];

    private string OtherUse => TwoWay >= 0 ? "group thousands" : "divide a list of answers";

    private int TwoWay => numbers.FindIndex(number => NumberText.Narrowed(number).ContainsAny('.', ',')
        && NumberText.TryParse(number, '.', out _) && NumberText.TryParse(number, ',', out _));

    public static Amount UnitOf(LevelSurvey survey) => survey.Sample
        .Select(level => Amount.Of(level.Text))
        .FirstOrDefault(amount => amount?.Unit.Length > 0) ?? new("", "");

    /// <summary>The numbers. Those with a unit, or too long for a double, keep their text as labels.</summary>
    public StoredColumn ToColumn()
    {
        double[] values = survey.ByRow(collector.ToArray(reading.Mark!.Value), double.NaN);
        return collector.HasLongIntegers || Unit.Unit != ""
            ? StoredColumn.WithExactLabels(values, survey.Text)
            : new(new NumericVariable(survey.Text.Name, values));
    }

    /// <summary>What was guessed or left out in making the column.</summary>
    public IEnumerable<string> Notes(Variable values)
    {
        if (reading.IsGuess)
        {
            yield return $"{ReadAs(Example)} If that is wrong, set CsvOptions.DecimalMark or CsvOptions.TextColumns.";
        }

        if (Unit.Unit != "")
        {
            var amounts = survey.InOrder().Where(level => Amount.Of(level.Text)?.Unit != "");
            var example = amounts.FirstOrDefault(level => values.Number(level.FirstRow) != 0, amounts.First());
            yield return ReadAs(example) + (Unit.IsPercent ? " Divide by 100 for a proportion." : "");
        }

        string ReadAs(Level level) => $"{survey.Subject} is read as numbers, "
            + $"{Quoted.Text(level.Text)} being {Factors.Label(values.Number(level.FirstRow))}.";
    }

    /// <summary>
    /// A few cells like 2,5 among many like 1.234 do not prove that those are thousands; one like 1.234,5 does.
    /// </summary>
    private bool CommasAreFew()
    {
        var pointed = survey.Levels.Zip(numbers).Where(pair => pair.First.Has('.')).ToArray();
        var withCommas = survey.Levels.Where(level => level.Has(','));
        return pointed.All(pair => NumberText.TryParse(pair.Second, '.', out _))
            && pointed.Sum(pair => pair.First.Count) > LevelSurvey.RowCount(withCommas);
    }
}
