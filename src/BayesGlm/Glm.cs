using BayesGlm.Estimators;
using BayesGlm.Inference;
using BayesGlm.Inference.Building;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm;

/// <summary>
/// A generalized linear model: a likelihood and, if one is given, a prior. It is immutable and safe to share between
/// threads.
/// </summary>
public sealed partial class Glm
{
    private readonly Likelihood? likelihood;

    internal Glm(Likelihood likelihood, Prior? prior) => (this.likelihood, Prior) = (likelihood, prior);

    /// <summary>The family and link.</summary>
    public Family Family => KnownModel?.Family ?? Source!.Family;

    /// <summary>The prior; null if there is none.</summary>
    public Prior? Prior { get; }

    /// <summary>The names of the coefficients, in order. An unread source is read to find them.</summary>
    public IReadOnlyList<string> CoefficientNames =>
        (KnownModel ?? WithRows(Execution.Default, rows => rows.Model)).CoefficientNames();

    internal Likelihood Likelihood => InMemory("This");

    /// <summary>Makes the draws on other machines; null to make them here.</summary>
    internal IDrawHost? DrawHost { get; init; }

    /// <summary>Null until a source has been read.</summary>
    private ModelSpecification? KnownModel => likelihood?.Model ?? Source!.Learnt;

    /// <summary>A model given by a formula, as in R. Rows that lack a value the model needs are dropped.</summary>
    /// <param name="formula">The formula, such as <c>claims ~ zone * age</c>.</param>
    /// <param name="data">The data.</param>
    /// <param name="family">The family and link.</param>
    /// <param name="options">Weights, exposure, the survey design, contrasts and the dispersion.</param>
    /// <exception cref="GlmException">The formula does not parse, or the data do not suit it or the family.</exception>
    public static Glm FromFormula(string formula, Dataset data, Family family, ModelOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(formula);
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(family);
        return new(LikelihoodBuilder.FromFormula(formula, data, family, options ?? new()), null);
    }

    /// <summary>
    /// A model given by its design matrix, which is used as it is: an intercept is a first column of ones. The columns
    /// and their coefficients are named x1, x2 and so on, and the response y.
    /// </summary>
    /// <param name="x">The design matrix.</param>
    /// <param name="y">The response, one value for each row.</param>
    /// <param name="family">The family and link.</param>
    /// <exception cref="GlmException">The sizes differ, or the values do not suit the family.</exception>
    public static Glm FromMatrix(Matrix<double> x, double[] y, Family family)
    {
        ArgumentNullException.ThrowIfNull(x);
        ArgumentNullException.ThrowIfNull(y);
        ArgumentNullException.ThrowIfNull(family);
        return new(MatrixData.ToLikelihood(x, y, family), null);
    }

    /// <summary>The same likelihood with this prior in place of any other.</summary>
    /// <param name="prior">The prior, or null for none.</param>
    public Glm WithPrior(Prior? prior) =>
        Source is null ? new(WithWarningsOf(prior, Likelihood), prior) { DrawHost = DrawHost } : new(Source, prior);

    /// <summary>Finds the maximum of the quasi-likelihood or, under a prior, the posterior mode.</summary>
    /// <param name="options">Threads, and which unusual results to accept.</param>
    /// <param name="cancellationToken">Stops the work within one pass over the data.</param>
    /// <exception cref="SeparationException">Some coefficients are infinite.</exception>
    /// <exception cref="BoundaryException">The maximum lies on the boundary of the mean's range.</exception>
    /// <exception cref="ConvergenceException">No maximum was reached.</exception>
    /// <exception cref="GlmException">The prior does not suit the model, or there are too few observations.</exception>
    public GlmFit Fit(FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new();
        if (Prior is { HasPenalty: true })
        {
            InMemory($"The prior {Prior}", "Use Prior.Normal.");
        }

        var execution = Execution.Of(options.Threads, cancellationToken);
        return new(WithRows(execution, rows => FitBuilder.Fit(rows, Prior, options, execution)));
    }

    /// <summary>The formula, the family and the prior.</summary>
    public override string ToString()
    {
        IEnumerable<string> lines = KnownModel is { } model
            ? FitSummary.Heading(model, Prior?.ToString())
            : FitSummary.Labelled([("Formula", Source!.Formula), ("Family", $"{Family}"), ("Prior", $"{Prior}")]);
        return string.Join(Environment.NewLine, lines.Select(TextTable.Clean));
    }
}
