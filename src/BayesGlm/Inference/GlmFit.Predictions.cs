using System.Collections.ObjectModel;
using BayesGlm.Families;
using BayesGlm.Predicting;

namespace BayesGlm;

public sealed partial class GlmFit
{
    /// <summary>
    /// Each row's mean, as <see cref="Predict(Dataset)"/> gives it, with its standard error and confidence interval.
    /// </summary>
    /// <param name="newRows">Rows with the columns that the formula's right side, and any exposure, read.</param>
    /// <exception cref="GlmException">
    /// A column is missing, a level was not seen in the fit, or the family has categories.
    /// </exception>
    public IReadOnlyList<Prediction> PredictMean(Dataset newRows) => WithErrors(Predictions.OfMean, newRows, null);

    /// <summary>
    /// Each row's probability of one category, or value of one part, with its standard error and confidence interval.
    /// </summary>
    /// <param name="newRows">Rows with the columns that the formula's right side reads.</param>
    /// <param name="category">Any category, or a part such as <c>zero</c>, <c>count</c> or <c>sigma</c>.</param>
    public IReadOnlyList<Prediction> PredictMean(Dataset newRows, string category) =>
        WithErrors(Predictions.OfMean, newRows, Named(category));

    /// <summary>
    /// Each row's linear predictor, offset and log exposure included, with its standard error and confidence interval.
    /// In a zero-inflated or hurdle model it is that of the counts.
    /// </summary>
    /// <inheritdoc cref="PredictMean(Dataset)"/>
    public IReadOnlyList<Prediction> PredictLink(Dataset newRows) => WithErrors(Predictions.OfLink, newRows, null);

    /// <summary>
    /// Each row's linear predictor for a category or a part, with its error and interval. For a multinomial it is the
    /// log odds against the baseline, and for an ordinal the link of the probability of at most that category.
    /// </summary>
    /// <inheritdoc cref="PredictMean(Dataset, string)"/>
    public IReadOnlyList<Prediction> PredictLink(Dataset newRows, string category) =>
        WithErrors(Predictions.OfLink, newRows, Named(category));

    /// <summary>
    /// For each row, an interval for a new response, which allows for the uncertainty of the coefficients. It is NaN
    /// where the mean has no standard error.
    /// </summary>
    /// <param name="newRows">
    /// Rows with the columns that the formula's right side, any exposure and any precision weights read.
    /// </param>
    /// <param name="options">The level, and the trials of a binomial.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmException">
    /// The family has no distribution, as a quasi-family has not, or a column is missing.
    /// </exception>
    public Interval[] PredictResponse(
        Dataset newRows, ResponseIntervalOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new();
        if (Family.Definition.IsOrdered)
        {
            Family.RequireOneMean("Use PredictProbabilities, which gives the whole distribution of a new response.");
        }

        ResponseDistribution? distribution = Family.HasParts ? null : State.Distribution(NewResponses.Work);
        State.RequireCovariance("An interval for a new response");
        double freedom = State.Model.Dispersion.IsEstimated ? ResidualDegreesOfFreedom : double.PositiveInfinity;
        var responses = new NewResponses(Predictor, distribution, freedom, options.Level);
        return responses.Intervals(newRows, options.Trials, Execution.Of(null, cancellationToken));
    }

    /// <summary>
    /// The average of the rows' means, with its standard error. Frequency and sampling weights count, and rows that
    /// lack a value are left out. It is NaN if it would depend on an aliased coefficient.
    /// </summary>
    /// <param name="newRows">
    /// Rows with the columns that the formula's right side, any exposure and any such weights read.
    /// </param>
    /// <exception cref="GlmException">
    /// A column is missing, or the fit is separated or on the boundary, or the family has categories.
    /// </exception>
    public Coefficient PredictAverage(Dataset newRows) => AveragesOver(newRows, null).Mean();

    /// <summary>
    /// The average of the rows' probabilities of one category, or values of one part, with its standard error.
    /// </summary>
    /// <inheritdoc cref="PredictMean(Dataset, string)"/>
    public Coefficient PredictAverage(Dataset newRows, string category) =>
        AveragesOver(newRows, Named(category)).Mean();

    /// <summary>
    /// The average marginal effects of a column, through every term that reads it. For numbers there is one, the
    /// average slope of the mean. For a factor there is one for each level after the first, named as its coefficient
    /// would be: the change in the average prediction when all rows move to it from the first.
    /// </summary>
    /// <param name="newRows">The rows to average over, as in <see cref="PredictAverage(Dataset)"/>.</param>
    /// <param name="column">A column that the formula's right side reads.</param>
    /// <exception cref="GlmException">
    /// The mean is not smooth in the column, the fit is separated or on the boundary, or the family has categories.
    /// </exception>
    public NamedList<Coefficient> MarginalEffects(Dataset newRows, string column) =>
        AveragesOver(newRows, null).Effects(column);

    /// <summary>The average marginal effects of a column on the probability of one category, or on one part.</summary>
    /// <param name="newRows">The rows to average over.</param>
    /// <param name="column">A column that the formula's right side reads.</param>
    /// <param name="category">Any category, or a part such as <c>zero</c>, <c>count</c> or <c>sigma</c>.</param>
    public NamedList<Coefficient> MarginalEffects(Dataset newRows, string column, string category) =>
        AveragesOver(newRows, Named(category)).Effects(column);

    /// <summary>
    /// The values that lie outside what the model was fitted to: numbers beyond <see cref="Ranges"/>, new levels and
    /// groups, and lumped levels. They come in order of the rows, with at most one for a row's column.
    /// </summary>
    /// <param name="newRows">Rows with the columns that the formula's terms read.</param>
    /// <exception cref="GlmException">
    /// A column is missing, or the fit was loaded from a file that does not hold its ranges.
    /// </exception>
    public IReadOnlyList<Extrapolation> Extrapolations(Dataset newRows) =>
        Array.AsReadOnly(RangeCheck.Of(State.Model, newRows));

    private static string Named(string category) => category ?? throw new ArgumentNullException(nameof(category));

    private ReadOnlyCollection<Prediction> WithErrors(
        Func<Predictor, PredictionRows, int, Prediction[]> predict, Dataset newRows, string? category)
    {
        int mean = State.Model.MeanOf(category);
        PredictionRows rows = Predictor.Read(newRows);
        State.RequireWhole("The standard error of a prediction");
        return Array.AsReadOnly(predict(Predictor, rows, mean));
    }

    private Averages AveragesOver(Dataset newRows, string? category)
    {
        int mean = State.Model.MeanOf(category);
        State.RequireCovariance("An average over rows");
        return new(Predictor, newRows, mean);
    }
}
