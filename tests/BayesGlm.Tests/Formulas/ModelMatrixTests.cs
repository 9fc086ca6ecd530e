using System.Text.Json;
using BayesGlm.Data;
using BayesGlm.Design;
using BayesGlm.Formulas;
using BayesGlm.Text.Json;

namespace BayesGlm.Tests.Formulas;

/// <summary>Holds terms, names and values to R's <c>model.matrix</c>, on the fitted rows and on new ones.</summary>
public class ModelMatrixTests
{
    private static readonly Case[] Cases = JsonSerializer.Deserialize<Case[]>(
        File.ReadAllText(Repository.TestFile("Formulas/Fixtures/model-matrices.json")), JsonSerializerOptions.Web)!;

    [Fact]
    public void Terms_and_columns_have_the_names_and_order_of_R() => ForEachCase((expected, encoding, design) =>
    {
        encoding.Terms.Select(term => term.Name).Should().Equal(expected.Terms);
        encoding.ColumnNames.Should().Equal(expected.Columns);
        encoding.HasIntercept.Should().Be(expected.Assign.Contains(0));
        encoding.Terms.Select(term => (term.FirstColumn, term.ColumnCount)).Should().Equal(
            Enumerable.Range(1, encoding.Terms.Count)
                .Select(term => (Array.IndexOf(expected.Assign, term), expected.Assign.Count(owner => owner == term))));
    });

    [Fact]
    public void Fitted_rows_have_the_values_of_R() => ForEachCase((expected, encoding, design) =>
    {
        AssertSums(expected.Sums, design.Dense());
        if (Designs.Bind(expected.Formula).Offset is NumericVariable offset)
        {
            AssertSums(expected.Offset[..1], [.. offset.Take(expected.Rows).Values.Select(value => new[] { value })]);
        }
    });

    [Fact]
    public void New_rows_have_the_values_of_R() => ForEachCase((expected, encoding, design) =>
    {
        EncodedRows encoded = encoding.Encode(Designs.NewRows);
        AssertSums(expected.NewSums, encoded.Design.Dense());
        AssertSums([.. expected.Offset.Skip(1)], [.. encoded.Offset?.Select(value => new[] { value }) ?? [[]]]);
    });

    [Fact]
    public void A_loaded_encoding_gives_the_same_bits() => ForEachCase((expected, encoding, design) =>
    {
        using var stream = new MemoryStream();
        SavedFile.Write(stream, "test", writer => writer.Encoding("encoding", encoding));
        stream.Position = 0;
        DesignEncoding loaded = SavedFile.Read(stream, "test", saved => saved["encoding"].Encoding(), EncodingJson.Functions);

        loaded.Encode(Designs.Rows.Take(expected.Rows)).Design.Dense()
            .Should().BeEquivalentTo(design.Dense(), options => options.WithStrictOrdering());
        loaded.Encode(Designs.NewRows).Offset.Should().Equal(encoding.Encode(Designs.NewRows).Offset);
    });

    [Fact]
    public void One_row_at_a_time_gives_the_same_bits() => ForEachCase((expected, encoding, design) =>
    {
        var encoder = new RowEncoder(encoding);
        EncodedRows together = encoding.Encode(Designs.NewRows);
        foreach ((DatasetRow row, double[] wanted) in Designs.NewRows.Rows.Zip(together.Design.Dense()))
        {
            double[] inputs = [.. encoding.Inputs.Select(input => input.IsNumeric ? row.Number(input.Name) : Array.IndexOf(input.Levels!, row.Text(input.Name)))];
            var entries = new Entry[encoder.MaxEntries];
            double[] found = new double[wanted.Length];
            Array.ForEach(entries[..encoder.Encode(inputs, entries)], entry => found[entry.Index] = entry.Value);

            found.Should().Equal(wanted);
            encoder.Offset(inputs).Should().Be(together.Offset?[row.Index] ?? 0);
        }
    });

    private static void ForEachCase(Action<Case, DesignEncoding, DesignMatrix> check) => Cases.Should().AllSatisfy(expected =>
    {
        // R also drops the rows missing in a variable that the formula removes, so the rows are taken from R.
        (DesignEncoding encoding, DesignMatrix design) =
            Designs.Bind(expected.Formula).Encode(expected.Rows, expected.Contrasts == "sum" ? Contrasts.Sum : Contrasts.Treatment);
        check(expected, encoding, design);
    });

    private static void AssertSums(double[] expected, double[][] rows)
    {
        rows[0].Length.Should().Be(expected.Length);
        foreach ((int column, double sum) in expected.Index())
        {
            double[] terms = [.. rows.Select((row, index) => row[column] * Math.Sqrt(index + 2))];
            Close.Absolute(sum, terms.Sum(), 1e-11 * terms.Sum(Math.Abs));
        }
    }

    private sealed record Case(
        string Formula, string Contrasts, int[] Rows, string[] Terms, int[] Assign, string[] Columns, double[] Sums, double[] NewSums, double[] Offset);
}
