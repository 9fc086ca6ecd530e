namespace BayesGlm;

/// <summary>What the bootstrap takes to have been sampled, where a row holds several trials.</summary>
public enum BootstrapUnit
{
    /// <summary>Each row, with all its trials. This allows for overdispersion, but needs many rows.</summary>
    Row,

    /// <summary>Each trial, as if it had a row of its own. This assumes that the trials are independent.</summary>
    Trial,

    /// <summary>
    /// Each trial, with every row's number of trials fixed by design. A row with only one kind of outcome never varies.
    /// </summary>
    TrialWithinRow,
}
