namespace BayesGlm;

/// <summary>An analysis of deviance: a likelihood-ratio test for each term of a model.</summary>
public sealed class DevianceTable
{
    private readonly string[] lines;

    /// <summary>The lines are the table and its notes.</summary>
    internal DevianceTable(TermTest[] tests, bool isAtLimit, string[] lines, string[] warnings)
    {
        Terms = new(Array.ConvertAll(tests, test => test.Name), tests, "tested term");
        IsAtLimit = isAtLimit;
        this.lines = lines;
        Warnings = Array.AsReadOnly(warnings);
    }

    /// <summary>The tests, by term and by position.</summary>
    public NamedList<TermTest> Terms { get; }

    /// <summary>
    /// Whether a fit is separated, as with empty cells, or on the boundary. The degrees of freedom are not reduced for
    /// that.
    /// </summary>
    public bool IsAtLimit { get; }

    /// <summary>Ways in which this result may mislead, in plain words. The summary prints them too.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The table, laid out as R's.</summary>
    public override string ToString() => string.Join(Environment.NewLine, [.. lines, .. TextTable.Warnings(Warnings)]);
}
