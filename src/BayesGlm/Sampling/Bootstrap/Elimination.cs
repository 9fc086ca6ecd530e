using BayesGlm.Numerics;

namespace BayesGlm;

/// <summary>The path of a backward elimination, and the posterior at its end.</summary>
public sealed class Elimination
{
    internal Elimination(EliminationCandidate[] dropped, EliminationCandidate[] kept, Posterior posterior) =>
        (Dropped, Kept, Posterior) = (Array.AsReadOnly(dropped), Array.AsReadOnly(kept), posterior);

    /// <summary>The columns or terms in the order that they were dropped, each with its ratio at that step.</summary>
    public IReadOnlyList<EliminationCandidate> Dropped { get; }

    /// <summary>Those that remain, in the model's order and with their final ratios. The intercept always stays and is not listed.</summary>
    public IReadOnlyList<EliminationCandidate> Kept { get; }

    /// <summary>The posterior of the final model, in which a dropped coefficient is always 0. It takes no account of the selection.</summary>
    public Posterior Posterior { get; }

    /// <summary>The path, and then the posterior's summary.</summary>
    public override string ToString()
    {
        var table = new TextTable("Dropped", "Step", "|Mean|/SD");
        foreach ((int index, EliminationCandidate step) in Dropped.Index())
        {
            table.Add(step.Name, TextTable.Number(index + 1), double.IsNaN(step.Ratio) ? "aliased" : TextTable.Number(step.Ratio, 3));
        }

        return string.Join(Environment.NewLine, Dropped.Count == 0 ? "Nothing was dropped." : table.ToString(), "", Posterior);
    }
}
