using BayesGlm.Data;

namespace BayesGlm.Tests.Data;

/// <summary>Shorthand for the tests of reading.</summary>
internal static class Csv
{
    public static Dataset Read(string text, CsvOptions? options = null) => Dataset.ReadCsv(new StringReader(text), options);

    public static string FilePath(string name) => Repository.TestFile("Data/Fixtures/files/" + name);

    public static string SourcePath(string name) => Repository.TestFile("Data/Fixtures/sources/" + name);

    public static IReadOnlyList<string> Warnings(this Dataset data, string formula) => Glm.FromFormula(formula, data, Family.Normal()).Fit().Warnings;

    /// <summary>Whether the input could be used, having asserted that nothing but a <see cref="GlmException"/> came of it.</summary>
    public static bool Survives(byte[] input, Action use)
    {
        var fault = Record.Exception(use);
        (fault is null or GlmException).Should().BeTrue($"{Convert.ToHexString(input)} gave {fault}");
        return fault is null;
    }

    /// <summary>Each column's values, a number being given by its value and not by its label.</summary>
    public static string Values(this Dataset data, params string[] names) =>
        names.Aggregate(Dataset.Empty, (some, name) => some.Put(data.Column(name))).Describe();

    /// <summary>Every column with its kind and values, such as "x=1|2 g:a|NA".</summary>
    public static string Describe(this Dataset data) => string.Join(" ", data.ColumnNames.Select(name =>
        name + (data.Column(name) is NumericVariable ? "=" : ":") + string.Join("|", data.Texts(name).Select(text => text ?? "NA"))));
}
