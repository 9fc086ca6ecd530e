using BayesGlm.Model.Streaming;

namespace BayesGlm;

public sealed partial class Glm
{
    internal Glm(SourceModel source, Prior? prior) => (Source, Prior) = (source, prior);

    /// <summary>Null if the rows are in memory.</summary>
    internal SourceModel? Source { get; }

    private ModelOutline Outline => Source?.Outline() ?? Likelihood.Model.Outline();

    /// <summary>
    /// A model of more rows than memory holds. Nothing is read yet. Each estimator reads the source once, keeps it in a
    /// temporary file while it works, and gives the result that <see cref="FromFormula"/> would.
    /// </summary>
    /// <param name="formula">The formula, such as <c>claims ~ zone + s(age)</c>.</param>
    /// <param name="source">The rows.</param>
    /// <param name="family">The family and link.</param>
    /// <param name="options">Weights, exposure, the survey design, contrasts and the dispersion.</param>
    /// <exception cref="GlmException">The formula does not parse, or the options do not suit a source.</exception>
    public static Glm FromSource(string formula, DataSource source, Family family, ModelOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(formula);
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(family);
        return new(new SourceModel(formula, source, family, options ?? new()), null);
    }

    /// <summary>The model and its rows, for work that needs them all at once. A refusal begins with its name.</summary>
    private Likelihood InMemory(string work, string remedy = "") =>
        likelihood ?? throw Likelihood.NeedsMemory(work, remedy);

    /// <summary>Does some work on the model and its rows, which a source holds for only that long.</summary>
    private TResult WithRows<TResult>(Execution execution, Func<Likelihood, TResult> work) => Source is null
        ? work(Likelihood)
        : OpenSource.Read([Source], execution, read => work(WithWarningsOf(Prior, read[0])));

    private static Likelihood WithWarningsOf(Prior? prior, Likelihood rows) =>
        rows with { PriorWarnings = prior?.Warnings ?? [] };
}
