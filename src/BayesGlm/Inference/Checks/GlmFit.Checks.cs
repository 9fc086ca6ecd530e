using BayesGlm.Inference.Checks;

namespace BayesGlm;

public sealed partial class GlmFit
{
    /// <summary>A residual for each row that has a weight and all the values that the model needs.</summary>
    /// <param name="data">
    /// The fitted data or, unless the residuals are standardised, any other rows with responses.
    /// </param>
    /// <param name="options">
    /// The kind of residual. Without options it is the deviance one, or the quantile one in a family with parts or
    /// thresholds.
    /// </param>
    /// <exception cref="GlmException">
    /// The kind does not suit the family or the rows, or a row has no valid mean.
    /// </exception>
    public IReadOnlyList<Residual> Residuals(Dataset data, ResidualOptions? options = null)
    {
        options ??= new() { Kind = Family.HasParts ? ResidualKind.Quantile : ResidualKind.Deviance };
        return Array.AsReadOnly(RowResiduals.Of(this, data, options));
    }

    /// <summary>The leverage and Cook's distance of each row in use.</summary>
    /// <param name="data">The fitted data.</param>
    /// <exception cref="GlmException">These are other data, or the fit is on the boundary.</exception>
    public IReadOnlyList<RowInfluence> Influence(Dataset data)
    {
        var hat = new HatMatrix(this, data, "A measure of influence", power: 1);
        return [.. Enumerable.Range(0, hat.Rows.Count).Select(InfluenceOf)];

        RowInfluence InfluenceOf(int row) =>
            new(hat.Rows.Likelihood.Rows.SourceIndex(row), hat.Leverage(row), hat.CooksDistance(row));
    }

    /// <summary>
    /// Tests whether counts vary more than a Poisson, binomial, multinomial or negative binomial of known size allows.
    /// </summary>
    /// <param name="data">The fitted data.</param>
    /// <exception cref="GlmException">
    /// These are other data, the family is another, or every row is a single trial.
    /// </exception>
    public OverdispersionTest TestOverdispersion(Dataset data) => Overdispersion.Test(this, data);

    /// <summary>The deviance and log-likelihood of any rows at this fit's estimates.</summary>
    /// <param name="data">Rows with responses, and with the model's weights and exposure.</param>
    /// <exception cref="GlmException">
    /// A column is missing, a level was not seen in the fit, or a row has no valid mean.
    /// </exception>
    public Assessment Assess(Dataset data) => Assessment.Of(this, data);

    /// <summary>The same for the rows of a source, which are read a batch at a time.</summary>
    /// <param name="source">Rows with responses, and with the model's weights and exposure.</param>
    /// <param name="cancellationToken">Stops the work, and any later reading that the result makes.</param>
    /// <exception cref="GlmException">
    /// A column is missing, a level was not seen in the fit, or a row has no valid mean.
    /// </exception>
    public Assessment Assess(DataSource source, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        return Assessment.Of(this, source, Execution.Of(null, cancellationToken));
    }
}
