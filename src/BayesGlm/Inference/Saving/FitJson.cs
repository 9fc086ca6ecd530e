using BayesGlm.Data;
using BayesGlm.Model;

namespace BayesGlm.Inference;

/// <summary>The members of a saved <see cref="GlmFit"/>, as docs/saved-format.md lists them.</summary>
internal static class FitJson
{
    public static void Write(SavedWriter writer, GlmFit fit)
    {
        FitState state = fit.State;
        writer.Model("model", state.Model);
        writer.Text("prior", state.Prior);
        writer.Choice("status", state.Status);
        writer.Coefficients("coefficients", fit.Coefficients);
        writer.Text("covarianceMethod", state.CovarianceName);
        writer.Number("dispersion", state.Dispersion);
        writer.Number("deviance", state.Deviance);
        writer.Number("nullDeviance", state.NullDeviance);
        writer.Number("pearsonStatistic", state.Pearson);
        writer.Number("logLikelihood", state.LogLikelihood);
        writer.Number("observationCount", state.ObservationCount);
        writer.Integer("rank", state.Rank);
        writer.Integer("iterations", state.Iterations);
        writer.Integers("droppedRows", state.DroppedRows);
        writer.Integers("boundaryRows", state.BoundaryRows);
        writer.Texts("warnings", state.Warnings.Length == 0 ? null : state.Warnings);
        writer.Estimates("working", state.Estimates);
    }

    public static GlmFit Read(SavedValue saved)
    {
        ModelSpecification model = saved["model"].Model();
        Estimates estimates = saved["working"].Estimates(model, saved["coefficients"]);
        var state = new FitState(model, estimates, saved["status"].Choice<FitStatus>())
        {
            Prior = saved.Optional("prior")?.Text(),
            CovarianceName = saved["covarianceMethod"].Text(),
            Dispersion = saved["dispersion"].NotNegative(),
            Deviance = saved["deviance"].Number(),
            NullDeviance = saved["nullDeviance"].Number(),
            Pearson = saved["pearsonStatistic"].Number(),
            LogLikelihood = saved.Optional("logLikelihood")?.Number(),
            ObservationCount = saved["observationCount"].NotNegative(),
            Rank = saved["rank"].Integer(0, estimates.Aliased.Length),
            Iterations = saved["iterations"].Integer(0),
            DroppedRows = saved["droppedRows"].Integers(0),
            BoundaryRows = saved["boundaryRows"].Integers(0),
            Warnings = saved.Optional("warnings")?.Items(warning => warning.Text()) ?? [],
        };

        return model.Family is { EstimatesSize: true, Size: null } ? throw saved["model"]["family"].Invalid("a family with its estimated size")
            : (state.Status, estimates.Escape) is (FitStatus.Converged, not null) or (FitStatus.Separated, null) ? throw saved["status"].Invalid("'separated' just when a separation is given")
            : new(state);
    }
}
