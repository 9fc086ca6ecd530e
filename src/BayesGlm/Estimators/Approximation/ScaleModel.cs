using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Approximation;

/// <summary>
/// The model b | β ~ N(β, V), β ~ N(μ, ΛΓΓ′Λ). Both of the paper's priors have this form: with one scale Γ = I and
/// every λ² is c(1 − τ)/τ; otherwise λ = (1 − ξ)/ξ. The odds (1 − τ)/τ or (1 − ξ)/ξ are handled through their
/// logarithms.
/// </summary>
internal sealed class ScaleModel
{
    public ScaleModel(NormalApproximation likelihood, ScalePrior prior)
    {
        (Likelihood, Prior) = (likelihood, prior);
        PriorMeans = prior.MeansOf(Count);
        Departures = Vector<double>.Build.DenseOfEnumerable(likelihood.Estimates) - PriorMeans;
        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(Count);
        Information = likelihood.Covariance.Cholesky().Solve(identity);
        UnitVariance = Count / Information.Trace();
        Factor = prior.Factor ?? identity;
    }

    public NormalApproximation Likelihood { get; }

    public ScalePrior Prior { get; }

    public int Count => Likelihood.Estimates.Count;

    /// <summary>μ.</summary>
    public Vector<double> PriorMeans { get; }

    /// <summary>b − μ.</summary>
    public Vector<double> Departures { get; }

    /// <summary>V⁻¹.</summary>
    public Matrix<double> Information { get; }

    /// <summary>Leighty and Johnson's c.</summary>
    public double UnitVariance { get; }

    /// <summary>Γ.</summary>
    public Matrix<double> Factor { get; }

    public static double LogOdds(double shrinkage) => Special.Log1p(-shrinkage) - Math.Log(shrinkage);

    public static double ShrinkageAt(double logOdds) => Special.Logistic(-logOdds);

    /// <summary>The λ of one coefficient.</summary>
    public double Scale(double[] logOdds, int coefficient) =>
        Prior.HasOneScale ? Math.Sqrt(UnitVariance * Math.Exp(logOdds[0])) : Math.Exp(logOdds[coefficient]);

    /// <summary>The log odds at which the prior is about as wide as the estimates are spread.</summary>
    public IEnumerable<double> PlausibleLogOdds()
    {
        Vector<double> squares = Departures.PointwisePower(2) + Likelihood.Covariance.Diagonal();
        return Prior.HasOneScale
            ? [Math.Log(squares.Average() / UnitVariance)]
            : squares.Select(square => Math.Log(square) / 2);
    }

    /// <summary>
    /// The normal posterior, in a form that inverts only V + Σ₀ and so holds its accuracy when the prior is very vague
    /// or very sure.
    /// </summary>
    public NormalApproximationFit PosteriorGiven(double[] shrinkages)
    {
        double[] logOdds = Array.ConvertAll(shrinkages, LogOdds);
        Matrix<double> root = Factor.MapIndexed((i, _, gamma) => Scale(logOdds, i) * gamma);
        Matrix<double> priorCovariance = root.TransposeAndMultiply(root);
        var total = (Likelihood.Covariance + priorCovariance).Cholesky();
        Vector<double> solved = total.Solve(Departures);
        Vector<double> means = PriorMeans + (priorCovariance * solved);
        Matrix<double> covariance = priorCovariance * total.Solve(Likelihood.Covariance);
        double mahalanobis = Departures * solved;
        double logMarginalLikelihood = -((Count * Math.Log(Constants.Pi2)) + total.DeterminantLn + mahalanobis) / 2;
        ExactMarginal Normal(string name, int j) => ExactMarginal.OfNormals(name, [1], [means[j]], [covariance[j, j]]);

        ExactMarginal[] coefficients = [.. Likelihood.Estimates.Names.Select(Normal)];
        return new(Prior, coefficients, covariance, logMarginalLikelihood, tau: null, ScaleWarnings.Of(this));
    }
}
