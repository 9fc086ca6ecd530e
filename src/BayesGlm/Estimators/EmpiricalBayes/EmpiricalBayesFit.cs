using BayesGlm.Estimators.EmpiricalBayes;
using BayesGlm.Predicting;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm;

/// <summary>
/// A regression for the prior of each unit's true mean, fitted by maximum marginal likelihood (Piegorsch and Casella,
/// 1990), and each unit shrunk towards it. It is immutable and safe to share between threads.
/// </summary>
public sealed partial class EmpiricalBayesFit
{
    private readonly Predictor predictor;
    private readonly Shrinker shrinker;

    internal EmpiricalBayesFit(EmpiricalBayesState state)
    {
        State = state;
        Coefficients = state.Estimates.ToCoefficients(state.Model.CoefficientNames());
        Rows = new ShrunkUnits(state.Rows, state);
        (predictor, shrinker) = (new(state.Model, state.Estimates), new(state));
    }

    /// <summary>The coefficients of the prior mean, by name and by position.</summary>
    public NamedList<Coefficient> Coefficients { get; }

    /// <summary>A copy of the coefficients' covariance matrix, with NaN for those that are aliased.</summary>
    public Matrix<double> Covariance => State.Estimates.UserCovariance();

    /// <summary>The family and link, with any estimate of γ or of a negative binomial size.</summary>
    public Family Family => State.Model.Family;

    /// <inheritdoc cref="GlmFit.Categories"/>
    public IReadOnlyList<string> Categories => Array.AsReadOnly(State.Model.Categories);

    /// <summary>
    /// λ: how many trials, or how much exposure, expected count or weight, the regression is worth to each unit. It may
    /// be infinite.
    /// </summary>
    public double PriorPrecision => State.PriorPrecision;

    /// <summary>The standard error of λ; NaN if λ is fixed or infinite.</summary>
    public double PriorPrecisionStandardError =>
        PriorPrecisionStatus == PriorPrecisionStatus.Estimated
            ? PriorPrecision * Math.Sqrt(State.PrecisionCovariances[^2])
            : double.NaN;

    /// <summary>Whether λ is an ordinary estimate, infinite, or fixed.</summary>
    public PriorPrecisionStatus PriorPrecisionStatus => State.IsPrecisionFixed ? PriorPrecisionStatus.Fixed
        : double.IsFinite(PriorPrecision) ? PriorPrecisionStatus.Estimated
        : PriorPrecisionStatus.Infinite;

    /// <summary>Whether the units' results and the coefficients' errors are averaged over the posterior of λ.</summary>
    public bool IsPriorPrecisionIntegrated => State.IsIntegrated;

    /// <summary>The γ of Whittemore's link; null unless it was estimated.</summary>
    public Coefficient? LinkGamma => State.LogitStatistic is null
        ? null
        : new("gamma", Family.Link.Gamma, Math.Sqrt(State.GammaCovariances[^1]), double.PositiveInfinity);

    /// <summary>The likelihood-ratio test of the logit, where γ is 0; null unless γ was estimated.</summary>
    public HypothesisTest? LogitTest => State.LogitStatistic is { } statistic ? new(statistic, 1, null) : null;

    /// <summary>The marginal log-likelihood, with every constant.</summary>
    public double LogLikelihood => State.LogLikelihood;

    /// <summary>The rows in use, each counted by its frequency weight.</summary>
    public double ObservationCount => State.ObservationCount;

    /// <summary>The rows of the data, counted from 0, that were dropped for a missing value.</summary>
    public IReadOnlyList<int> DroppedRows => Array.AsReadOnly(State.DroppedRows);

    /// <summary>
    /// Each unit of the fit, in the data's order. Rows that lack a value, or have no trials, exposure or weight, are
    /// not among them. A multinomial unit appears once for each of <see cref="Categories"/>, here and among new units.
    /// </summary>
    public IReadOnlyList<ShrunkUnit> Rows { get; }

    /// <summary>Ways in which the fit may mislead. The summary prints them.</summary>
    public IReadOnlyList<string> Warnings => Array.AsReadOnly(State.Warnings);

    internal EmpiricalBayesState State { get; }

    /// <summary>
    /// Shrinks units that were not in the fit towards its prior, without refitting. Rows are left out as in
    /// <see cref="Rows"/>.
    /// </summary>
    /// <param name="newUnits">Rows with all the columns that the model reads, the response included.</param>
    /// <exception cref="GlmException">
    /// A column is missing, a level was not seen in the fit, or a response does not suit the family.
    /// </exception>
    public IReadOnlyList<ShrunkUnit> Shrink(Dataset newUnits) => new ShrunkUnits(shrinker.Shrink(newUnits), State);

    /// <summary>
    /// What is believed of units that have no data, one for each row: the prior, widened by the doubt about its
    /// estimates. Values are NaN where a row lacks a value, or where its mean would depend on an aliased coefficient or
    /// leave the family's range.
    /// </summary>
    /// <param name="newUnits">Rows with the columns that the formula's right side reads.</param>
    /// <exception cref="GlmException">A column is missing, or a level was not seen in the fit.</exception>
    public IReadOnlyList<ShrunkUnit> PredictUnits(Dataset newUnits) =>
        new ShrunkUnits(shrinker.Predict(newUnits), State);

    /// <summary>
    /// The regression's mean for each row, with its offset and exposure, as <see cref="GlmFit.Predict(Dataset)"/> gives
    /// it.
    /// </summary>
    /// <param name="newRows">Rows with the columns that the formula's right side, and any exposure, read.</param>
    /// <exception cref="GlmException">
    /// A column is missing, a level was not seen in the fit, or the family is multinomial.
    /// </exception>
    public double[] Predict(Dataset newRows)
    {
        Family.RequireOneMean("Use PredictProbabilities.");
        return predictor.Means(predictor.Read(newRows))[0];
    }

    /// <summary>
    /// The regression's probabilities of a multinomial: a row for each input row, and a column for each of
    /// <see cref="Categories"/>.
    /// </summary>
    /// <param name="newRows">Rows with the columns that the formula's right side reads.</param>
    /// <exception cref="GlmException">
    /// A column is missing, a level was not seen in the fit, or the family is not multinomial.
    /// </exception>
    public Matrix<double> PredictProbabilities(Dataset newRows)
    {
        Family.RequireCategories("Use Predict.");
        return Matrix<double>.Build.DenseOfColumnArrays(predictor.Means(predictor.Read(newRows)));
    }

    /// <summary>The summary: the model, coefficients, prior precision, first units and any warnings.</summary>
    public override string ToString() => EmpiricalBayesSummary.Of(this);
}
