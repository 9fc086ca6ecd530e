using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Fitting;

/// <summary>
/// What the data and a prior on the residual spread say of the dispersion at a mode. The coefficients are integrated
/// out, as under REML, since the joint mode falls to a dispersion of 0 wherever they can fit every row.
/// </summary>
/// <param name="Freedom">The observations less the effective number of coefficients.</param>
/// <param name="Dispersion">One that equals the mode's own just where the density of its log peaks.</param>
internal sealed record ResidualBalance(double Freedom, double Dispersion)
{
    public static ResidualBalance Of(Mode mode, Spread spread, Execution execution)
    {
        Solution solution = mode.Solution;
        double dispersion = solution.Posterior.Dispersion;
        double rank = solution.Information is { } information
            ? EffectiveRank(solution.Posterior, solution.Point, information, execution)
            : mode.DataRank;
        double freedom = Math.Max(mode.Likelihood.ObservationCount - Math.Min(rank, mode.DataRank), 0);
        double misfit = mode.Likelihood.Model.Dispersion.Kind == DispersionKind.Deviance
            ? solution.Deviance
            : solution.Pearson;

        // The slope in the log spread is misfit / φ − freedom + that of the prior, whose 1 is the Jacobian's.
        double fall = 1 - spread.OfLog(Math.Log(dispersion) / 2).Slope;
        return new(freedom, (misfit + dispersion) / (freedom + fall));
    }

    /// <summary>The trace of the rows' information over the whole: how many coefficients the data decide.</summary>
    public static double EffectiveRank(LogPosterior posterior, double[] point, IFactor information, Execution execution)
    {
        double[] covariance = information.Inverse();
        ICurvature ofRows =
            (posterior with { Prior = PriorTerms.None }).Objective(execution).At(point, Derivatives.Fisher).Curvature;
        double trace = 0;
        for (int i = 0; i < ofRows.Size; i++)
        {
            for (int j = 0; j < ofRows.Size; j++)
            {
                trace += covariance[(i * ofRows.Size) + j] * ofRows[i, j];
            }
        }

        return trace;
    }
}
