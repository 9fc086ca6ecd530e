using BayesGlm.Data.Columns;
using BayesGlm.Data.Streaming;

namespace BayesGlm.Predicting;

/// <summary>Writes the predictions for a source, a stretch of its rows at a time.</summary>
internal static class PredictionCsv
{
    private const string Missing = "NA";

    public static void Write(
        Predictor predictor, DataSource source, TextWriter writer, string[] carried, Execution execution)
    {
        ModelSpecification model = predictor.Model;
        string[] names = [.. carried, .. NamesOfMeans(model)];
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw GlmException.Of(
                $"The predictions would have two columns named {Quoted.Text(repeated)}. Leave it out of Columns.");
        }

        IEnumerable<string> inputs = model.Encoding.Inputs
            .Concat(model.Groups.SelectMany(group => group.EffectInputs.Concat(group.Levels.Inputs)))
            .Select(input => input.Name);
        string[] wanted = [.. inputs.Append(model.Exposure).OfType<string>().Union(carried)];

        // To list the levels of an id would take memory for every row.
        using SourceReading reading = source.Open(new(wanted, []) { Needed = wanted, LevelsMayVary = true }, execution);
        writer.Write($"{string.Join(',', names.Select(CsvText.Quote))}\n");
        int length = SourceOptions.RowsOfBatch(null, names.Length);
        for (long first = 0; first < reading.RowCount; first += length)
        {
            var job = new Predict(model, predictor.Estimates, carried, first, first + length);
            Array.ForEach(reading.Partitions.Run(job, execution), columns => WriteRows(columns, writer, execution));
        }

        reading.ReportPass();
    }

    private static string[] NamesOfMeans(ModelSpecification model) => model.Family.Definition.HasCategories
        ? Array.ConvertAll(model.Categories, category => $"probability:{category}")
        : ["prediction"];

    private static void WriteRows(Variable[] columns, TextWriter writer, Execution execution)
    {
        for (int row = 0; row < columns[0].Length; row++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            for (int k = 0; k < columns.Length; k++)
            {
                writer.Write(columns[k] switch
                {
                    var any when any.IsMissing(row) => Missing,
                    FactorVariable text => CsvText.Quote(text.LevelAt(row)),
                    var numbers => Factors.Label(numbers.Number(row)),
                });
                writer.Write(k + 1 < columns.Length ? ',' : '\n');
            }
        }
    }

    /// <summary>The columns to write, for each batch whose first row is in a range of the source's.</summary>
    private sealed record Predict(ModelSpecification Model, Estimates Estimates, string[] Carried, long From, long To)
        : Job<Variable[][]>
    {
        public override Variable[][] Run(HeldPartition partition, Execution execution)
        {
            SpooledTable table = partition.Table;
            int BatchesBefore(long row) =>
                (int)Math.Clamp((row - table.FirstRow + table.BatchRows - 1) / table.BatchRows, 0, table.BatchCount);

            Predictor? predictor = null;
            List<Variable[]> batches = [];
            for (int number = BatchesBefore(From); number < BatchesBefore(To); number++)
            {
                execution.Cancellation.ThrowIfCancellationRequested();
                batches.Add(ColumnsOf(table.Batch(number), predictor ??= new(Model, Estimates)));
            }

            return [.. batches];
        }

        public override Variable[][] Merge(Variable[][] earlier, Variable[][] later) => [.. earlier, .. later];

        /// <summary>A number with a unit, or with more digits than a double holds, keeps its spelling.</summary>
        private static Variable AsWritten(StoredColumn column) =>
            column is { HasOwnLabels: false, Variable: NumericVariable numbers } ? numbers : column.Labels();

        private Variable[] ColumnsOf(TableBatch batch, Predictor predictor)
        {
            using IDisposable naming = batch.NamingRows();
            double[][] means = predictor.Means(predictor.Read(batch.Rows));
            return
            [
                .. Carried.Select(batch.Rows.Stored).Select(AsWritten),
                .. NamesOfMeans(Model).Zip(means, (name, values) => new NumericVariable(name, values)),
            ];
        }
    }
}
