namespace BayesGlm;

/// <summary>A column or a term, as backward elimination judged it.</summary>
public sealed class EliminationCandidate
{
    internal EliminationCandidate(string name, double ratio) => (Name, Ratio) = (name, ratio);

    /// <summary>The name of the column or term.</summary>
    public string Name { get; }

    /// <summary>The greatest |mean| / SD among its coefficients; NaN if they are all aliased.</summary>
    public double Ratio { get; }

    /// <summary>The name and the ratio.</summary>
    public override string ToString() => $"{TextTable.Clean(Name)}: {TextTable.Number(Ratio, 3)}";
}
