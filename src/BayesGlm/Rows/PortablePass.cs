namespace BayesGlm.Rows;

/// <summary>
/// A pass that can be sent to where the rows lie. It gives nothing but its sums, and all that it needs for a block is
/// plain data in its fields. Those that serve only to ask and to read the answer are marked <c>NonSerialized</c>.
/// </summary>
internal abstract class PortablePass(Execution execution) : Pass(execution)
{
    /// <summary>Readies a copy that has just arrived for its first batch.</summary>
    public void Arrive(Execution there)
    {
        Execution = there;
        Clear();
    }
}
