namespace BayesGlm;

/// <summary>The path of a backward elimination, and the posterior at its end.</summary>
public sealed class Elimination
{
    internal Elimination(
        EliminationCandidate[] dropped, EliminationCandidate[] kept, Posterior posterior, string[] pathWarnings)
    {
        Dropped = Array.AsReadOnly(dropped);
        Kept = Array.AsReadOnly(kept);
        Posterior = posterior;
        Warnings = Array.AsReadOnly([.. posterior.Warnings, .. pathWarnings]);
    }

    /// <summary>The columns or terms in the order that they were dropped, each with its ratio at that step.</summary>
    public IReadOnlyList<EliminationCandidate> Dropped { get; }

    /// <summary>
    /// Those that remain, in the model's order and with their final ratios. The intercept always stays and is not
    /// listed.
    /// </summary>
    public IReadOnlyList<EliminationCandidate> Kept { get; }

    /// <summary>
    /// The posterior of the final model, in which a dropped coefficient is always 0. It takes no account of the
    /// selection.
    /// </summary>
    public Posterior Posterior { get; }

    /// <summary>Ways in which the final posterior, or the draws that decided an earlier step, may mislead.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The path, the posterior's summary, and the warnings.</summary>
    public override string ToString()
    {
        var table = new TextTable("Dropped", "Step", "|Mean|/SD");
        foreach ((int index, EliminationCandidate step) in Dropped.Index())
        {
            string ratio = double.IsNaN(step.Ratio) ? "aliased" : TextTable.Number(step.Ratio, 3);
            table.Add(step.Name, TextTable.Number(index + 1), ratio);
        }

        // The posterior's summary ends with its own warnings, and those of the path continue that list.
        string[] ofPath = TextTable.Warnings([.. Warnings.Skip(Posterior.Warnings.Count)]);
        string[] lines = [Dropped.Count == 0 ? "Nothing was dropped." : table.ToString(), "", Posterior.ToString()];
        return string.Join(Environment.NewLine, lines.Concat(ofPath.Skip(Posterior.Warnings.Count > 0 ? 1 : 0)));
    }
}
