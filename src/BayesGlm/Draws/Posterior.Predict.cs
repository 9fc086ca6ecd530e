using System.Diagnostics.CodeAnalysis;
using BayesGlm.Data.Sources;
using BayesGlm.Draws;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm;

public sealed partial class Posterior
{
    /// <summary>
    /// The posterior of each row's mean, with its offset and exposure: its median and interval make a credible band. It
    /// is NaN where a row lacks a value, or where the mean would depend on an aliased coefficient. Each item is
    /// computed when it is read and is not kept, so any number of rows fits in memory. A known group adds its effect in
    /// each draw, and a new group one from that draw's covariance, which all its rows share.
    /// </summary>
    /// <param name="newRows">Rows with the columns that the formula's right side, and any exposure, read.</param>
    /// <exception cref="GlmException">
    /// A column is missing, a level of a predictor was not seen in the fit, or the family is multinomial.
    /// </exception>
    public IReadOnlyList<Marginal> Predict(Dataset newRows) => PosteriorMeans.Of(State, newRows, null).Rows;

    /// <summary>The posterior of each row's mean, for a model made from a matrix.</summary>
    /// <param name="x">Rows with the same columns as that matrix.</param>
    public IReadOnlyList<Marginal> Predict(Matrix<double> x) =>
        Predict(MatrixData.ForPrediction(PosteriorMeans.ModelOf(State), x));

    /// <summary>The posterior of each row's probability of one category of a multinomial.</summary>
    /// <param name="newRows">Rows with the columns that the formula's right side reads.</param>
    /// <param name="category">The category, which may be the baseline.</param>
    public IReadOnlyList<Marginal> Predict(Dataset newRows, string category) =>
        PosteriorMeans.Of(State, newRows, category ?? throw new ArgumentNullException(nameof(category))).Rows;

    /// <summary>
    /// The posterior of the average of the rows' means. Rows count by any frequency or sampling weights of the model,
    /// and those that lack a value are left out. For a lift, compare two by <see cref="Marginal.Minus"/> or
    /// <see cref="Marginal.DividedBy"/>.
    /// </summary>
    /// <param name="newRows">
    /// Rows with the columns that the formula's right side, any exposure and any such weights read.
    /// </param>
    /// <exception cref="GlmException">A column is missing, there are no rows, or the family is multinomial.</exception>
    public Marginal PredictAverage(Dataset newRows) => PosteriorMeans.Average(State, newRows, null);

    /// <summary>The posterior of the average of the rows' probabilities of one category of a multinomial.</summary>
    /// <param name="newRows">Rows with the columns that the formula's right side reads.</param>
    /// <param name="category">The category, which may be the baseline.</param>
    public Marginal PredictAverage(Dataset newRows, string category) =>
        PosteriorMeans.Average(State, newRows, category ?? throw new ArgumentNullException(nameof(category)));

    /// <inheritdoc cref="GlmFit.CreateScorer"/>
    public PosteriorScorer<TRecord> CreateScorer<[DynamicallyAccessedMembers(RecordMembers.Needed)] TRecord>() =>
        new(State);
}
