using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;
using BayesGlm.Text.Json;

namespace BayesGlm.Formulas;

/// <summary>Saves and loads how rows become Z. The terms come from the model's formula, and are not repeated.</summary>
internal static class GroupEncodingJson
{
    public static void GroupEncodings(this SavedWriter writer, string name, GroupEncoding[] groups) =>
        writer.Objects(name, groups, group =>
        {
            writer.Objects("terms", group.Effects, effects => EncodingJson.WriteCoding(writer, effects));
            writer.Objects("keys", group.Levels.Keys, key =>
            {
                writer.Text("name", key.Name);
                writer.Texts("levels", key.Levels);
                DesignEncoding? source = group.Levels.Sources.GetValueOrDefault(key.Name);
                writer.Object("encoding", source, coding => EncodingJson.WriteCoding(writer, coding));
            });
            int[][]? combinations = group.Levels.Keys.Length > 1 ? group.Levels.Combinations : null;
            writer.NumberLists("combinations", combinations?.Select(places => places.Select(place => (double)place)));
        });

    /// <summary>One for each grouping factor of the formula, or none if the effects were left out.</summary>
    public static GroupEncoding[] GroupEncodings(this SavedValue saved, DesignEncoding population)
    {
        GroupTerm[][] factors = [.. population.GroupTerms];
        SavedValue[] groups = saved.Items(group => group);
        Expression response = population.State.Formula.Response;
        return groups.Length == 0 || groups.Length == factors.Length
            ? [.. groups.Zip(factors, (group, terms) => ReadGroup(group, terms, response))]
            : throw saved.Invalid("a list of the formula's grouping factors");
    }

    private static GroupEncoding ReadGroup(SavedValue saved, GroupTerm[] terms, Expression response)
    {
        SavedValue[] codings = saved["terms"].Items(coding => coding, terms.Length);
        DesignEncoding[] effects = [.. codings.Zip(terms, (coding, term) => coding.Encoding(term.Formula(response)))];
        var group = new GroupEncoding(terms, effects, ReadLevels(saved, terms[0], response));
        SizeLimits.RequireFewEffects(group);
        bool arePlain = effects.All(each => each is { ColumnNames.Count: > 0, HasOffset: false })
            && !effects.Any(each => each.GroupTerms.Any());
        return arePlain && group.ColumnNames.Distinct().Count() == group.ColumnNames.Length
            ? group
            : throw saved["terms"].Invalid("terms that give distinct effects and nothing else");
    }

    private static GroupLevels ReadLevels(SavedValue saved, GroupTerm term, Expression response)
    {
        string[] columns = term.Keys;
        InputColumn[] keys =
            saved["keys"].Items(key => new InputColumn(key["name"].Text(), ValueKind.Level, key["levels"].Names()));
        if (!keys.Select(key => key.Name).SequenceEqual(columns) || keys.Any(key => key.Levels is []))
        {
            throw saved["keys"].Invalid($"the columns {Quoted.List(columns)}, with their levels");
        }

        SavedValue[] items = saved["keys"].Items(key => key);
        return new(keys, keys.Length == 1 ? [] : ReadCombinations(saved["combinations"], keys))
        {
            Sources = term.Calls.ToDictionary(call => call.Text, SourceOf),
        };

        DesignEncoding SourceOf(CallExpression call)
        {
            SavedValue coding = items[Array.IndexOf(columns, call.Text)]["encoding"];
            DesignEncoding source = coding.Encoding(GroupTerm.FormulaOf(call, response));
            return source is { Inputs.Count: > 0, Compiled.Predictors: [{ Parts: [{ Levels: not null }] }] }
                ? source
                : throw coding.Invalid("the coding of a factor");
        }
    }

    /// <summary>A level is found by bisection, so one that is out of order would pass for new.</summary>
    private static int[][] ReadCombinations(SavedValue saved, InputColumn[] keys)
    {
        SavedValue[] lists = saved.Items(list => list, keys.Length);
        int count = lists[0].Numbers().Length;
        int[][] places = [.. lists.Zip(keys, (list, key) => list.Integers(0, key.Levels!.Length - 1, count))];
        return count > 0 && Enumerable.Range(1, count - 1).All(FollowsTheLast)
            ? places
            : throw saved.Invalid("distinct levels in ascending order");

        bool FollowsTheLast(int level) =>
            places.Select(place => place[level] - place[level - 1]).FirstOrDefault(step => step != 0) > 0;
    }
}
