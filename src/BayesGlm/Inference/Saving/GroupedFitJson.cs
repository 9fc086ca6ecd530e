using BayesGlm.Text.Json;

namespace BayesGlm.Inference.Saving;

/// <summary>The members that a saved fit has only if its formula has group terms.</summary>
internal static class GroupedFitJson
{
    private const string Freedoms = "coefficientDegreesOfFreedom", Slopes = "covarianceSlopes";

    public static void Write(SavedWriter writer, GlmFit fit)
    {
        FitState state = fit.State;
        writer.Object("integration", state.Integration, integration =>
        {
            writer.Boolean("restricted", integration.IsRestricted);
            writer.Integer("quadraturePoints", integration.Nodes);
            writer.Integer("parameters", integration.Parameters);
        });
        writer.Numbers(Freedoms, state.HasOwnFreedoms ? fit.Coefficients.Select(row => row.DegreesOfFreedom) : null);
        writer.Objects(Slopes, state.Estimates.CovarianceSlopes, slope => writer.Packed("values", slope));
        writer.GroupEstimates("groupEffects", fit);
    }

    /// <summary>Completes the state that the other members gave.</summary>
    public static FitState Read(SavedValue saved, FitState state)
    {
        state = state with { Integration = ReadIntegration(saved["integration"], state.Model) };
        if (state.Model.Groups is not [])
        {
            int? coefficients = state.StandardErrorsAlone is null ? state.Estimates.Point.Length : null;
            GroupEstimates groups = saved["groupEffects"].GroupEstimates(state.Model.Groups, coefficients);
            state = state with { Estimates = state.Estimates with { Groups = groups } };
        }
        else if (saved.Optional("groupEffects") is { } stray)
        {
            throw stray.Invalid("given just when the model has groups");
        }

        return (saved.Optional(Freedoms) ?? saved.Optional(Slopes)) is null ? state : WithFreedoms(saved, state);
    }

    private static Integration ReadIntegration(SavedValue saved, ModelSpecification model)
    {
        int parameters = saved["parameters"].Integer(0, int.MaxValue / 2);
        int counted = model.Groups.SelectMany(group => group.Blocks).Sum(block => block.Width * (block.Width + 1) / 2);
        return model.Groups is [] || parameters == counted
            ? new(saved["restricted"].Boolean(), saved["quadraturePoints"].Integer(1), parameters)
            : throw saved["parameters"].Invalid("the number of the formula's variances and correlations");
    }

    /// <summary>Satterthwaite's degrees of freedom follow from the slopes, unless those were left out.</summary>
    private static FitState WithFreedoms(SavedValue saved, FitState state)
    {
        double[] freedoms = saved[Freedoms].Numbers(state.Estimates.Aliased.Length);
        if (state.StandardErrorsAlone is not null)
        {
            return Array.TrueForAll(freedoms, freedom => freedom >= 0)
                ? state with { FreedomsAlone = freedoms }
                : throw saved[Freedoms].Invalid("a list of numbers from 0 up");
        }

        int elements = state.Estimates.Covariance.Length;
        double[][] slopes = saved[Slopes].Items(slope => slope["values"].Packed<double>(elements));
        state = state with { Estimates = state.Estimates with { CovarianceSlopes = slopes } };
        IEnumerable<double> computed = state.Coefficients().Select(row => row.DegreesOfFreedom);
        return computed.Zip(freedoms, EstimatesJson.Agrees).All(agrees => agrees)
            ? state
            : throw saved[Freedoms].Invalid("the degrees of freedom that the rest of the file gives");
    }
}
