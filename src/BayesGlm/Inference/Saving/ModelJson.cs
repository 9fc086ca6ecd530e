using BayesGlm.Families;
using BayesGlm.Formulas;
using BayesGlm.Text.Json;

namespace BayesGlm.Inference.Saving;

/// <summary>Saves and loads a model without its rows.</summary>
internal static class ModelJson
{
    public static void Model(this SavedWriter writer, string name, ModelSpecification? model) =>
        writer.Object(name, model, model =>
        {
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
            writer.Encoding("encoding", model.Encoding);
        });

    public static ModelSpecification Model(this SavedValue saved)
    {
        string[] categories = saved.Optional("categories")?.Names() ?? [];
        Family family = FamilyJson.Read(saved["family"]).WithCategories(categories.Length);
        DesignEncoding encoding = saved["encoding"].Encoding();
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
            { Link.IsMultiplicative: false } when model.Exposure is not null =>
                "a model with the log link, since it has an exposure",
            { Definition.TakesOffset: false } when model.Encoding.HasOffset =>
                $"a model without an offset, since it is {family.Name}",
            _ when (long)model.Encoding.ColumnNames.Count * family.Predictors > DesignMatrix.MaxColumns =>
                "a model within the limit on coefficients",
            _ => null,
        };
        return expected is null ? model : throw saved.Invalid(expected);
    }

    private static Weights ReadWeights(SavedValue saved) =>
        new(saved["kind"].Choice<WeightKind>(), saved["column"].Text());

    private static Dispersion ReadDispersion(SavedValue saved) => saved["method"].Choice<DispersionKind>() switch
    {
        DispersionKind.Pearson => Dispersion.Pearson,
        DispersionKind.Deviance => Dispersion.Deviance,
        _ => Dispersion.Fixed(saved["value"].Number()),
    };
}
