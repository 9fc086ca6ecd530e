using BayesGlm.Priors.Terms;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Hierarchical;

/// <summary>
/// A covariance MM′ from parameters that are free to be anything: one for each standard deviation, then one for each
/// correlation. Row i of M is (sinh, …, sinh, 1) scaled to the length of deviation i, so a lone correlation is a tanh.
/// </summary>
/// <param name="priors">The prior of each standard deviation. All correlation matrices are equally likely.</param>
internal sealed class CovarianceChart(Spread[] priors)
{
    private readonly int width = priors.Length;

    /// <summary>The log of each deviation at the mode.</summary>
    private readonly double[] centres = new double[priors.Length];

    /// <summary>M, which is lower triangular.</summary>
    public double[,] Root { get; } = new double[priors.Length, priors.Length];

    /// <summary>
    /// Measures the deviations from those of a covariance. Returns its parameters, after its correlations are drawn a
    /// little towards 0.
    /// </summary>
    public double[] CentreOn(Matrix<double> covariance)
    {
        const double Kept = 0.999;
        Matrix<double> root = covariance.MapIndexed((i, j, value) => i == j ? value : Kept * value).Cholesky().Factor;
        root.RowNorms(2).PointwiseLog().ToArray().CopyTo(centres, 0);
        IEnumerable<double> correlations =
            from i in Enumerable.Range(0, width) from j in Enumerable.Range(0, i) select root[i, j] / root[i, i];
        return [.. new double[width], .. correlations.Select(Math.Asinh)];
    }

    /// <summary>Sets M to a draw from the prior. Beside its 1, each row is a multivariate t.</summary>
    public void Draw(RandomStream random)
    {
        for (int i = 0; i < width; i++)
        {
            double scale = Math.Sqrt(2 * random.Gamma((width + 1 - i) / 2.0));
            for (int j = 0; j < i; j++)
            {
                Root[i, j] = random.Normal() / scale;
            }

            FinishRow(i, priors[i].Draw(random));
        }
    }

    /// <summary>Sets M, and returns the log density of the parameters.</summary>
    [MethodImpl(Lanes.Hot)]
    public double MoveTo(ReadOnlySpan<double> parameters)
    {
        double density = 0;
        for (int i = 0, next = width; i < width; i++)
        {
            for (int j = 0; j < i; j++, next++)
            {
                Root[i, j] = Math.Sinh(parameters[next]);
                density += Math.Log(Math.Cosh(parameters[next]));
            }

            var chart = SpreadChart.At(parameters[i]);
            double log = centres[i] + chart.Log, length = FinishRow(i, Math.Exp(log));
            density += priors[i].OfLog(log).Value + Math.Log(chart.Speed) - ((width + 1) * Math.Log(length));
        }

        return density;
    }

    /// <summary>Writes the gradient of that density, plus that of a function with these slopes in M.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Differentiate(ReadOnlySpan<double> parameters, double[,] ofRoot, Span<double> gradient)
    {
        for (int i = 0, next = width; i < width; i++)
        {
            double ofLog = 0;
            for (int j = 0; j <= i; j++)
            {
                ofLog += ofRoot[i, j] * Root[i, j];
            }

            var chart = SpreadChart.At(parameters[i]);
            double log = centres[i] + chart.Log;
            gradient[i] = chart.Slope(ofLog + priors[i].OfLog(log).Slope);
            double inverseSquare = Math.Pow(Root[i, i] / Math.Exp(log), 2);
            for (int j = 0; j < i; j++, next++)
            {
                double ofLength = (ofLog + width + 1) * Math.Sinh(parameters[next]) * inverseSquare;
                double ofSinh = (ofRoot[i, j] * Root[i, i]) - ofLength;
                gradient[next] = (ofSinh * Math.Cosh(parameters[next])) + Math.Tanh(parameters[next]);
            }
        }
    }

    /// <summary>Ends a row with a 1, scales it to a deviation, and returns the length that it had.</summary>
    private double FinishRow(int i, double deviation)
    {
        double squares = Root[i, i] = 1;
        for (int j = 0; j < i; j++)
        {
            squares += Root[i, j] * Root[i, j];
        }

        double length = Math.Sqrt(squares);
        for (int j = 0; j <= i; j++)
        {
            Root[i, j] *= deviation / length;
        }

        return length;
    }
}
