using BayesGlm.Data.Tables;

namespace BayesGlm.Data.Streaming;

/// <summary>A partition as messages name it, and its number of rows.</summary>
internal sealed record PartitionSize(string Title, long RowCount);

/// <summary>What the first reading of some partitions has shown.</summary>
/// <param name="Sizes">The partitions, in order.</param>
/// <param name="Names">Every column, chosen or not; null if there was not even a header.</param>
/// <param name="Columns">The chosen columns.</param>
/// <param name="Notes">What reading left to say of the files.</param>
/// <param name="RowNotes">What it left to say of the rows.</param>
/// <param name="NameHint">Why a column may have a name that the user does not expect.</param>
internal sealed record SourceSurvey(
    PartitionSize[] Sizes,
    string[]? Names,
    ColumnSurvey[] Columns,
    string[] Notes,
    RowNote[] RowNotes,
    string? NameHint)
{
    public static void RequireSameColumns(
        IReadOnlyList<string> first, string firstTitle, IReadOnlyList<string> other, string otherTitle)
    {
        if (first.SequenceEqual(other))
        {
            return;
        }

        string[] lacking = [.. first.Except(other)], extra = [.. other.Except(first)];
        string?[] faults =
        [
            lacking is [] ? null : $"lacks {Quoted.List(lacking)}",
            extra is [] ? null : $"adds {Quoted.List(extra)}",
        ];
        if (string.Join(" and ", faults.OfType<string>()) is { Length: > 0 } fault)
        {
            throw GlmException.Of(
                $"The columns of {otherTitle} differ from those of {firstTitle}: it {fault}.",
                $"Give them the same columns, or leave it out of the source.");
        }
    }

    /// <summary>A few notes, among which an objection always has room.</summary>
    public static RowNote[] Join(RowNote[] earlier, RowNote[] later) =>
        ColumnSurvey.FewOf([], earlier.Concat(later).OrderBy(note => !note.IsObjection));

    public SourceSurvey Then(SourceSurvey later)
    {
        RequireSameColumns(Names ?? [], Sizes[0].Title, later.Names ?? [], later.Sizes[0].Title);
        long start = Sizes.Sum(size => size.RowCount);
        var laterColumns = later.Columns.ToDictionary(column => column.Name);
        return new(
            [.. Sizes, .. later.Sizes],
            Names,
            Array.ConvertAll(Columns, column => column.Then(laterColumns[column.Name], start)),
            ColumnSurvey.FewOf(Notes, later.Notes),
            Join(RowNotes, later.RowNotes),
            NameHint ?? later.NameHint);
    }
}
