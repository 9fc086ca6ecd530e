using BayesGlm.Families;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Model;

/// <summary>What the parts of a family bring to a model: their formulas, and a place for precision weights.</summary>
internal static class PartFormulas
{
    /// <summary>The family with any dispersion that the options make a part of it.</summary>
    public static Family Under(this Family family, ModelOptions options)
    {
        bool isByLikelihood = options.Dispersion == Dispersion.MaximumLikelihood;
        if ((options.DispersionFormula ?? (isByLikelihood ? FamilyPart.Constant : null)) is { } formula)
        {
            family = family.WithDispersionFormula(formula);
        }

        return !family.HasParts || isByLikelihood || options.Dispersion is null ? family : throw GlmException.Of(
            $"The dispersion cannot be set ({options.Dispersion}), since the likelihood of this {family.Name} model",
            $"settles its whole distribution. Leave Dispersion out.");
    }

    public static (string Name, Expression Terms)[] ParsedParts(this Family family) =>
        Array.ConvertAll(family.Definition.Parts, part => (part.Name, Parse(part)));

    /// <summary>
    /// The design with precision weights as an offset of its family's dispersion; null if no part is a dispersion.
    /// </summary>
    public static DesignMatrix? WithPrecisions(this DesignMatrix design, Family family, double[] weights)
    {
        FamilyPart[] parts = family.Definition.Parts;
        double[] Offset(FamilyPart part, double[]? own) =>
            [.. weights.Select((weight, i) => (own?[i] ?? 0) - (Math.Log(weight) / part.DispersionPower))];
        double[]? OffsetOf(FamilyPart part, int k) =>
            part.DispersionPower == 0 ? design.OffsetOfPart(k) : Offset(part, design.OffsetOfPart(k));
        return parts.Any(part => part.DispersionPower != 0)
            ? design.WithPartOffsets([.. parts.Select(OffsetOf)])
            : null;
    }

    private static Expression Parse(FamilyPart part)
    {
        try
        {
            return FormulaParser.ParseTerms(part.Formula);
        }
        catch (GlmException fault)
        {
            throw new GlmException($"In the formula for the {part.Name}: {fault.Message}");
        }
    }
}
