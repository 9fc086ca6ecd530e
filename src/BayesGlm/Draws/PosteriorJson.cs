using BayesGlm.Formulas;
using BayesGlm.Inference.Saving;
using BayesGlm.Text.Json;

namespace BayesGlm.Draws;

/// <summary>The members of a saved <see cref="Posterior"/>, as docs/saved-format.md lists them.</summary>
internal static class PosteriorJson
{
    /// <summary>The features of version 2 that <see cref="Read"/> understands.</summary>
    public static readonly string[] Features =
        [ModelJson.Groups, ModelJson.Correlated, ModelJson.ResponseDispersionName, .. ModelJson.FormulaFeatures];

    private const string GroupDraws = "groupDraws", DivergentDraws = "divergentDraws";
    private const string EffectSummaries = "effectSummaries", OfPrior = "ofPrior";

    public static void Write(SavedWriter writer, Posterior posterior)
    {
        PosteriorState state = posterior.State;
        writer.Texts("heading", state.Heading);
        writer.Texts("origin", state.Origin);
        writer.Model("model", state.Model);
        writer.Objects("coefficients", posterior.Coefficients, WriteSummary);
        writer.Objects("otherParameters", posterior.OtherParameters, WriteSummary);
        if (state.IsPrior)
        {
            writer.Boolean(OfPrior, true);
        }

        writer.Integer("seed", state.Seed);
        writer.Integer("chains", state.Chains);
        writer.Integer("drawCount", posterior.DrawCount);
        writer.Integer("divergences", state.Divergences);
        writer.Integers(DivergentDraws, state.DivergentDraws is [] ? null : state.DivergentDraws);
        writer.Number("heldDispersion", state.HeldDispersion);
        writer.ResponseDispersion(state.ResponseDispersion);
        writer.Texts("warnings", state.Warnings);
        writer.SparseVectors("dependencies", state.Dependencies);
        writer.NumberLists("draws", state.Draws);
        writer.Objects(GroupDraws, state.Groups is [] ? null : state.Groups, factor =>
        {
            writer.NumberLists("loadings", factor.Loadings);
            if (factor.Summaries is (double[] means, double[] deviations))
            {
                writer.NumberLists(EffectSummaries, [means, deviations]);
                return;
            }

            writer.NumberLists("effects", factor.Effects);
        });

        void WriteSummary(Marginal marginal)
        {
            writer.Text("name", marginal.Name);
            writer.Number("mean", marginal.Mean);
            writer.Number("standardDeviation", marginal.StandardDeviation);
        }
    }

    public static Posterior Read(SavedValue saved)
    {
        ModelSpecification? model = saved.Optional("model")?.Model();
        string[] coefficients = saved["coefficients"].Items(NameOf), others = saved["otherParameters"].Items(NameOf);
        int count = saved["drawCount"].Integer(least: 1);
        int columns = model?.Encoding.ColumnNames.Count ?? coefficients.Length;
        var state = new PosteriorState
        {
            Heading = saved["heading"].Items(line => line.Text()),
            Origin = saved.Optional("origin")?.Items(line => line.Text()),
            Model = model,
            Names = [.. coefficients, .. others],
            OtherParameters = others.Length,
            IsPrior = saved.Optional(OfPrior)?.Boolean() ?? false,
            Seed = saved["seed"].Integer(),
            Chains = saved["chains"].Integer(0, count),
            Divergences = saved["divergences"].Integer(0, count),
            DivergentDraws = saved.Optional(DivergentDraws)?.Integers(0, count - 1) ?? [],
            HeldDispersion = saved.Optional("heldDispersion")?.NotNegative(),
            ResponseDispersion = saved.ResponseDispersion(model),
            Warnings = saved["warnings"].Items(warning => warning.Text()),
            Dependencies = saved["dependencies"].SparseVectors(columns),
            Draws = saved["draws"].Items(draws => draws.Numbers(count), coefficients.Length + others.Length),
            Groups = model?.Groups is [_, ..] groups ? ReadGroups(saved[GroupDraws], groups, count) : [],
        };

        if (state.Names.Length == 0 || model?.CoefficientNames().SequenceEqual(coefficients) == false)
        {
            string expected = state.Names.Length == 0 ? "a list of at least 1" : "the coefficients of the model";
            throw saved["coefficients"].Invalid(expected);
        }

        return count % Math.Max(state.Chains, 1) == 0
            ? new(state)
            : throw saved["chains"].Invalid("a divisor of the number of draws");
    }

    private static FactorDraws[] ReadGroups(SavedValue saved, GroupEncoding[] groups, int count)
    {
        return [.. saved.Items(factor => factor, groups.Length).Zip(groups, ReadFactor)];

        FactorDraws ReadFactor(SavedValue factor, GroupEncoding group)
        {
            double[][] ForEachColumn(string name, long lists) => factor[name].Items(
                draws => draws.FiniteNumbers(count), int.CreateSaturating(lists * group.ColumnNames.Length));
            double[][] loadings = ForEachColumn("loadings", group.ColumnNames.Length);
            int effects = int.CreateSaturating((long)group.Levels.Count * group.ColumnNames.Length);
            double[][]? summaries = factor.Optional(EffectSummaries)?.Items(each => each.FiniteNumbers(effects), 2);
            return summaries is [var means, var deviations]
                ? new(loadings, []) { Summaries = new(means, deviations) }
                : new(loadings, ForEachColumn("effects", group.Levels.Count));
        }
    }

    private static string NameOf(SavedValue summary) => summary["name"].Text();
}
