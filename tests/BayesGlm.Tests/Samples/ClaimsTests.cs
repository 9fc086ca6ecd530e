using System.Globalization;
using System.Text.RegularExpressions;
using BayesGlm.Samples;

namespace BayesGlm.Tests.Samples;

public class ClaimsTests
{
    [Fact]
    public void The_quote_is_priced_near_the_premium_that_generated_the_data()
    {
        using var output = new StringWriter();
        new Claims().Run(output);
        double premium = double.Parse(Regex.Match(output.ToString(), @"pure premium of (\d+)").Groups[1].Value, CultureInfo.InvariantCulture);

        // The estimate has a standard error of about 6%.
        double frequency = 0.15 * 1.5 * Math.Exp(Math.Pow(25 / 40.0, 2)) * 0.8, severity = 2_000 * 0.9 * Math.Sqrt(22 / 15.0);
        Close.Relative(frequency * severity, premium, 0.15);
    }
}
