using System.Text.RegularExpressions;

namespace BayesGlm.Data.Cells;

/// <summary>
/// A number and the unit beside it, as in $1,200, 12.5% and 3 kg. Brackets make it negative, as in accounts.
/// </summary>
internal readonly partial record struct Amount(string Number, string Unit)
{
    private const int Longest = 64;

    private static readonly string[] CurrencyWords =
        ("USD EUR GBP CHF JPY CNY RMB CAD AUD NZD SEK NOK DKK PLN CZK HUF INR BRL MXN ZAR RUB KRW SGD HKD "
        + "kr Kr Fr zł Kč Ft Rs Rp lei руб 円 元 원").Split(' ');

    public bool IsPercent => Unit is "%" or "\uFF05";

    public bool IsMoney =>
        Unit.Any(c => char.GetUnicodeCategory(c) == UnicodeCategory.CurrencySymbol)
        || CurrencyWords.Contains(Unit.TrimEnd('.'));

    [GeneratedRegex(
        """
        ^ (?<open>\()? (?<sign>[-+\u2212])? \s*
        (?<before>[\p{L}\p{Sc}%]{1,4}(\.(?=\s))?)? \s*
        (?<open>\()? (?<sign>[-+\u2212])? \s*
        (?<digits>[.,]?\d([\d.,'\u2019\s]*\d)? | -) \s* (?<close>\))? \s*
        (?<after>[\p{L}\p{Sc}%\uFF05°][^\d()+<>-]{0,11})? (?<close>\))? $
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Form { get; }

    public static Amount? Of(string text)
    {
        if (NumberText.IsNumber(text))
        {
            return new(text, "");
        }

        if (text.Length > Longest || Form.Match(text) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        int brackets = parts["open"].Captures.Count;
        if (brackets != parts["close"].Captures.Count || brackets + parts["sign"].Captures.Count > 1)
        {
            return null;
        }

        string digits = parts["digits"].Value;
        string unit = parts["before"].Value + parts["after"].Value.TrimEnd();
        if (digits == "-")
        {
            // Accounts write a zero as a dash beside the currency.
            return new Amount("0", unit) is { IsMoney: true } zero ? zero : null;
        }

        string sign = brackets > 0 ? "-" : parts["sign"].Value;
        return NumberText.IsNumber(digits) ? new(sign + digits, unit) : null;
    }

    /// <summary>Whether it is in the unit of another. A bare 0.05 among percentages might be a share.</summary>
    public bool SharesUnitOf(Amount other) => Unit == other.Unit || (Unit == "" && (!other.IsPercent || Number == "0"));
}
