using BayesGlm.Fitting;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Priors;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Estimators.Sampling;

/// <summary>
/// The dispersion φ of a normal, gamma or inverse Gaussian family as one more parameter, log φ, with no prior of its
/// own. Pseudo-data that count in units of data weight are divided by φ as the data are, and are measured from their
/// value at the mode, so that the data's own residuals and degrees of freedom decide φ.
/// </summary>
internal sealed class FreeDispersion
{
    private readonly LogPosterior scaled;
    private readonly SamplingTarget target;
    private readonly Execution execution;

    /// <summary>Where there is such an error, how many observations have each precision weight.</summary>
    private readonly KeyValuePair<double, double>[] precisions;

    /// <summary>The value of the sum over rows at which the deviance would be 0.</summary>
    private readonly double saturated;

    /// <summary>
    /// The power of φ in the density: the data's, and that of the coefficients which only counted pseudo-data identify.
    /// </summary>
    private readonly double power;

    /// <param name="posterior">A log posterior whose sum over rows is to be divided by φ.</param>
    /// <param name="target">Its mode.</param>
    /// <param name="execution">Threads and cancellation.</param>
    public FreeDispersion(LogPosterior posterior, SamplingTarget target, Execution execution)
    {
        (this.target, this.execution) = (target, execution);
        scaled = posterior with { Prior = PriorTerms.None };
        Parameters = posterior.Parameters.WithScalar("(Dispersion)", ParameterScale.Log);
        Mode mode = target.Mode;
        precisions = mode.Family.Definition.HasStirlingError ? Precisions(mode.Likelihood) : [];

        Evaluation at = scaled.Objective(execution).At(target.Centre, wantsMisfit: true);
        saturated = at.Value + (at.Deviance / 2);
        PseudoData? pseudoData = mode.Prior?.PseudoData;
        if (pseudoData is { Counted: not null, Density: not null })
        {
            // The mode is then not the top of the sum, and a value above the top would drive φ to 0.
            saturated += Math.Max(0, Solver.Solve(scaled, execution).Value - at.Value);
        }

        int ofPseudoData = pseudoData is { Counted: not null, Density: null }
            ? target.Moving.Length - mode.DataRank
            : 0;
        power = -(mode.Likelihood.ObservationCount + ofPseudoData) / 2;
        Ceiling = (target.Dispersion + (pseudoData?.WeightLimit?.Dispersion ?? double.PositiveInfinity)) / 2;
    }

    public Parameters Parameters { get; }

    /// <summary>
    /// Where a prior takes weight away, the posterior is improper once none is left. It is cut off halfway there.
    /// </summary>
    public double Ceiling { get; }

    /// <summary>
    /// Whether the prior has information that does not fade as φ grows, so that the mode of the coefficients moves with
    /// φ.
    /// </summary>
    public bool ShiftsMode => target.Mode.Prior is { IsDensity: true, Terms.HasCurvature: true };

    /// <summary>What a summary adds about the ceiling.</summary>
    public string Limit =>
        double.IsFinite(Ceiling) ? $" up to {TextTable.Number(Ceiling, 4)}, which keeps the posterior proper" : "";

    /// <summary>
    /// The log-likelihood of the coefficients and log φ, from the sum over rows at unit dispersion. It gives no
    /// curvature.
    /// </summary>
    public IObjective Over(IObjective rowSum) => new Scaled(this, rowSum);

    /// <summary>
    /// How fast the log of the coefficients' spread about a centre rises with log φ. One that the data fix spreads as
    /// √φ, and one that a prior density fixes does not.
    /// </summary>
    public double StretchAt(SamplingTarget centre)
    {
        if (!ShiftsMode)
        {
            return 0.5;
        }

        double trace = ResidualBalance.EffectiveRank(scaled, centre.Centre, centre.Information, execution);
        return Math.Min(trace, target.Mode.DataRank) / target.Moving.Length / 2;
    }

    private static KeyValuePair<double, double>[] Precisions(Likelihood likelihood) => likelihood.Frequencies is null
        ? [.. likelihood.Data.Responses.Weights.AggregateBy(weight => weight, 0.0, (count, _) => count + 1)]
        : [new(1, likelihood.ObservationCount)];

    private sealed class Scaled(FreeDispersion dispersion, IObjective rowSum) : IObjective
    {
        private readonly int place = dispersion.Parameters.Blocks[^1].Start;

        public int Size => dispersion.Parameters.Size;

        [MethodImpl(Lanes.Hot)]
        public void Evaluate(Evaluation at)
        {
            double logDispersion = at.Point[place], precision = Math.Exp(-logDispersion);
            rowSum.Evaluate(at);
            Vectors.Scale(at.Gradient.AsSpan(0, place), precision);
            double misfit = precision * (dispersion.saturated - at.Value);
            at.Value = precision * dispersion.Ceiling < 1
                ? double.NegativeInfinity
                : (dispersion.power * logDispersion) - misfit;
            at.Gradient[place] = dispersion.power + misfit;

            // So far the density has been taken in its saddlepoint form.
            foreach ((double weight, double count) in dispersion.precisions)
            {
                (double error, double slope) = Stirling.Error(weight * precision);
                at.Value -= count * error;
                at.Gradient[place] += count * slope;
            }
        }
    }
}
