namespace BayesGlm;

/// <summary>
/// How the bootstrap reweights clustered rows. With group effects, the clusters are the top-level groups unless the
/// model names larger ones.
/// </summary>
public enum ClusterScheme
{
    /// <summary>Each cluster has one weight, which its rows share. This suits clusters sampled from many.</summary>
    Whole,

    /// <summary>
    /// The two-level scheme of Aitkin (2019): each cluster keeps its total weight. It is too narrow unless these
    /// clusters are all there are. With nested group effects, the members of every group are reweighted within it.
    /// </summary>
    Within,

    /// <summary>Both at once. It counts the noise within clusters more than once, so errs on the wide side.</summary>
    TwoStage,
}
