namespace BayesGlm.Model.Streaming;

/// <summary>
/// Gives a sample the rank of all the rows. Columns that are independent in it are so in all. Where they are not, the
/// rows that break their dependency the most join it, until none does.
/// </summary>
internal static class SampleRank
{
    private const int RowsInRound = 256;

    public static void Complete(StreamedData data, Execution execution)
    {
        var random = new RandomStream(0, 0);
        for (int before = int.MaxValue; ;)
        {
            Entry[][] dependencies = DependenciesOf(data.Sample, execution);
            if (dependencies.Length == 0 || dependencies.Length >= before)
            {
                return;
            }

            // A row that breaks any dependency breaks a random sum of them.
            int columns = data.Sample.Data.Design.Columns;
            double[] sum = new double[columns];
            foreach (Entry[] dependency in dependencies)
            {
                Vectors.AddScaled(sum, 1 + random.Uniform(), Entry.ToDense(dependency, columns));
            }

            data.Seek(new Combination(sum), new ExtremePredictors([], RowsInRound), execution);
            before = dependencies.Length;
        }
    }

    private static Entry[][] DependenciesOf(Likelihood sample, Execution execution)
    {
        var layout = sample.Model.Encoding.Layout;
        (WorkingDesign design, bool[] dependent) = layout.Reduce(sample.Data.Design, execution);
        return [.. design.Basis.Vectors.Where((_, j) => dependent[j]).Select(layout.Vanishing)];
    }

    /// <summary>Rows whose one predictor is a combination of the user's columns.</summary>
    private sealed record Combination(double[] Coefficients) : Posing
    {
        public override Batch Pose(Likelihood data)
        {
            double[] values = new double[data.Data.Rows];
            data.Data.Design.AddProduct(Coefficients, values);
            return Batch.WithKnownPredictor(values, data.Data.Responses);
        }
    }
}
