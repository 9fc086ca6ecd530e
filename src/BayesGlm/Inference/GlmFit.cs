using BayesGlm.Inference;
using BayesGlm.Predicting;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm;

/// <summary>
/// A fitted model: the maximum of the quasi-likelihood, or the posterior mode. It holds none of the data.
/// </summary>
public sealed partial class GlmFit
{
    internal GlmFit(FitState state)
    {
        State = state;
        Coefficients = state.Coefficients();
        Predictor = new(state.Model, state.Estimates);
    }

    /// <summary>The coefficients, by name and by position.</summary>
    public NamedList<Coefficient> Coefficients { get; }

    /// <summary>A copy of the coefficients' covariance matrix, with NaN for those with no finite estimate.</summary>
    /// <exception cref="GlmException">The fit comes from <see cref="WithoutCovariance"/>.</exception>
    public Matrix<double> Covariance
    {
        get
        {
            State.RequireWhole("This");
            return State.Estimates.UserCovariance();
        }
    }

    /// <summary>The family and link, with the estimate of a size or a power that is the same in all rows.</summary>
    public Family Family => field ??= State.FittedFamily();

    /// <summary>What kind of point this is. It is a converged maximum unless the options allowed another.</summary>
    public FitStatus Status => State.Status;

    /// <summary>
    /// The deviance of the data, without the prior and not divided by the dispersion. For a family with parts or
    /// thresholds it is minus twice the log-likelihood.
    /// </summary>
    public double Deviance => State.Deviance;

    /// <summary>The deviance with only the offset and the intercept, if there is one, and no prior.</summary>
    public double NullDeviance => State.NullDeviance;

    /// <summary>The sum of the squared Pearson residuals.</summary>
    public double PearsonStatistic => State.Pearson;

    /// <summary>The dispersion φ, fixed or estimated; NaN if a formula makes it differ between rows.</summary>
    public double Dispersion => Family.Distributional?.Dispersion ?? State.Dispersion;

    /// <summary>
    /// The estimate of the working correlation; under AR(1), that of rows one unit of time apart. It is null under
    /// <see cref="WorkingCorrelation.Independent"/>.
    /// </summary>
    public double? ClusterCorrelation => State.Correlation;

    /// <summary>The rows in use, each counted by its frequency weight.</summary>
    public double ObservationCount => State.ObservationCount;

    /// <summary>
    /// The number of coefficients that the data alone identify; under an elastic net, of those that it leaves in.
    /// </summary>
    public int Rank => State.Rank;

    /// <summary>
    /// The observations less the rank. A multinomial observation counts once for each category after the first.
    /// </summary>
    public double ResidualDegreesOfFreedom => State.ResidualDegreesOfFreedom;

    /// <summary>The degrees of freedom of <see cref="NullDeviance"/>.</summary>
    public double NullDegreesOfFreedom => (ObservationCount - State.Model.Encoding.InterceptCount) * Family.Predictors;

    /// <summary>
    /// The log-likelihood of the data; null for a quasi-likelihood, a survey design, or counts that are not whole.
    /// </summary>
    public double? LogLikelihood => State.LogLikelihood;

    /// <summary>Akaike's information criterion; null under a prior or without a log-likelihood.</summary>
    public double? Aic => InformationCriterion(2);

    /// <summary>Schwarz's Bayesian information criterion; null under a prior or without a log-likelihood.</summary>
    public double? Bic => InformationCriterion(Math.Log(ObservationCount));

    /// <summary>
    /// The rows of the data, counted from 0, that were dropped for a missing value; from a source, the first 10,000.
    /// </summary>
    public IReadOnlyList<int> DroppedRows => Array.AsReadOnly(State.Dropped.Listed);

    /// <summary>
    /// A multinomial's categories, the baseline first; an ordinal's, in order; or a binomial factor's failure and
    /// success. Otherwise there are none.
    /// </summary>
    public IReadOnlyList<string> Categories => Array.AsReadOnly(State.Model.Categories);

    /// <summary>Ways in which this result may mislead, in plain words. The summary prints them too.</summary>
    public IReadOnlyList<string> Warnings => [.. State.AllWarnings()];

    internal FitState State { get; }

    internal Predictor Predictor { get; }

    /// <summary>
    /// The mean of each row, with its offset and exposure; for a binomial, the probability of success. It is NaN where
    /// a row lacks a value, or where the mean would depend on an aliased coefficient.
    /// </summary>
    /// <param name="newRows">Rows with the columns that the formula's right side, and any exposure, read.</param>
    /// <exception cref="GlmException">
    /// A column is missing, a level was not seen in the fit, or the family has categories.
    /// </exception>
    public double[] Predict(Dataset newRows)
    {
        PredictionRows rows = Predictor.Read(newRows);
        Family.RequireOneMean("Use PredictProbabilities.");
        return Predictor.Means(rows)[0];
    }

    /// <summary>The mean of each row, for a model made from a matrix.</summary>
    /// <param name="x">Rows with the same columns as that matrix.</param>
    public double[] Predict(Matrix<double> x) => Predict(Model.MatrixData.ForPrediction(State.Model, x));

    /// <summary>
    /// The probabilities of a multinomial or an ordinal: a row for each input row, and a column for each of
    /// <see cref="Categories"/>.
    /// </summary>
    /// <param name="newRows">Rows with the columns that the formula's right side reads.</param>
    public Matrix<double> PredictProbabilities(Dataset newRows)
    {
        Family.RequireCategories("Use Predict.");
        double[][] means = Predictor.Means(Predictor.Read(newRows));
        return Matrix<double>.Build.Dense(means[0].Length, means.Length, (i, h) => means[h][i]);
    }

    /// <summary>The summary: the model, the table of coefficients and the measures of fit.</summary>
    public override string ToString() => FitSummary.Of(this);

    private double? InformationCriterion(double cost) =>
        State.Prior is null ? (cost * State.ParameterCount) - (2 * LogLikelihood) : null;
}
