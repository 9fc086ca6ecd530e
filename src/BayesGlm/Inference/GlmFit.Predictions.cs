using BayesGlm.Numerics;
using BayesGlm.Predicting;

namespace BayesGlm;

public sealed partial class GlmFit
{
    /// <summary>The mean of each row, as <see cref="Predict(Dataset)"/> gives it, with its standard error and confidence interval.</summary>
    /// <param name="newRows">Rows with the columns that the formula's right side, and any exposure, read.</param>
    /// <exception cref="GlmException">A column is missing, a level was not seen in the fit, or the family is multinomial.</exception>
    public IReadOnlyList<Prediction> PredictMean(Dataset newRows) => Array.AsReadOnly(Predictions.OfMean(this, newRows, null));

    /// <summary>Each row's probability of one category of a multinomial, with its standard error and confidence interval.</summary>
    /// <param name="newRows">Rows with the columns that the formula's right side reads.</param>
    /// <param name="category">The category, which may be the baseline.</param>
    public IReadOnlyList<Prediction> PredictMean(Dataset newRows, string category) => Array.AsReadOnly(Predictions.OfMean(this, newRows, Named(category)));

    /// <summary>The linear predictor of each row, offset and log exposure included, with its standard error and confidence interval.</summary>
    /// <inheritdoc cref="PredictMean(Dataset)"/>
    public IReadOnlyList<Prediction> PredictLink(Dataset newRows) => Array.AsReadOnly(Predictions.OfLink(this, newRows, null));

    /// <summary>Each row's log odds of one category of a multinomial against the baseline, with its standard error and confidence interval.</summary>
    /// <inheritdoc cref="PredictMean(Dataset, string)"/>
    public IReadOnlyList<Prediction> PredictLink(Dataset newRows, string category) => Array.AsReadOnly(Predictions.OfLink(this, newRows, Named(category)));

    /// <summary>
    /// For each row, an interval for a new response, which allows for the uncertainty of the coefficients. It is NaN where the
    /// mean has no standard error.
    /// </summary>
    /// <param name="newRows">Rows with the columns that the formula's right side, any exposure and any precision weights read.</param>
    /// <param name="options">The level, and the trials of a binomial.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmException">The family has no distribution, as a quasi-family has not, or a column is missing.</exception>
    public Interval[] PredictResponse(Dataset newRows, ResponseIntervalOptions? options = null, CancellationToken cancellationToken = default) =>
        NewResponses.Intervals(this, newRows, options ?? new(), Execution.Of(null, cancellationToken));

    /// <summary>
    /// The average of the rows' means, with its standard error. Frequency and sampling weights count, and rows that lack a
    /// value are left out. It is NaN if it would depend on an aliased coefficient.
    /// </summary>
    /// <param name="newRows">Rows with the columns that the formula's right side, any exposure and any such weights read.</param>
    /// <exception cref="GlmException">A column is missing, the fit is separated or on the boundary, or the family is multinomial.</exception>
    public Coefficient PredictAverage(Dataset newRows) => new Averages(this, newRows, null).Mean();

    /// <summary>The average of the rows' probabilities of one category of a multinomial, with its standard error.</summary>
    /// <inheritdoc cref="PredictMean(Dataset, string)"/>
    public Coefficient PredictAverage(Dataset newRows, string category) => new Averages(this, newRows, Named(category)).Mean();

    /// <summary>
    /// The average marginal effects of a column, through every term that reads it. For numbers there is one, the average slope
    /// of the mean. For a factor there is one for each level after the first, named as its coefficient would be: the change in
    /// the average prediction when all rows move to it from the first.
    /// </summary>
    /// <param name="newRows">The rows to average over, as in <see cref="PredictAverage(Dataset)"/>.</param>
    /// <param name="column">A column that the formula's right side reads.</param>
    /// <exception cref="GlmException">The mean is not smooth in the column, the fit is separated or on the boundary, or the family is multinomial.</exception>
    public NamedList<Coefficient> MarginalEffects(Dataset newRows, string column) => new Averages(this, newRows, null).Effects(column);

    /// <summary>The average marginal effects of a column on the probability of one category of a multinomial.</summary>
    /// <param name="newRows">The rows to average over.</param>
    /// <param name="column">A column that the formula's right side reads.</param>
    /// <param name="category">The category, which may be the baseline.</param>
    public NamedList<Coefficient> MarginalEffects(Dataset newRows, string column, string category) => new Averages(this, newRows, Named(category)).Effects(column);

    private static string Named(string category) => category ?? throw new ArgumentNullException(nameof(category));
}
