using System.Text.RegularExpressions;

namespace BayesGlm.Data.Cells;

/// <summary>The parts of a date or a time as it is written. A part that is absent is empty.</summary>
internal readonly partial struct DateText
{
    /// <summary>Added to the name of a column of dates, it names their number of days since 1970-01-01.</summary>
    public const string DaysSuffix = ".days";

    private const int Longest = 80;

    // English, German, French, Spanish, Italian, Portuguese and Dutch. Any three or more first letters name a month.
    private static readonly string[][] MonthNames = Array.ConvertAll(
    [
        "january januar janvier enero gennaio janeiro januari jänner",
        "february februar février febrero febbraio fevereiro februari",
        "march märz mrz mars marzo março maart mrt", "april avril abril aprile",
        "may mai mayo maggio maio mei", "june juni juin junio giugno junho",
        "july juli juillet julio luglio julho", "august août agosto augustus",
        "september septembre septiembre settembre setembro", "october oktober octobre octubre ottobre outubro",
        "november novembre noviembre novembro", "december dezember décembre diciembre dicembre dezembro",
    ], (string names) => names.Split(' '));

    private readonly GroupCollection parts;

    private DateText(GroupCollection parts) => this.parts = parts;

    /// <summary>Whether it is a time of day or a duration, with no date.</summary>
    public bool IsSpan => parts["span"].Success;

    public string Time => parts["time"].Value;

    /// <summary>The year, or 0 if it or its century is not written.</summary>
    public int Year => parts["year"].Length == 4 ? Number("year") : 0;

    /// <summary>
    /// The first two numbers of a date such as 1/2/2020, whose order differs by country. With full stops the day is
    /// always first.
    /// </summary>
    public (int First, int Second)? Unordered => parts["first"].Success ? (Number("first"), Number("second")) : null;

    public int Month => parts["name"].Success ? MonthNamed(parts["name"].Value) : Number("month");

    /// <summary>The day of the month; the first, if only a month is named.</summary>
    public int Day => parts["day"].Success ? Number("day") : 1;

    private bool IsWhole => IsSpan || parts["first"].Success || (parts["day"].Success && parts["year"].Success);

    [GeneratedRegex(
        """
        ^( (?<span> -?([0-9]+\.)?[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?(\ ?[APap][Mm])? )
         | ( (?<year>[0-9]{4}) [-/.年년]\ ? (?<month>[0-9]{1,2}) [-/.月월]\ ? (?<day>[0-9]{1,2}) [日일.]?
           | (?<year>(19|20)[0-9]{2}) ( [-/](?<month>[0-9]{2}) | [mM](?<month>[0-9]{1,2}) | 年(?<month>[0-9]{1,2})月 )
           | (?<month>[0-9]{2}) / (?<year>(19|20)[0-9]{2})
           | (?<day>[0-9]{1,2}) \.\ ? (?<month>[0-9]{1,2}) \.\ ? (?<year>[0-9]{4}|[0-9]{2})
           | (?<first>[0-9]{1,2}) [-/] (?<second>[0-9]{1,2}) [-/] (?<year>[0-9]{4}|[0-9]{2})
           | (?<year>[0-9]{4}) [-\ ] (?<name>\p{L}{3,10}) ([-\ ](?<day>[0-9]{1,2}))?
           | (\p{L}{2,13}\.?,?\ )??
             ( (?<day>[0-9]{1,2}) (st|nd|rd|th|\.)? [-/\ ]? (de\ )? (?<name>\p{L}{3,10}) \.?,?
               ([-/\ ]? (de\ )? (?<year>[0-9]{4}|[0-9]{2}))?
             | (?<name>\p{L}{3,10}) \.?[-\ ] (?<day>[0-9]{1,2}) (st|nd|rd|th)?,?[-\ ] (?<year>[0-9]{4}) )
           | (?<name>\p{L}{3,10}) \.?[-\ ]? (?<year>[0-9]{4}|[0-9]{2}) )
           ( ,?[T:\ ]\ ? (?<time>[0-9]{1,2}:[0-9]{2}.*) )?
        )$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Form { get; }

    public static DateText? Of(string text) =>
        text.Length <= Longest && Form.Match(text) is { Success: true } match ? new(match.Groups) : null;

    /// <summary>
    /// Whether most rows are dates. Parts of dates must name several months, since "Set 10" is a label, and 2010-11 may
    /// be a season.
    /// </summary>
    public static bool AreDates(LevelSurvey survey)
    {
        if (!survey.MostRows(text => Of(text) is { } date && date.IsPlausible(text)))
        {
            return false;
        }

        DateText[] dates = [.. survey.Sample.Select(level => Of(level.Text)).OfType<DateText>()];
        bool areSeasons = dates.All(date => date.parts["month"].Success && date.Month == (date.Year + 1) % 100);
        bool areDaysOfMonth = dates.All(date => date.parts["day"].Success);
        bool NameSeveralMonths() => dates.DistinctBy(date => date.Month).Count() > 1;
        return dates.Any(date => date.IsWhole) || (!areSeasons && (areDaysOfMonth || NameSeveralMonths()));
    }

    public static string WayIntoFormula(string column) =>
        $"In a formula, {Quoted.Text(column + DaysSuffix)} is the number of days since 1970-01-01.";

    /// <summary>From 1; 0 if it names no month, or more than one.</summary>
    private static int MonthNamed(string start)
    {
        bool Fits(string[] names) => names.Any(name => name.StartsWith(start, StringComparison.OrdinalIgnoreCase));
        int first = Array.FindIndex(MonthNames, Fits);
        return first == Array.FindLastIndex(MonthNames, Fits) ? first + 1 : 0;
    }

    /// <summary>A month in an unknown language still makes a date between a day and a year that stand apart.</summary>
    private bool IsPlausible(string text) =>
        Month is >= 1 and <= 12 || (IsWhole && (!parts["name"].Success || text.Count(c => c is ' ' or '-') >= 2));

    private int Number(string part) =>
        parts[part].Success ? int.Parse(parts[part].ValueSpan, CultureInfo.InvariantCulture) : 0;
}
