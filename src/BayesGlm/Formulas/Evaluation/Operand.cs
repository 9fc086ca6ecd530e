using BayesGlm.Formulas.Smooths;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Evaluation;

/// <summary>Computes a value from one row: a number for each column of the scope, a level being its index.</summary>
internal delegate double Computation(ReadOnlySpan<double> row);

/// <summary>The same computation, carrying the slope of each column through to that of the value.</summary>
internal delegate Dual Differentiation(ReadOnlySpan<Dual> row);

internal enum ValueKind
{
    Number,

    /// <summary>0 or 1 in arithmetic, and the levels FALSE and TRUE as a predictor.</summary>
    Logical,

    /// <summary>The index of a factor's level, which can only be compared.</summary>
    Level,
}

/// <summary>A compiled expression.</summary>
/// <param name="Source">The expression.</param>
/// <param name="Kind">What its values mean.</param>
/// <param name="Compute">Its value in a row.</param>
/// <param name="Differentiate">Its value and slope in a row.</param>
/// <param name="Slot">The place in the scope of the column that it merely repeats, if it does.</param>
internal sealed record Operand(
    Expression Source, ValueKind Kind, Computation Compute, Differentiation Differentiate, int? Slot = null)
{
    /// <summary>The levels that its values index, whether or not a row has them; null unless it is a factor.</summary>
    public string[]? Levels { get; init; }

    /// <summary>For a factor that is computed from a numeric column, a number at each level.</summary>
    public double[] Examples { get; init; } = [];

    /// <summary>Where it is a function of one other operand, the two, which serve a whole column faster.</summary>
    public (Func<double, double> Function, Operand Argument)? Mapping { get; init; }

    /// <summary>Whether it is a factor whose levels a function makes, as <c>cut</c> does.</summary>
    public bool ComputesLevels => Kind == ValueKind.Level && Slot is null;

    /// <summary>This factor under other levels. Any level that is not among them takes the given index.</summary>
    public Operand Recoded(Expression source, string[] levels, int otherwise = Evaluation.Levels.Unseen)
    {
        Dictionary<string, int> codeOf = Evaluation.Levels.Index(levels);
        double[] codes = Array.ConvertAll(Levels!, double (level) => codeOf.GetValueOrDefault(level, otherwise));
        return LookUp(source, ValueKind.Level, codes, otherwise, double.NaN) with { Levels = levels };
    }

    /// <summary>A value for each level of this factor, for an unseen one, and for a missing one.</summary>
    public Operand LookUp(Expression source, ValueKind kind, double[] values, double ifUnseen, double ifMissing)
    {
        double ValueOf(double code) => code < values.Length ? values[(int)code] : code >= 0 ? ifUnseen : ifMissing;
        return UnaryRule.Step(ValueOf, kind).Of(source, this);
    }
}

/// <summary>A smooth's columns and penalties, and the variables that it takes.</summary>
internal sealed record CompiledSmooth(SmoothBasis Basis, Operand[] Arguments);

/// <summary>A variable of a formula, compiled: one operand, or one for each column of a polynomial.</summary>
internal sealed record TermVariable(string Name, Operand[] Parts, bool IsFactor)
{
    /// <summary>What follows the name in the name of each part.</summary>
    public string[] Suffixes { get; init; } = [""];

    /// <summary>The order and names of a factor's levels; null if they are those of its values.</summary>
    public Relabelling? Relabelling { get; init; }

    /// <summary>Null unless its parts are the columns of a smooth.</summary>
    public CompiledSmooth? Smooth { get; init; }

    /// <summary>Whether the formula itself says that it is a factor.</summary>
    public bool IsDeclaredFactor { get; init; }

    /// <summary>A factor's labels in order, and the place among them of each level that its values have.</summary>
    public (string[] Labels, int[] Places) Labelled(string[] own) =>
        Relabelling?.Of(own) ?? (own, [.. Enumerable.Range(0, own.Length)]);

    public bool Reads(string column) => Parts[0].Source.Names.Contains(column);

    /// <summary>Whether its levels are numbers that are computed from a column.</summary>
    public bool MakesFactorOf(string column) => IsFactor && Parts[0].Kind == ValueKind.Number && Reads(column);
}
