using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Model;

/// <summary>A level of a predictor in whose rows one outcome never occurs.</summary>
/// <param name="Description">Such as "'zone' = 'A' has no events".</param>
/// <param name="Rows">Its rows, among those in use.</param>
internal sealed record EmptyLevel(string Description, int[] Rows);

/// <summary>Finds the levels and categories without events, which are the usual cause of separation.</summary>
internal static class EmptyLevels
{
    private const int MostNamed = 5;

    public static IEnumerable<EmptyLevel> Of(Likelihood likelihood)
    {
        double[][] totals = likelihood.Data.Responses.Totals;
        int[] absent = [.. Enumerable.Range(0, totals.Length).Where(h => !totals[h].AsSpan().ContainsAnyExcept(0))];
        if (absent.Length > 0)
        {
            int[] all = [.. Enumerable.Range(0, likelihood.Data.Rows)];
            return absent.Select(h => new EmptyLevel($"the response has no {OutcomeName(likelihood.Model, h)}", all));
        }

        DesignEncoding encoding = likelihood.Model.Encoding;
        bool IsMadeFactor(string name) => encoding.Compiled.Predictors.Any(predictor => predictor.MakesFactorOf(name));
        TermVariable[] computed = Array.FindAll(encoding.Compiled.Predictors, each => each.Parts[0].ComputesLevels);
        bool[]? unused = likelihood.Rows.Unused(likelihood.Source.RowCount);
        return encoding.PredictorInputs
            .Where(input => !input.IsNumeric || IsMadeFactor(input.Name))
            .Where(input => encoding.Compiled.Predictors.Except(computed).Any(each => each.Reads(input.Name)))
            .Select(input => likelihood.Source.Labels(input.Name))
            .Concat(computed.Select(each => encoding.FactorOf(each.Name, likelihood.Source, unused)))
            .Select(likelihood.Rows.Take)
            .Where(factor => !factor.HasMissing)
            .SelectMany(factor => OfFactor(likelihood, factor));
    }

    public static string Join(string[] descriptions) =>
        string.Join(", ", descriptions.Take(MostNamed))
        + (descriptions.Length > MostNamed ? Invariant($", and likewise {descriptions.Length - MostNamed} more") : "");

    private static IEnumerable<EmptyLevel> OfFactor(Likelihood likelihood, FactorVariable factor)
    {
        double[][] totals = likelihood.Data.Responses.Totals;
        int[] codes = factor.Codes;
        for (int h = 0; h < totals.Length; h++)
        {
            bool[] hasEvents = new bool[factor.Levels.Length];
            for (int row = 0; row < codes.Length; row++)
            {
                hasEvents[codes[row]] |= totals[h][row] != 0;
            }

            if (!hasEvents.Contains(false))
            {
                continue;
            }

            IEnumerable<int> emptyRows = Enumerable.Range(0, codes.Length).Where(row => !hasEvents[codes[row]]);
            foreach (IGrouping<int, int> level in emptyRows.GroupBy(row => codes[row]).OrderBy(level => level.Key))
            {
                string name = $"{Quoted.Text(factor.Name)} = {Quoted.Text(factor.Levels[level.Key])}";
                yield return new($"{name} has no {OutcomeName(likelihood.Model, h)}", [.. level]);
            }
        }
    }

    private static string OutcomeName(ModelSpecification model, int outcome) =>
        model.Family.Definition.OutcomeName(outcome, model.Categories);
}
