using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Model;

/// <summary>What a response holds that its model passes over.</summary>
internal static class ResponseWarnings
{
    private const string Emptied = "That is the limit, in which its thresholds meet and its probability is 0.";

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

        if (model.Family.Distributional?.Doubt(TimesPrecisions(likelihood)) is { } doubt)
        {
            yield return doubt;
        }

        if (model.Family.Definition.HasCategories
            && model.Encoding.State.ResponseInputs is [var input]
            && Declared(model.Encoding.State.Formula.Response, input) is { } levels
            && levels.Except(model.Categories).ToArray() is [_, ..] unused
            && !model.Categories.Except(levels).Any())
        {
            yield return $"No row in use has {Quoted.List(unused)} as its {Quoted.Text(input.Name)}, "
                + "so the model has no such category. "
                + (model.Family.Definition.IsOrdered ? Emptied : "To keep one, give it a row of frequency 0.");
        }

        foreach (string warning in model.Family.Definition.IsOrdered ? OfOrder(model) : [])
        {
            yield return warning;
        }
    }

    /// <summary>The categories that the column or a call of <c>factor</c> lists; null if neither does.</summary>
    private static string[]? Declared(Expression response, InputColumn input) =>
        response is CallExpression { Function: "factor" } call
        && call.Match(1, "x", "levels", "labels", "exclude", "ordered") is [_, { } levels, var labels, ..]
            ? Array.ConvertAll(ConstantList.Items(call, labels ?? levels), ConstantList.Spell)
            : response.Text == input.Name ? input.Levels : null;

    private static IEnumerable<double> TimesPrecisions(Likelihood likelihood)
    {
        (double[][] totals, double[] weights) = likelihood.Data.Responses;
        double[]? precisions = likelihood.Model.Weights?.Kind == WeightKind.Precision ? likelihood.RowWeights : null;
        return totals[0].Select((total, i) => total / weights[i] * (precisions?[i] ?? 1));
    }

    private static IEnumerable<string> OfOrder(ModelSpecification model)
    {
        Expression response = model.Encoding.State.Formula.Response;
        Argument[] columns = CompiledResponse.Parts(response);
        string[] empty = [.. columns.Select(column => column.Name ?? column.Value.Label).Except(model.Categories)];
        if (columns.Length > 1 && empty.Length > 0)
        {
            yield return $"No row in use counts any {Quoted.List(empty)}, so the model has no such category. {Emptied}";
        }

        bool isText = model.Encoding.State.ResponseInputs is [{ Kind: ValueKind.Level }];
        bool isSorted = model.Categories.SequenceEqual(model.Categories.Order(StringComparer.Ordinal));
        if (isText && isSorted && response is NameExpression)
        {
            string order = string.Join(" < ", model.Categories.Select(Quoted.Text));
            yield return $"The categories are in alphabetical order: {order}. "
                + $"State their order, as in factor({response.Text}, levels = c(\"low\", \"high\")).";
        }
    }
}
