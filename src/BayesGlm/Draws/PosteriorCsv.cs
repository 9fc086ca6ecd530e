namespace BayesGlm.Draws;

/// <summary>Writes draws in the layout of a draws_df of R's posterior package.</summary>
internal static class PosteriorCsv
{
    private const int RoundTripDigits = 17;

    public static void Write(Posterior posterior, TextWriter writer)
    {
        Marginal[] columns = [.. posterior.Marginals, .. posterior.Groups.SelectMany(group => group.Effects)];
        string names = string.Join(',', columns.Select(column => CsvText.Quote(column.Name)));
        writer.Write($".chain,.iteration,.draw,{names}\n");
        int length = posterior.DrawCount / posterior.ChainCount;
        for (int draw = 0; draw < posterior.DrawCount; draw++)
        {
            writer.Write(Invariant($"{draw / length + 1},{draw % length + 1},{draw + 1}"));
            foreach (Marginal column in columns)
            {
                writer.Write(',');
                writer.Write(TextTable.Number(column.Values[draw], RoundTripDigits));
            }

            writer.Write('\n');
        }
    }
}
