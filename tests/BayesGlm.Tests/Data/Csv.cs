using System.Globalization;
using BayesGlm.Data;

namespace BayesGlm.Tests.Data;

/// <summary>Shorthand for the tests of reading.</summary>
internal static class Csv
{
    public static Dataset Read(string text, CsvOptions? options = null) => Dataset.ReadCsv(new StringReader(text), options);

    /// <summary>Every column with its kind and values, such as "x=1|2 g:a|NA".</summary>
    public static string Describe(this Dataset data) => string.Join(" ", data.ColumnNames.Select(name =>
        name + (data.Column(name) is NumericVariable ? "=" : ":") + string.Join("|", data.Texts(name).Select(text => text ?? "NA"))));

    public static void Refuses(Func<object> use, params string[] parts)
    {
        string message = Assert.Throws<GlmException>(use).Message;
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
    }

    public static T InCulture<T>(string name, Func<T> work)
    {
        var previous = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new(name);
        try
        {
            return work();
        }
        finally
        {
            CultureInfo.CurrentCulture = previous;
        }
    }
}
