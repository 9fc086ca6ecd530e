using BayesGlm.Data.Cells;

namespace BayesGlm.Data.Columns;

/// <summary>
/// Reads a column of dates, times or durations. Every source keeps them as labels, so that they can name clusters too.
/// </summary>
internal sealed class DateColumn
{
    private const DateTimeStyles InUniversalTime = DateTimeStyles.AdjustToUniversal | DateTimeStyles.AllowWhiteSpaces;
    private const string GiveFormat = "Correct it, or give Dataset.WithDates the format";

    private readonly LevelSurvey survey;
    private readonly bool? isDayFirst;
    private readonly bool areSpans;

    // Since 1970-01-01, or the length of a span.
    private readonly TimeSpan?[] elapsed;

    public DateColumn(FactorVariable labels)
    {
        survey = DeclaredText.Present(labels);
        areSpans = survey.Levels is [var first, ..] && DateText.Of(first.Text)?.IsSpan == true;

        // Levels that a filter has left unused still tell the order.
        var unordered = labels.Levels.Where(level => level.AsSpan(0, Math.Min(3, level.Length)).ContainsAny('-', '/'))
            .Select(level => DateText.Of(level)?.Unordered).OfType<(int First, int Second)>().ToArray();
        bool showsDayFirst = unordered.Any(date => date.First > 12);
        bool showsMonthFirst = unordered.Any(date => date.Second > 12);
        isDayFirst = showsDayFirst == showsMonthFirst ? null : showsDayFirst;
        elapsed = survey.ByRow(survey.Levels.Select(Elapsed), null);

        TimeSpan? Elapsed(Level level) => areSpans ? Span(level) : Date(level) - DateTime.UnixEpoch;
    }

    public StoredColumn Days => field ??= new(new NumericVariable(
        survey.Text.Name + DateText.DaysSuffix,
        Array.ConvertAll(elapsed, span => span?.TotalDays ?? double.NaN)));

    public static string Label(DateTime date)
    {
        string format = date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF";
        return date.ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>The labels, read in a format of .NET's and written again so that they read one way.</summary>
    public static FactorVariable Relabel(FactorVariable labels, string format)
    {
        // The runtime would fill in this year, and the numbers would change with the calendar.
        if (!format.Contains('y'))
        {
            throw GlmException.Of(
                $"The format {Quoted.Text(format)} for column {Quoted.Text(labels.Name)} has no year.",
                $"Spell it out, as in \"d/M/yyyy\".");
        }

        var survey = DeclaredText.Present(labels);
        var rewritten = survey.Levels.Select(level => Label(Parse(level)));
        return Factors.FromText(labels.Name, survey.ByRow<string?>(rewritten, null));

        DateTime Parse(Level level)
        {
            try
            {
                return DateTime.ParseExact(level.Text, format, CultureInfo.InvariantCulture, InUniversalTime);
            }
            catch (FormatException cause)
            {
                string fault = $"{survey.Subject} has {level}, which is not a date in the format {Quoted.Text(format)}";
                throw new GlmException($"{fault}. Correct one of them.", cause);
            }
        }
    }

    public DateTime? this[int row] => areSpans
        ? throw GlmException.Of(
            $"{survey.Subject} holds times with no date. {Quoted.Text(Days.Name)} is their length in days.")
        : DateTime.SpecifyKind(DateTime.UnixEpoch, DateTimeKind.Unspecified) + elapsed[row];

    /// <summary>It needs seconds, AM or PM, since 3:45 may be hours and minutes, or minutes and seconds.</summary>
    private TimeSpan Span(Level level)
    {
        string text = level.Text;
        bool hasSeconds = text.Count(':') == 2;
        if (hasSeconds && TimeSpan.TryParseExact(text, ["c", @"h\:mm\:ss"], CultureInfo.InvariantCulture, out var span))
        {
            return span;
        }

        return text is [.., 'M' or 'm'] && TimeOnly.TryParse(text, CultureInfo.InvariantCulture, out var time)
            ? time.ToTimeSpan()
            : throw GlmException.Of(
                $"{survey.Subject} has {level}, which is not a time in hours, minutes and seconds.",
                $"Write it like 03:45:00.");
    }

    private DateTime Date(Level level)
    {
        if (DateText.Of(level.Text) is not { IsSpan: false } written)
        {
            throw new GlmException(
                $"{survey.Subject} has {level}, which is not a date. {GiveFormat}, such as \"yyyyMMdd\".");
        }

        if (written.Year == 0)
        {
            throw GlmException.Of(
                $"{survey.Subject} has {level}, a date with no year of four digits.",
                $"{GiveFormat}, such as \"d/M/yy\" or \"ddMMMyy\".");
        }

        var (month, day) = written.Unordered is var (first, second)
            ? Ordered(first, second, level)
            : (written.Month, written.Day);
        string time = written.Time.Replace("UTC", "Z", StringComparison.Ordinal);
        string iso = Invariant($"{written.Year:0000}-{month:00}-{day:00} {time}");
        return DateTime.TryParse(iso, CultureInfo.InvariantCulture, InUniversalTime, out var date)
            ? date
            : throw new GlmException($"{survey.Subject} has {level}, which is not a valid date. {GiveFormat}.");
    }

    private (int Month, int Day) Ordered(int first, int second, Level level) => isDayFirst switch
    {
        true => (second, first),
        false => (first, second),
        null when first == second => (first, second),
        null => throw GlmException.Of(
            $"{survey.Subject} has {level}, and its dates do not tell whether the day or the month comes first.",
            $"Give Dataset.WithDates the format, such as \"d/M/yyyy\"."),
    };
}
