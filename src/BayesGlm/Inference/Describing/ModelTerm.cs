namespace BayesGlm;

/// <summary>One term of a fit's formula, such as <c>zone</c>, <c>poly(age, 2)</c> or <c>zone:age</c>.</summary>
public sealed class ModelTerm
{
    internal ModelTerm(string name, Coefficient[] coefficients)
    {
        Name = name;
        Coefficients = new(Array.ConvertAll(coefficients, coefficient => coefficient.Name), coefficients);
    }

    /// <summary>The name, as R labels it.</summary>
    public string Name { get; }

    /// <summary>Its coefficients. A multinomial has those of each category in turn.</summary>
    public NamedList<Coefficient> Coefficients { get; }

    /// <summary>The name, and those of the coefficients.</summary>
    public override string ToString() => $"{TextTable.Clean(Name)}: {Quoted.List(Coefficients.Names)}";
}
