using BayesGlm.Data.Streaming;

namespace BayesGlm.Model.Streaming;

/// <summary>The rows of a source that share their predictors and offsets.</summary>
/// <param name="KeyLow">Half of a 128-bit hash of those values.</param>
/// <param name="KeyHigh">The other half.</param>
/// <param name="FirstRow">The first such row.</param>
/// <param name="Sums">Their number, their weight and their total of each outcome.</param>
internal sealed record RepeatedRow(ulong KeyLow, ulong KeyHigh, long FirstRow, double[] Sums);

/// <summary>Merges a source's repeated rows, for the priors that are stated at each distinct one.</summary>
/// <param name="Number">The model's number among those that share the reading.</param>
/// <param name="Columns">The columns in which the rows must agree.</param>
/// <param name="Most">The most distinct rows that are held.</param>
internal sealed record DistinctSearch(int Number, string[] Columns, int Most) : Job<RepeatedRow[]>
{
    private const int MostCells = 1 << 24, MostRows = 1 << 20;

    /// <summary>
    /// Their data set has only those columns, since a belief that read another could differ between merged rows.
    /// </summary>
    public static DistinctRows Of(StreamedData data, Func<Dataset, Likelihood> encode, Execution execution)
    {
        ModelSpecification model = data.Sample.Model;
        IEnumerable<string> inputs = model.Encoding.Inputs.Select(input => input.Name);
        string[] columns = [.. inputs.Append(model.Exposure).OfType<string>().Distinct()];
        int most = Math.Min(MostCells / Math.Max(columns.Length, data.Sample.Data.Design.Dense.Length + 1), MostRows);
        RepeatedRow[] rows = data.Run(new DistinctSearch(data.Number, columns, most), execution);
        Likelihood firsts = encode(data.Reading.Take([.. rows.Select(row => row.FirstRow)], execution)).WithoutGroups;

        double[] Sums(int place) => Array.ConvertAll(rows, row => row.Sums[place]);
        var totals = new RowTotals([.. firsts.Data.Responses.Totals.Select((_, h) => Sums(2 + h))], Sums(1));
        const string Hint = "With a DataSource, a prior can read only the columns of the predictors and offsets.";
        Dataset readable = new(columns.Select(firsts.Source.Stored), new([], []) { NameHint = Hint });
        return new(firsts with { Data = firsts.Data with { Responses = totals }, Source = readable }, Sums(0));
    }

    public override RepeatedRow[] Run(HeldPartition partition, Execution execution)
    {
        OrderedDictionary<(ulong, ulong), RepeatedRow> found = [];
        foreach (EncodedBatch batch in EncodedBatches.Of(partition, Number).Read(BatchContents.Source, execution))
        {
            Variable[] columns = Array.ConvertAll(Columns, name => batch.Rows.Source.Stored(name).Variable);
            (double[][] totals, double[] weights) = batch.Rows.Data.Responses;
            for (int row = 0; row < weights.Length; row++)
            {
                (ulong low, ulong high) = KeyOf(columns, batch.Rows.Rows.SourceIndex(row));
                if (!found.TryGetValue((low, high), out RepeatedRow? same))
                {
                    same = found[(low, high)] = new(low, high, batch.SourceIndex(row), new double[2 + totals.Length]);
                }

                same.Sums[0]++;
                same.Sums[1] += weights[row];
                for (int h = 0; h < totals.Length; h++)
                {
                    same.Sums[2 + h] += totals[h][row];
                }
            }

            RequireFew(found.Count);
        }

        return [.. found.Values];
    }

    public override RepeatedRow[] Merge(RepeatedRow[] earlier, RepeatedRow[] later)
    {
        var known = earlier.ToDictionary(row => (row.KeyLow, row.KeyHigh));
        List<RepeatedRow> all = [.. earlier];
        foreach (RepeatedRow row in later)
        {
            if (known.TryGetValue((row.KeyLow, row.KeyHigh), out RepeatedRow? same))
            {
                Vectors.AddScaled(same.Sums, 1, row.Sums);
            }
            else
            {
                all.Add(row);
            }
        }

        RequireFew(all.Count);
        return [.. all];
    }

    private static (ulong Low, ulong High) KeyOf(Variable[] columns, int row)
    {
        (ulong low, ulong high) = (1, 2);
        foreach (Variable column in columns)
        {
            ulong bits = BitConverter.DoubleToUInt64Bits(column.Number(row));
            low = Mixed(low ^ bits);
            high = Mixed(high + low) ^ bits;
        }

        return (low, high);
    }

    /// <summary>The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).</summary>
    private static ulong Mixed(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    private void RequireFew(int count)
    {
        if (count > Most)
        {
            throw GlmException.Of(
                $"A reference or conjugate prior needs the distinct rows in memory, and this source has more than",
                $"{Most:N0} that differ in {Quoted.List(Columns)}. Use Prior.Jeffreys or a prior on the coefficients,",
                $"or round those columns in the source.");
        }
    }
}
