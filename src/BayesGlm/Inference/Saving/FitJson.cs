using BayesGlm.Formulas;
using BayesGlm.Inference.Smooths;
using BayesGlm.Text.Json;

namespace BayesGlm.Inference.Saving;

/// <summary>The members of a saved <see cref="GlmFit"/>, as docs/saved-format.md lists them.</summary>
internal static class FitJson
{
    /// <summary>The features of version 2 that <see cref="Read"/> understands.</summary>
    public static readonly string[] Features =
    [
        WithoutCovariance, Penalised, ModelJson.Groups, ModelJson.ResponseDispersionName,
        ModelJson.Correlated, .. ModelJson.FormulaFeatures,
    ];

    private const string WithoutCovariance = "withoutCovariance", Penalised = "penalised";

    public static void Write(SavedWriter writer, GlmFit fit)
    {
        FitState state = fit.State;
        if (state.StandardErrorsAlone is not null)
        {
            writer.Feature(WithoutCovariance);
        }

        if (state.IsPenalised)
        {
            writer.Feature(Penalised);
        }

        writer.Model("model", state.Model);
        writer.Text("prior", state.Prior);
        writer.Choice("status", state.Status);
        writer.Coefficients("coefficients", fit.Coefficients);
        writer.Text("covarianceMethod", state.CovarianceName);
        writer.Number("dispersion", state.Dispersion);
        writer.ResponseDispersion(state.ResponseDispersion);
        writer.Number("correlation", state.Correlation);
        writer.Number("deviance", state.Deviance);
        writer.Number("nullDeviance", state.NullDeviance);
        writer.Number("pearsonStatistic", state.Pearson);
        writer.Number("logLikelihood", state.LogLikelihood);
        writer.Number("observationCount", state.ObservationCount);
        writer.Integer("rank", state.Rank);
        writer.Integer("iterations", state.Iterations);
        writer.Integers("droppedRows", state.Dropped.Listed);
        writer.Number("unlistedDroppedRows", state.Dropped.Unlisted > 0 ? state.Dropped.Unlisted : null);
        writer.Integers("boundaryRows", state.BoundaryRows);
        writer.Texts("warnings", state.Warnings.Length == 0 ? null : state.Warnings);
        writer.Estimates("working", state.Estimates);
        writer.Objects("smooths", state.Smooths is [] ? null : state.Smooths, smooth =>
        {
            writer.Number("effectiveDegreesOfFreedom", smooth.Freedom);
            writer.Number("referenceDegreesOfFreedom", smooth.Rank);
            writer.Numbers("information", smooth.Information);
            writer.Numbers("shrinkage", smooth.Shrinkage);
        });
        GroupedFitJson.Write(writer, fit);
    }

    public static GlmFit Read(SavedValue saved)
    {
        ModelSpecification model = saved["model"].Model();
        SavedValue table = saved["coefficients"];
        double[]? errorsAlone = saved.HasFeature(WithoutCovariance)
            ? table.Items(row => row["standardError"].NotNegative(), model.CoefficientNames().Length)
            : null;
        Estimates estimates = saved["working"].Estimates(model, table, errorsAlone);
        var state = new FitState(model, estimates, saved["status"].Choice<FitStatus>())
        {
            Prior = saved.Optional("prior")?.Text(),
            CovarianceName = saved["covarianceMethod"].Text(),
            Dispersion = saved["dispersion"].NotNegative(),
            ResponseDispersion = saved.ResponseDispersion(model),
            Correlation = model.IsCorrelated ? ReadCorrelation(saved["correlation"]) : null,
            Deviance = saved["deviance"].Number(),
            NullDeviance = saved["nullDeviance"].Number(),
            Pearson = saved["pearsonStatistic"].Number(),
            LogLikelihood = saved.Optional("logLikelihood")?.Number(),
            ObservationCount = saved["observationCount"].NotNegative(),
            Rank = saved["rank"].Integer(0, estimates.Aliased.Length),
            Iterations = saved["iterations"].Integer(0),
            Dropped = new(
                saved["droppedRows"].Integers(0), (long)(saved.Optional("unlistedDroppedRows")?.NotNegative() ?? 0)),
            BoundaryRows = saved["boundaryRows"].Integers(0),
            Warnings = saved.Optional("warnings")?.Items(warning => warning.Text()) ?? [],
            StandardErrorsAlone = errorsAlone,
            IsPenalised = saved.HasFeature(Penalised),
            Smooths = model.Encoding.Smooths is [_, ..] smooths ? ReadSmooths(saved["smooths"], smooths) : [],
        };

        if (state.IsPenalised && errorsAlone?.All(double.IsNaN) != true)
        {
            throw table.Invalid("without standard errors, since the fit is penalised");
        }

        if (model.Family is { EstimatesSize: true, Size: null })
        {
            throw saved["model"]["family"].Invalid("a family with its estimated size");
        }

        if (!model.Dispersion.IsEstimated && state.Dispersion != model.Dispersion.Value)
        {
            throw saved["dispersion"].Invalid("the value at which the model fixes it");
        }

        if ((state.Status, estimates.Recession)
            is (FitStatus.Converged, { Level: null }) or (FitStatus.Separated, null))
        {
            throw saved["status"].Invalid("'separated' just when a separation is given");
        }

        bool hasGroupTerms = model.Encoding.GroupTerms.Any();
        if (saved.HasFeature(ModelJson.Groups) && !hasGroupTerms)
        {
            throw saved["model"].Invalid("a model with group terms, since the file has that feature");
        }

        return new(hasGroupTerms ? GroupedFitJson.Read(saved, state) : state);
    }

    private static SmoothEstimates[] ReadSmooths(SavedValue saved, IReadOnlyList<EncodedSmooth> smooths) =>
    [
        .. saved.Items(each => each, smooths.Count).Zip(smooths, (each, smooth) => new SmoothEstimates(
            Freedom(each["effectiveDegreesOfFreedom"]),
            Freedom(each["referenceDegreesOfFreedom"]),
            each["information"].FiniteNumbers(smooth.Basis.Columns * smooth.Basis.Columns),
            each["shrinkage"].Items(share => share.NotNegative(), smooth.Basis.Columns))),
    ];

    private static double ReadCorrelation(SavedValue saved) =>
        saved.Number() is >= -1 and <= 1 and double value ? value : throw saved.Invalid("a number from −1 to 1");

    private static double Freedom(SavedValue saved) =>
        saved.NotNegative() is var value && double.IsFinite(value) ? value : throw saved.Invalid("a finite number");
}
