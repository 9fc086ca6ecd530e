namespace BayesGlm.Fitting.Groups;

/// <summary>The maximum of a model with group effects, with all that went into it.</summary>
/// <param name="Likelihood">The model and its rows.</param>
/// <param name="Plain">Its mode without the effects.</param>
/// <param name="Unweighted">The function that was maximised, before frequency and sampling weights.</param>
/// <param name="Summit">The maximum.</param>
internal sealed record GroupedMode(Likelihood Likelihood, Mode Plain, GroupedPosterior Unweighted, Summit Summit)
{
    public required bool IsMaximum { get; init; }

    /// <summary>What integrating adds to the log-likelihood of the rows at the effects' mode.</summary>
    public required double Adjustment { get; init; }

    public required GroupEstimates Groups { get; init; }

    /// <summary>The covariance of the working coefficients, in full and by rows.</summary>
    public required double[] Covariance { get; init; }

    /// <inheritdoc cref="SummitDescription.Information"/>
    public required ICurvature Information { get; init; }

    /// <inheritdoc cref="Estimates.CovarianceSlopes"/>
    public double[][]? CovarianceSlopes { get; init; }

    /// <summary>The directions in which the likelihood is level.</summary>
    public double[][] LevelDirections { get; init; } = [];

    /// <summary>The most by which the effects multiply a coefficient's variance, and so its rounding error.</summary>
    public double Inflation { get; init; }

    /// <inheritdoc cref="Laplace.Widening"/>
    public double Widening { get; init; }

    /// <summary>The next highest maximum that the prior or the parts make; null if none was found.</summary>
    public Summit? Rival { get; init; }

    /// <summary>The working coefficients.</summary>
    public double[] Coefficients => Summit.Effects.Point[..Unweighted.Coefficients];

    /// <summary>The plain mode moved to these coefficients, with any limit that a family with parts has here.</summary>
    public Mode Settled => Plain with
    {
        Solution = !Unweighted.HasParts ? Plain.Solution with { Point = Coefficients } : Plain.Solution with
        {
            Posterior = Plain.Solution.Posterior with { Held = Summit.Limit?.Held ?? Unweighted.Population.Held },
            Point = Coefficients,
            Status = Summit.Limit is { Meanings: null } ? FitStatus.Separated : FitStatus.Converged,
            Separation = Summit.Limit,
            Rivals = [],
            IsOvertopped = Summit.Overtopper?.Value > Summit.Value + 1e-6 + (1e-12 * Math.Abs(Summit.Value)),
        },
    };

    /// <summary>The family, with its size.</summary>
    public Family Family => Unweighted.EstimatesSize
        ? Plain.Family.WithEstimatedSize(Summit.Held[Unweighted.Coefficients] ? double.PositiveInfinity : Scalar)
        : Plain.Family;

    public double Dispersion => Likelihood.Model.Dispersion.IsEstimated ? Scalar : Likelihood.Model.Dispersion.Value;

    private double Scalar => Math.Exp(Summit.Point[Unweighted.Coefficients]);
}
