using BayesGlm.Formulas;
using BayesGlm.Predicting;

namespace BayesGlm.Inference.Scoring;

/// <summary>Finds the values of a record that lie outside the fitted ones. Only a finding allocates.</summary>
internal sealed class RecordRanges<TRecord>(ModelSpecification model, RecordEncoder<TRecord> encoder)
{
    private readonly (RangeCheck Check, RecordReader<TRecord> Reader)[] checks =
    [
        .. from encoding in FittedRanges.EncodingsOf(model)
           select (new RangeCheck(model, encoding), new RecordReader<TRecord>(encoder.Columns, encoding)),
    ];

    public IReadOnlyList<Extrapolation> Find(TRecord record)
    {
        RecordEncoder<TRecord>.Require(record);
        List<Extrapolation>? found = null;
        foreach ((RangeCheck check, RecordReader<TRecord> reader) in checks)
        {
            Find(record, check, reader, ref found);
        }

        for (int f = 0; f < encoder.Groups.Length; f++)
        {
            if (encoder.Groups[f].LevelOf(record) == GroupLevels.New)
            {
                RangeCheck.Add(new(0, model.Groups[f].Name, ExtrapolationKind.NewLevel), ref found);
            }
        }

        return found is null ? Array.Empty<Extrapolation>() : found.AsReadOnly();
    }

    private static void Find(
        TRecord record, RangeCheck check, RecordReader<TRecord> reader, ref List<Extrapolation>? found)
    {
        Span<double> row = stackalloc double[check.Count];
        reader.ReadUnchecked(record, row);
        check.Find(row, 0, ref found);
    }
}
