using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm;

/// <summary>The exact posterior of a <see cref="NormalApproximation"/> under a <see cref="ScalePrior"/>.</summary>
public sealed class NormalApproximationFit
{
    private readonly Matrix<double> covariance;

    internal NormalApproximationFit(
        ScalePrior prior,
        ExactMarginal[] coefficients,
        Matrix<double> covariance,
        double logMarginalLikelihood,
        ExactMarginal? tau,
        string[] warnings)
    {
        Prior = prior;
        Coefficients = new([.. coefficients.Select(coefficient => coefficient.Name)], coefficients);
        this.covariance = covariance;
        LogMarginalLikelihood = logMarginalLikelihood;
        Tau = tau;
        Warnings = Array.AsReadOnly(warnings);
    }

    /// <summary>The prior that was used.</summary>
    public ScalePrior Prior { get; }

    /// <summary>The posterior of each coefficient, by name or position.</summary>
    public NamedList<ExactMarginal> Coefficients { get; }

    /// <summary>The posterior covariance of the coefficients, as a new matrix.</summary>
    public Matrix<double> Covariance => (covariance + covariance.Transpose()) / 2;

    /// <summary>
    /// The log density of the estimates under the prior. The difference between two priors is their log Bayes factor.
    /// </summary>
    public double LogMarginalLikelihood { get; }

    /// <summary>The posterior of τ, or null if the shrinkage was given.</summary>
    public ExactMarginal? Tau { get; }

    /// <summary>Ways in which this result may mislead, in plain words. The summary prints them too.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The summary table.</summary>
    public override string ToString()
    {
        var table = new TextTable("", "Mean", "SD", "2.5%", "Median", "97.5%");
        foreach (ExactMarginal marginal in Tau is null ? Coefficients : Coefficients.Append(Tau))
        {
            double[] quantiles = [marginal.Quantile(0.025), marginal.Quantile(0.5), marginal.Quantile(0.975)];
            double[] values = [marginal.Mean, marginal.StandardDeviation, .. quantiles];
            table.Add([marginal.Name, .. values.Select(value => TextTable.Number(value, 4))]);
        }

        string[] lines =
        [
            "Exact posterior on the normal approximation",
            $"Prior: {Prior}",
            $"Log marginal likelihood: {TextTable.Number(LogMarginalLikelihood, 6)}",
            "",
            table.ToString(),
            .. TextTable.Warnings(Warnings),
        ];
        return string.Join(Environment.NewLine, lines);
    }
}
