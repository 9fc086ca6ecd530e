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

    /// <summary>M, which is lower triangular.</summary>
    public double[,] Root { get; } = new double[priors.Length, priors.Length];

    /// <summary>The parameters of a covariance, after its correlations are drawn a little towards 0.</summary>
    public double[] ParametersOf(Matrix<double> covariance)
    {
        const double Kept = 0.999;
        Matrix<double> root = covariance.MapIndexed((i, j, value) => i == j ? value : Kept * value).Cholesky().Factor;
        double OfDeviation(int i)
        {
            double ratio = root.Row(i).L2Norm() / priors[i].Scale;
            return priors[i].HasLightTail ? ratio + Math.Log(-Special.Expm1(-ratio)) : Math.Log(ratio);
        }

        IEnumerable<double> correlations =
            from i in Enumerable.Range(0, width) from j in Enumerable.Range(0, i) select root[i, j] / root[i, i];
        return [.. Enumerable.Range(0, width).Select(OfDeviation), .. correlations.Select(Math.Asinh)];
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

            (double log, double speed, _) = LogDeviation(i, parameters[i]);
            double length = FinishRow(i, Math.Exp(log));
            density += priors[i].OfLog(log).Value + Math.Log(speed) - ((width + 1) * Math.Log(length));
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

            (double log, double speed, double ofLogSpeed) = LogDeviation(i, parameters[i]);
            gradient[i] = ((ofLog + priors[i].OfLog(log).Slope) * speed) + ofLogSpeed;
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

    /// <summary>
    /// The log of a deviation, its slope, and the slope of the log of that. On the log scale a light tail is a cliff,
    /// off which trajectories diverge, so beyond such a prior's scale the deviation grows only linearly.
    /// </summary>
    private (double Log, double Speed, double OfLogSpeed) LogDeviation(int i, double parameter)
    {
        double logScale = Math.Log(priors[i].Scale);
        if (!priors[i].HasLightTail)
        {
            return (logScale + parameter, 1, 0);
        }

        double softplus = Math.Max(parameter, 0) + Special.Log1p(Math.Exp(-Math.Abs(parameter)));
        double rise = Special.Logistic(parameter), speed = rise / softplus;
        return (logScale + Math.Log(softplus), speed, 1 - rise - speed);
    }
}
