namespace BayesGlm.Inference;

/// <summary>How a fit's group effects were integrated out.</summary>
/// <param name="IsRestricted">Whether the coefficients were too.</param>
/// <param name="Nodes">The nodes of quadrature; 1 for Laplace's approximation.</param>
/// <param name="Parameters">The number of variances and correlations.</param>
internal sealed record Integration(bool IsRestricted, int Nodes, int Parameters)
{
    public string Describe(Family family) => (IsRestricted ? "REML" : "maximum likelihood") + this switch
    {
        _ when family.IsLinear => "",
        { Nodes: 1 } => ", by Laplace's approximation",
        _ => Invariant($", by adaptive quadrature with {Nodes} points"),
    };
}
