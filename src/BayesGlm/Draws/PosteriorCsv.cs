namespace BayesGlm.Draws;

/// <summary>Writes draws in the layout of a draws_df of R's posterior package.</summary>
internal static class PosteriorCsv
{
    private const int RoundTripDigits = 17;

    public static void Write(Posterior posterior, TextWriter writer)
    {
        writer.Write($".chain,.iteration,.draw,{string.Join(',', posterior.State.Names.Select(Quote))}\n");
        int length = posterior.DrawCount / posterior.ChainCount;
        for (int draw = 0; draw < posterior.DrawCount; draw++)
        {
            writer.Write(Invariant($"{draw / length + 1},{draw % length + 1},{draw + 1}"));
            foreach (double[] draws in posterior.State.Draws)
            {
                writer.Write(',');
                writer.Write(TextTable.Number(draws[draw], RoundTripDigits));
            }

            writer.Write('\n');
        }
    }

    /// <summary>A leading apostrophe stops a spreadsheet from running a name as a formula.</summary>
    private static string Quote(string name)
    {
        string text = TextTable.Clean(name).Replace("\"", "\"\"", StringComparison.Ordinal);
        return text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"\"'{text}\"" : $"\"{text}\"";
    }
}
