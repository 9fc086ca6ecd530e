using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>The arguments of <c>poly(x, ..., degree, raw)</c>, which say how many columns it has before any is computed.</summary>
internal sealed class PolynomialCall
{
    public const int MaxDegree = 20;
    public const int MaxVariables = 20;

    public PolynomialCall(CallExpression call)
    {
        // Further variables are told from a degree or a switch by naming a column.
        Argument[] further = [.. call.Arguments
            .Where(argument => argument.Name is null)
            .Skip(call.Arguments.Any(argument => argument.Name == "x") ? 0 : 1)
            .Where(argument => argument.Value.Names.Any() && argument.Value.AsSwitch is null)];
        Expression?[] arguments = call.Match(call.Arguments.Except(further), 1, "x", "degree", "raw");
        if (further.Length >= MaxVariables)
        {
            throw GlmException.Of(
                $"poly() takes at most {MaxVariables} variables, but is given {further.Length + 1}. Give some a poly() of their own.");
        }

        Variables = [arguments[0]!, .. further.Select(argument => argument.Value)];
        if (Array.Find(Variables, variable => variable is CallExpression { Function: "cbind" }) is CallExpression matrix)
        {
            string columns = string.Join(", ", matrix.Arguments.Select(argument => argument.Value.Text));
            throw GlmException.Of($"In '{call.Text}', poly() takes no matrix. Leave cbind() out: poly({columns}, degree = ...).");
        }

        Degree = arguments[1] switch
        {
            null => 1,
            NumberExpression { Value: >= 1 and <= MaxDegree and double value } when double.IsInteger(value) => (int)value,
            _ => throw GlmException.Of($"In '{call.Text}', the degree must be a whole number from 1 to {MaxDegree}."),
        };
        IsRaw = arguments[2] is { } raw && (raw.AsSwitch ?? throw new GlmException($"In '{call.Text}', raw must be TRUE or FALSE."));
    }

    public Expression[] Variables { get; }

    public int Degree { get; }

    public bool IsRaw { get; }

    public double Columns => MathNet.Numerics.SpecialFunctions.Binomial(Degree + Variables.Length, Degree) - 1;

    /// <summary>Each column's degree in each variable, in R's order: the first variable's changes fastest.</summary>
    public int[][] Powers()
    {
        int[][] powers = [[]];
        for (int variable = 0; variable < Variables.Length; variable++)
        {
            powers = [.. from later in powers from own in Enumerable.Range(0, Degree + 1 - later.Sum()) select (int[])[own, .. later]];
        }

        return powers[1..];
    }
}
