using BayesGlm.Design;
using BayesGlm.Formulas;
using BayesGlm.Model;
using BayesGlm.Text.Json;

namespace BayesGlm.Inference.Saving;

/// <summary>Saves and loads a model without its rows.</summary>
internal static class ModelJson
{
    public static void Model(this SavedWriter writer, string name, ModelSpecification? specification) => writer.Object(name, specification, model =>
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
        Family family = FamilyJson.Read(saved["family"], categories.Length);
        var model = new ModelSpecification(family, saved["encoding"].Encoding(), categories, ReadDispersion(saved["dispersion"]))
        {
            Exposure = saved.Optional("exposure")?.Text(),
            Weights = saved.Optional("weights") is { } weights ? new(weights["kind"].Choice<WeightKind>(), weights["column"].Text()) : null,
            Clusters = saved.Optional("clusters")?.Text(),
            Strata = saved.Optional("strata")?.Text(),
        };

        bool categoriesSuit = family.IsMultinomial ? categories.Length >= 2 : categories.Length == 0 || (family.IsBinomial && categories.Length == 2);
        return !categoriesSuit ? throw saved.Invalid("a model whose categories suit its family")
            : model.Exposure is not null && !family.Link.Equals(Link.Log) ? throw saved.Invalid("a model with the log link, since it has an exposure")
            : family.IsMultinomial && model.Encoding.HasOffset ? throw saved.Invalid("a model without an offset, since it is multinomial")
            : (long)model.Encoding.ColumnNames.Count * family.Predictors > DesignMatrix.MaxColumns ? throw saved.Invalid("a model within the limit on coefficients")
            : model;
    }

    private static Dispersion ReadDispersion(SavedValue saved) => saved["method"].Choice<DispersionKind>() switch
    {
        DispersionKind.Pearson => Dispersion.Pearson,
        DispersionKind.Deviance => Dispersion.Deviance,
        _ => Dispersion.Fixed(saved["value"].Number()),
    };
}
