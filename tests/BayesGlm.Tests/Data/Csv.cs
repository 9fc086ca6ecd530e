using BayesGlm.Data;

namespace BayesGlm.Tests.Data;

/// <summary>Shorthand for the tests of reading.</summary>
internal static class Csv
{
    public static Dataset Read(string text, CsvOptions? options = null) => Dataset.ReadCsv(new StringReader(text), options);

    /// <summary>Every column with its kind and values, such as "x=1|2 g:a|NA".</summary>
    public static string Describe(this Dataset data) => string.Join(" ", data.ColumnNames.Select(name =>
        name + (data.Column(name) is NumericVariable ? "=" : ":") + string.Join("|", data.Texts(name).Select(text => text ?? "NA"))));
}
