using MathNet.Numerics;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Approximation;

/// <summary>
/// The posterior when the one scale is random: a mixture of normals over τ. Along the eigenvectors of V the
/// coefficients are independent given τ. The integral is taken over the log odds of τ, since an even grid in τ would
/// miss mass that is often near 0.001.
/// </summary>
internal sealed class ScaleMixture
{
    /// <summary>Past the log odds the data support, the density falls at least as fast as exp(−distance).</summary>
    private const double Margin = 36;

    private static readonly GaussLegendreRule Rule = new(0, 1, 10);

    private readonly ScaleModel model;
    private readonly Matrix<double> axes;
    private readonly Vector<double> variances, departures;
    private readonly double highestLogOdds;

    public ScaleMixture(ScaleModel model)
    {
        this.model = model;

        // The root's singular values give the small eigenvalues of V far more accurately than V itself does.
        var decomposition = model.Likelihood.Root.Svd();
        (axes, variances) = (decomposition.U, decomposition.S.PointwisePower(2));
        departures = axes.TransposeThisAndMultiply(model.Departures);
        highestLogOdds = Math.Log((departures * departures + variances.Maximum()) / model.UnitVariance) + Margin;
        if (!double.IsFinite(Math.Exp(highestLogOdds)))
        {
            throw GlmException.Of(
                $"The estimates lie too many standard errors from the prior mean to integrate over tau.",
                $"Check their units.");
        }
    }

    public NormalApproximationFit Posterior()
    {
        (double LogOdds, double LogMass)[] nodes = [.. NodesAbove(-Margin)];
        double peak = nodes.Max(node => node.LogMass);
        double logTotal = peak + Math.Log(nodes.Sum(node => Math.Exp(node.LogMass - peak)));
        nodes = Array.FindAll(nodes, node => node.LogMass > peak - 2 * Margin);
        Vector<double> weights = Vector<double>.Build.Dense(nodes.Length, k => Math.Exp(nodes[k].LogMass - logTotal));

        // One row a node, one column an axis: the share of the departure that the posterior keeps.
        Matrix<double> kept = Matrix<double>.Build.Dense(
            nodes.Length, model.Count, (k, j) => 1 / (1 + (variances[j] / PriorVariance(nodes[k].LogOdds))));
        Matrix<double> shifts = kept.MapIndexed((_, j, share) => share * departures[j]).TransposeAndMultiply(axes);
        Matrix<double> axisVariances = kept.MapIndexed((_, j, share) => share * variances[j]);
        Matrix<double> nodeVariances = axisVariances.TransposeAndMultiply(axes.PointwisePower(2));

        // The law of total covariance: that between the nodes' means, plus the mean of that within a node.
        Vector<double> meanShift = weights * shifts;
        Matrix<double> spread =
            shifts.MapIndexed((k, j, shift) => Math.Sqrt(weights[k]) * (shift - meanShift[j]), Zeros.Include);
        Matrix<double> between = spread.TransposeThisAndMultiply(spread);
        Matrix<double> withinOnAxes = Matrix<double>.Build.DiagonalOfDiagonalVector(weights * axisVariances);
        Matrix<double> within = (axes * withinOnAxes).TransposeAndMultiply(axes);

        double[] shares = [.. weights];
        ExactMarginal MarginalOf(string name, int j) => ExactMarginal.OfNormals(
            name, shares, [.. shifts.Column(j) + model.PriorMeans[j]], [.. nodeVariances.Column(j)]);

        ExactMarginal[] coefficients = [.. model.Likelihood.Estimates.Names.Select(MarginalOf)];
        ExactMarginal tau = Tau(shares, [.. nodes.Select(node => ScaleModel.ShrinkageAt(node.LogOdds))], logTotal);
        return new(model.Prior, coefficients, between + within, logTotal, tau, ScaleWarnings.Of(model));
    }

    /// <summary>The posterior density of the log odds, but for a constant.</summary>
    public double LogDensity(double logOdds) =>
        ScalePrior.LogHyperprior(logOdds) + LogLikelihood(PriorVariance(logOdds));

    private ExactMarginal Tau(double[] weights, double[] values, double logTotal)
    {
        double mean = weights.Zip(values, (weight, tau) => weight * tau).Sum();
        double variance = weights.Zip(values, (weight, tau) => weight * (tau - mean) * (tau - mean)).Sum();
        return new("tau", mean, variance, new(0, 1), tau =>
            NodesAbove(Math.Max(ScaleModel.LogOdds(tau), -Margin)).Sum(node => Math.Exp(node.LogMass - logTotal)));
    }

    private double PriorVariance(double logOdds) => model.UnitVariance * Math.Exp(logOdds);

    /// <summary>Gauss-Legendre panels no wider than the narrowest peak that so many coefficients can give.</summary>
    private IEnumerable<(double LogOdds, double LogMass)> NodesAbove(double lowest)
    {
        double width = Math.Min(1, Math.Sqrt(2.0 / model.Count));
        for (double start = lowest; start < highestLogOdds; start += width)
        {
            for (int k = 0; k < Rule.Order; k++)
            {
                double logOdds = start + width * Rule.GetAbscissa(k);
                yield return (logOdds, Math.Log(width * Rule.GetWeight(k)) + LogDensity(logOdds));
            }
        }
    }

    private double LogLikelihood(double priorVariance)
    {
        double sum = 0;
        for (int j = 0; j < model.Count; j++)
        {
            double variance = variances[j] + priorVariance;
            sum += Math.Log(Constants.Pi2 * variance) + departures[j] * departures[j] / variance;
        }

        return -sum / 2;
    }
}
