using BayesGlm.Draws.Predictive;

namespace BayesGlm;

public sealed partial class Posterior
{
    /// <summary>
    /// For each row, draws of a new response: one from the family's distribution at each draw of the parameters. Each
    /// item is computed when it is read and is not kept, so any number of rows fits in memory. It is NaN where
    /// <see cref="Predict(Dataset)"/> is, or where a mean is out of the family's range. The same table always gives the
    /// same draws. Given the parameters and the group effects, its rows are independent, and so are any two tables.
    /// </summary>
    /// <param name="newRows">
    /// Rows with the columns that the formula's right side, any exposure and any precision weights read.
    /// </param>
    /// <param name="options">The trials of a binomial or multinomial, and the category of the latter.</param>
    /// <exception cref="GlmException">The family has no distribution, or a column is missing.</exception>
    public IReadOnlyList<Marginal> PredictResponse(Dataset newRows, PredictiveOptions? options = null) =>
        new ResponseDraws(State, newRows, options ?? new()).Rows;

    /// <summary>The sum of the rows of <see cref="PredictResponse"/>, draw by draw, such as a claims reserve.</summary>
    /// <param name="newRows">
    /// Rows with the columns that the formula's right side, any exposure and any precision weights read.
    /// </param>
    /// <param name="options">The trials of a binomial or multinomial, and the category of the latter.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmException">
    /// The family has no distribution, a row has no draws, or rows stand for several or share a cluster.
    /// </exception>
    public Marginal PredictTotal(
        Dataset newRows, PredictiveOptions? options = null, CancellationToken cancellationToken = default) =>
        new ResponseDraws(State, newRows, options ?? new()).Total(cancellationToken);

    /// <summary>A predictive check: a statistic of the observed responses, and of a replicate from each draw.</summary>
    /// <param name="data">The fitted data, or any other rows with responses.</param>
    /// <param name="statistic">
    /// Is given the responses of the rows in use, in order, each as often as any frequency weight says. A binomial's
    /// are its successes. It is called on this thread: for the observed responses, then for each draw in turn.
    /// </param>
    /// <param name="options">The statistic's name, and the category of a multinomial.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="GlmException">
    /// The family has no distribution, a column is missing, trials or frequencies are not whole, or a row has no mean.
    /// </exception>
    public PredictiveCheck Check(
        Dataset data,
        Func<IReadOnlyList<double>, double> statistic,
        PredictiveCheckOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(statistic);
        options ??= new();
        ArgumentNullException.ThrowIfNull(options.Name);
        var replicator = new Replicator(State, data, options.Category);
        double observed = statistic(replicator.Observed.Responses);
        double[] replicates = [.. replicator.Replicates(DrawCount, cancellationToken).Select(statistic)];
        return new(this, replicator, observed, new(options.Name, replicates, State));
    }
}
