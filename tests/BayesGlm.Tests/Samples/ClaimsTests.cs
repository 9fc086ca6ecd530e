using System.Globalization;
using System.Text.RegularExpressions;
using BayesGlm.Samples;

namespace BayesGlm.Tests.Samples;

[Collection("Samples that write pictures")]
public class ClaimsTests
{
    [Fact]
    public void The_quote_and_the_tariff_are_near_those_that_generated_the_data()
    {
        using var output = new StringWriter();
        new Claims().Run(output);
        string Found(string pattern) => Regex.Match(output.ToString(), pattern).Groups[1].Value;
        double premium = double.Parse(Found(@"pure premium of (\d+)"), CultureInfo.InvariantCulture);
        Dataset tariff = Dataset.ReadCsv(Found(@"Saved (.*tariff\.csv)"));

        // The premium has a standard error of about 19%, nearly all of it the postcode's, and the relativity one of 3%.
        double frequency = 0.15 * Math.Exp(1.2 * Math.Exp(-12 / 9.0)) * 1.3 * 1.2 * Math.Exp(0.4 * Math.Sin(22)), severity = 2_000 * Math.Sqrt(100 / 75.0);
        Close.Relative(frequency * severity, premium, 0.38);
        Close.Relative(1.3, tariff.Rows.Single(row => row.Text("level") == "(90,Inf]").Number("relativity"), 0.06);
    }
}
