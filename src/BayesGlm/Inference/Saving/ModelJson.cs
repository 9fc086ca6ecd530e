using BayesGlm.Families;
using BayesGlm.Formulas;
using BayesGlm.Text.Json;

namespace BayesGlm.Inference.Saving;

/// <summary>Saves and loads a model without its rows.</summary>
internal static class ModelJson
{
    /// <summary>The feature of a model whose formula has group terms. Its reader must accept it.</summary>
    public const string Groups = "groups";

    /// <summary>
    /// The feature, and the member, of a result that keeps the likelihood's dispersion beside another.
    /// </summary>
    public const string ResponseDispersionName = "responseDispersion";

    /// <summary>The feature of a model with a working correlation.</summary>
    public const string Correlated = "workingCorrelation";

    /// <summary>The features that the formula of any saved model may need.</summary>
    public static readonly string[] FormulaFeatures = [EncodingJson.Functions, Parts];

    /// <summary>The feature of a family with parts or thresholds.</summary>
    private const string Parts = "parts";

    public static void Model(this SavedWriter writer, string name, ModelSpecification? model) =>
        writer.Object(name, model, model =>
        {
            if (model.Family.HasParts)
            {
                writer.Feature(Parts);
            }

            writer.Object("family", model.Family, family => FamilyJson.Write(writer, family));
            writer.Texts("categories", model.Categories.Length == 0 ? null : model.Categories);
            writer.Object("dispersion", model.Dispersion, dispersion =>
            {
                writer.Choice("method", dispersion.Kind);
                writer.Number("value", dispersion.IsEstimated ? null : dispersion.Value);
            });
            writer.Text("exposure", model.Exposure);
            writer.Object("weights", model.Weights, weights =>
            {
                writer.Choice("kind", weights.Kind);
                writer.Text("column", weights.Column);
            });
            writer.Text("clusters", model.Clusters);
            writer.Text("strata", model.Strata);
            if (model.IsCorrelated)
            {
                writer.Feature(Correlated);
                writer.Choice(Correlated, model.WorkingCorrelation);
                writer.Text("times", model.Times);
            }

            writer.Encoding("encoding", model.Encoding);
            writer.Objects("ranges", model.Ranges, range =>
            {
                writer.Text("column", range.Key);
                writer.Number("least", range.Value.Lower);
                writer.Number("greatest", range.Value.Upper);
            });
            if (model.Encoding.GroupTerms.Any())
            {
                WriteGroups(writer, model);
            }
        });

    public static ModelSpecification Model(this SavedValue saved)
    {
        string[] categories = saved.Optional("categories")?.Names() ?? [];
        Family family = FamilyJson.Read(saved["family"]).WithCategories(categories.Length);
        DesignEncoding encoding =
            saved["encoding"].Encoding(family.ParsedParts(), family.Definition.Thresholds(categories));
        var model = new ModelSpecification(family, encoding, categories, ReadDispersion(saved["dispersion"]))
        {
            Exposure = saved.Optional("exposure")?.Text(),
            Weights = saved.Optional("weights") is { } weights ? ReadWeights(weights) : null,
            Clusters = saved.Optional("clusters")?.Text(),
            Strata = saved.Optional("strata")?.Text(),
        };

        string? expected = family switch
        {
            _ when family.Definition.WithCategories(categories.Length) is null =>
                "a model whose categories suit its family",
            _ when family.Definition.LinearPredictors != family.Predictors + encoding.Layout.Predictors.Length - 1
                || (family.HasParts && (model.Dispersion.Value != 1 || !saved.HasFeature(Parts))) =>
                $"a model with a formula, a dispersion of 1 and the feature '{Parts}', since its family has parts",
            { Link.IsMultiplicative: false } when model.Exposure is not null =>
                "a model with the log link, since it has an exposure",
            { Definition.TakesOffset: false } when model.Encoding.HasOffset =>
                $"a model without an offset, since it is {family.Name}",
            _ when (long)model.Encoding.ColumnNames.Count * family.Predictors > DesignMatrix.MaxColumns =>
                "a model within the limit on coefficients",
            _ => null,
        };
        if (expected is not null)
        {
            throw saved.Invalid(expected);
        }

        model = encoding.GroupTerms.Any() ? WithGroups(saved, model) : model;
        model = saved.HasFeature(Correlated) ? WithCorrelation(saved, model) : model;
        return saved.Optional("ranges") is { } ranges ? model with { Ranges = ReadRanges(ranges, model) } : model;
    }

    public static void ResponseDispersion(this SavedWriter writer, double? dispersion)
    {
        if (dispersion is not null)
        {
            writer.Feature(ResponseDispersionName);
            writer.Number(ResponseDispersionName, dispersion);
        }
    }

    public static double? ResponseDispersion(this SavedValue saved, ModelSpecification? model) =>
        !saved.HasFeature(ResponseDispersionName) ? null
        : model is { HasResponseDispersion: true } ? saved[ResponseDispersionName].NotNegative()
        : throw saved[ResponseDispersionName].Invalid("given only beside a Tweedie model's estimated dispersion");

    private static Dictionary<string, Interval> ReadRanges(SavedValue saved, ModelSpecification model)
    {
        (string Column, Interval Range)[] ranges = saved.Items(each =>
            (each["column"].Text(), new Interval(each["least"].Number(), each["greatest"].Number())));
        Dictionary<string, Interval> sound = ranges
            .Where(each => each.Range.Lower <= each.Range.Upper || each.Range == FittedRanges.Empty)
            .DistinctBy(each => each.Column)
            .ToDictionary();
        return sound.Count == ranges.Length && FittedRanges.ColumnsOf(model).All(each => sound.ContainsKey(each.Name))
            ? sound
            : throw saved.Invalid("a list with one range for each numeric column");
    }

    private static void WriteGroups(SavedWriter writer, ModelSpecification model)
    {
        writer.Feature(Groups);
        writer.GroupEncodings("groups", model.Groups);
        writer.Objects("groupWeights", model.GroupWeights, weights =>
        {
            writer.Text("factor", weights.Key);
            writer.Text("column", weights.Value);
        });
    }

    private static ModelSpecification WithGroups(SavedValue saved, ModelSpecification model)
    {
        if (!saved.HasFeature(Groups) || model.Family.Definition is { HasCategories: true, IsOrdered: false })
        {
            throw saved.Invalid($"a model with one mean and the feature '{Groups}', since it has group terms");
        }

        string[] factors = [.. model.Encoding.GroupTerms.Select(terms => terms[0].Factor)];
        (string Factor, string Column)[] weights =
            saved["groupWeights"].Items(each => (each["factor"].OneOf(factors, name => name), each["column"].Text()));
        if (weights.DistinctBy(each => each.Factor).Count() < weights.Length)
        {
            throw saved["groupWeights"].Invalid("a list without repeats");
        }

        model = model with
        {
            Groups = saved["groups"].GroupEncodings(model.Encoding),
            GroupWeights = weights.ToDictionary(),
        };
        GroupChecks.RequireFamily(model);
        return model;
    }

    private static ModelSpecification WithCorrelation(SavedValue saved, ModelSpecification model)
    {
        model = model with
        {
            WorkingCorrelation = saved[Correlated].Choice<WorkingCorrelation>(),
            Times = saved.Optional("times")?.Text(),
        };
        CorrelationChecks.RequireSuitable(model);
        return model;
    }

    private static Weights ReadWeights(SavedValue saved) =>
        new(saved["kind"].Choice<WeightKind>(), saved["column"].Text());

    private static Dispersion ReadDispersion(SavedValue saved) => saved["method"].Choice<DispersionKind>() switch
    {
        DispersionKind.Pearson => Dispersion.Pearson,
        DispersionKind.Deviance => Dispersion.Deviance,
        DispersionKind.MaximumLikelihood => throw saved["method"].Invalid("'fixed', 'pearson' or 'deviance'"),
        _ => Dispersion.Fixed(saved["value"].Number()),
    };
}
