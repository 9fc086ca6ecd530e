using BayesGlm.Formulas;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Inference.Rating;

/// <summary>Makes the tables of a fit. The log of each entry is a linear function of the coefficients.</summary>
internal sealed class RelativityBuilder
{
    private const int MostEntries = 200_000;
    private const string Intercept = "(Intercept)";

    private readonly GlmFit fit;
    private readonly Estimates estimates;
    private readonly Estimability estimability;
    private readonly IReadOnlyList<RatingFactor> factors;
    private readonly RatingRows rows;
    private readonly double level;

    public RelativityBuilder(GlmFit fit, RelativityOptions options)
    {
        fit.Family.RequireOneMean("Use Ratios.");
        if (!fit.Family.Link.IsMultiplicative && !fit.Family.Link.MultipliesOdds)
        {
            throw GlmException.Of(
                $"Under the {fit.Family.Link} link the terms multiply neither the mean nor the odds,",
                $"so there are no relativities. Use the log or logit link, or MarginalEffects.");
        }

        if (fit.Family.Means.Count > fit.Family.Definition.LinearPredictors)
        {
            throw GlmException.Of(
                $"The zeros of a {fit.Family.Name} model have a part in its mean, so its terms do not simply multiply",
                $"that. Use Ratios for each part, or MarginalEffects for the mean.");
        }

        Interval.TailOf(options.Level);
        (this.fit, estimates, level) = (fit, fit.State.Estimates, options.Level);
        estimability = fit.Predictor.Estimability();
        var chosen = new RatingFactors(fit.State.Model, options);
        (factors, rows) = (chosen.All, new(fit.State.Model.Encoding, chosen));
    }

    public RelativityTables Build()
    {
        var sets = rows.Sets().ToArray();
        if (sets.Sum(set => SizeOf(set.Factors)) > MostEntries)
        {
            throw GlmException.Of(
                $"The tables would have more than {MostEntries:N0} entries, most of them for",
                $"{Quoted.Text(NameOf(sets.MaxBy(set => SizeOf(set.Factors)).Factors))}. List fewer Values.");
        }

        List<RelativityTable> tables =
            [.. sets.Select(set => Table(set.Factors, set.IsTerm, set.Blocks)).OfType<RelativityTable>()];
        foreach (GroupEffects group in fit.Groups)
        {
            foreach (string effect in group.StandardDeviations.Names)
            {
                bool isPlain = effect == Intercept && !tables.Exists(table => table.Name == group.Name);
                tables.Add(Table(isPlain ? group.Name : $"{effect} | {group.Name}", group, effect));
            }
        }

        Entry[] atBase = rows.Row([], []);
        string name = fit.Family.Link.IsMultiplicative ? "Base rate" : "Base odds";
        Coefficient rate = WithError(name, estimability.Holds(atBase) ? Limit(atBase) : double.NaN, atBase);
        RatingFactor[] used = [.. factors.Where((_, f) => sets.Any(set => set.Factors.Contains(f)))];
        NamedList<string> bases =
            new([.. used.Select(each => each.Name)], [.. used.Select(each => each.BaseLabel)], "factor");
        return new(rate.Exponential(), bases, [.. tables], level, [.. fit.Warnings, .. Warnings(rate, tables)]);
    }

    private static RelativityTable Table(string name, GroupEffects group, string effect)
    {
        Coefficient Log(string label) => group.Effect(label, effect).Named(label);
        return RelativityTable.Of(name, [.. group.Levels.Select(Log)], new bool[group.Levels.Count]);
    }

    private double SizeOf(int[] set) => set.Aggregate(1.0, (size, f) => size * factors[f].Labels.Length);

    private string NameOf(int[] set) => string.Join(':', set.Select(f => factors[f].Name));

    /// <summary>Null where no term asks for the table and it would hold only ones.</summary>
    private RelativityTable? Table(int[] set, bool isTerm, TermBlock[] blocks)
    {
        RatingFactor[] own = Array.ConvertAll(set, f => factors[f]);
        int[][] cells = own.Aggregate<RatingFactor, int[][]>([[]], (earlier, factor) =>
            [.. from cell in earlier from k in Enumerable.Range(0, factor.Labels.Length) select (int[])[.. cell, k]]);
        double[][] values = Array.ConvertAll(cells, cell => own.Zip(cell, (factor, k) => factor.Values[k]).ToArray());
        bool[] isBase = Array.ConvertAll(values, cell => own.Zip(cell).Any(at => at.First.Reference == at.Second));
        Entry[][] contrasts = [.. values.Select((cell, i) => isBase[i] ? [] : rows.Contrast(set, cell, blocks))];
        if (!isTerm && Array.TrueForAll(contrasts, contrast => contrast is []))
        {
            return null;
        }

        // Labels with colons of their own could make two names alike.
        string[] Names(Func<string, string> spell) => Array.ConvertAll(cells, cell =>
            string.Join(':', own.Zip(cell, (factor, k) => spell(factor.Labels[k]))));
        string[] names = Names(label => label);
        names = names.Distinct().Count() == names.Length ? names : Names(label => RText.Quoted(label, '"'));
        Coefficient Log(string name, int i) => WithError(name, Estimate(set, values[i], contrasts[i]), contrasts[i]);
        return RelativityTable.Of(NameOf(set), [.. names.Select(Log)], isBase, own is [{ HasNumbers: true }]);
    }

    private double Estimate(int[] set, double[] values, Entry[] contrast)
    {
        if (!estimability.Holds(contrast))
        {
            return double.NaN;
        }

        int SignOfLimit(Entry entry) => Math.Sign(entry.Value) * (estimates.Recession?.Signs[entry.Index] ?? 0);
        int[] signs = [.. contrast.Select(SignOfLimit).Where(sign => sign != 0).Distinct()];
        return signs switch
        {
            _ when contrast.Any(entry => estimates.Recession?.Level?.Unknown[entry.Index] == true) => double.NaN,
            [] => fit.Predictor.FinitePart(contrast),
            [int sign] => sign * double.PositiveInfinity,

            // Infinite coefficients cancel only between rows that are not themselves at the limit.
            _ => rows.Corners(set, values).Sum(corner => corner.Sign * Limit(rows.Row(set, corner.Values))),
        };
    }

    private double Limit(Entry[] row)
    {
        double[] linear = new double[fit.Family.Means.Count];
        fit.Predictor.Linear(row, new double[linear.Length], linear);
        return fit.Family.Means.PredictorOf(0, Array.ConvertAll(linear, double[] (value) => [value])).Values[0];
    }

    private Coefficient WithError(string name, double estimate, Entry[] function)
    {
        if (function is [] || !double.IsFinite(estimate) || fit.State.StandardErrorsAlone is not null)
        {
            return new(name, estimate, function is [] ? 0 : double.NaN, double.PositiveInfinity);
        }

        double[] working = estimates.Basis.ToWorking(Entry.ToDense(function, estimates.Aliased.Length));
        return new(name, estimate, estimates.StandardErrorOf(working), estimates.DegreesOfFreedomOf(working));
    }

    private IEnumerable<string> Warnings(Coefficient rate, List<RelativityTable> tables)
    {
        string[] unknown =
            [.. tables.Where(table => table.Entries.Any(entry => entry.IsAliased)).Select(table => table.Name)];
        if (unknown is not [])
        {
            yield return $"Some entries of {Quoted.List(unknown)} are NaN, because the data do not determine them: "
                + "terms are aliased, a combination has no rows, or two limits meet. Merge levels or use a prior.";
        }

        if (!double.IsFinite(rate.Estimate))
        {
            yield return "The base has no finite estimate, so the tables cannot be multiplied out. "
                + "Choose a Base that the data have, with some events.";
        }

        if (fit.State.StandardErrorsAlone is not null)
        {
            yield return "This fit has no covariance of its coefficients, so their relativities have no intervals.";
        }

        ModelSpecification model = fit.State.Model;
        foreach (RatingFactor factor in factors.Where(factor => factor.HasNumbers))
        {
            if (model.Ranges?[factor.Name] is { } range && !factor.Values.All(range.Contains))
            {
                yield return $"{Quoted.Text(factor.Name)} is tabulated beyond its fitted range, {range}.";
            }
        }

        foreach (string offset in model.Encoding.Compiled.Offsets.Select(offset => offset.Source.Text))
        {
            yield return $"The tables leave out {Quoted.Text(offset)}: multiply by its exponential too.";
        }
    }
}
