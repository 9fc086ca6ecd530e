using BayesGlm.Formulas;

namespace BayesGlm.Model;

/// <summary>What a response holds that its model passes over.</summary>
internal static class ResponseWarnings
{
    public static IEnumerable<string> Of(Likelihood likelihood)
    {
        ModelSpecification model = likelihood.Model;
        if (model.Family.HasZerosUnderSquare(likelihood.Data.Responses))
        {
            yield return "Under the variance μ² a response of 0 has no deviance, "
                + "so the deviances and deviance residuals hold a stand-in that depends on the units, "
                + "and its quantile residual is infinite. "
                + "The estimates, their errors and the tests use neither.";
        }

        EncodingState encoding = model.Encoding.State;
        if (model.Family.Definition.HasCategories
            && encoding.ResponseInputs is [{ Levels: { } levels } input]
            && encoding.Formula.Response.Text == input.Name
            && levels.Except(model.Categories).ToArray() is [_, ..] unused)
        {
            yield return $"No row in use has {Quoted.List(unused)} as its {Quoted.Text(input.Name)}, "
                + "so the model has no such category. To keep one, give it a row of frequency 0.";
        }
    }
}
