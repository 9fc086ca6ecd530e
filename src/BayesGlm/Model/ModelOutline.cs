namespace BayesGlm.Model;

/// <summary>
/// What is known of a model without any rows, so that work can be refused before a source is read. The message of each
/// refusal begins with that work.
/// </summary>
/// <param name="GroupTerm">Its first group term; null if it has none.</param>
/// <param name="Smooth">Its first smooth; null if it has none.</param>
/// <param name="IsDesignBased">Whether it has sampling weights, clusters or strata.</param>
/// <param name="Correlation">Its working correlation.</param>
internal sealed record ModelOutline(
    string? GroupTerm, string? Smooth, bool IsDesignBased, WorkingCorrelation Correlation)
{
    public void RequireNoGroups(string work, string remedy)
    {
        if (GroupTerm is not null)
        {
            throw GlmException.Of($"{work} is not available with group effects such as '{GroupTerm}'. {remedy}");
        }
    }

    public void RequireNoSmooths(string work, string remedy)
    {
        if (Smooth is not null)
        {
            throw GlmException.Of($"{work} is not available with a smooth such as '{Smooth}'. {remedy}");
        }
    }

    public void RequireIndependence(string work, string remedy)
    {
        if (Correlation != WorkingCorrelation.Independent)
        {
            throw GlmException.Of(
                $"{work} is not available under the {Correlation.Name()} working correlation,",
                $"whose estimates solve equations and maximise no likelihood. {remedy}");
        }
    }

    /// <summary>Throws for a survey design, whose likelihood ratios have no known distribution.</summary>
    public void RequireLikelihood(string work, string remedy)
    {
        if (IsDesignBased)
        {
            throw GlmException.Of($"{work} cannot honour sampling weights, clusters or strata. {remedy}");
        }
    }
}
