namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>One value of λ in the quadrature over it, with the regression given that value.</summary>
/// <param name="Weight">Its posterior probability.</param>
/// <param name="Precision">λ.</param>
/// <param name="Point">The working coefficients, and then γ if it is estimated.</param>
/// <param name="Covariance">Their covariance, by rows.</param>
internal sealed record PrecisionNode(double Weight, double Precision, double[] Point, double[] Covariance)
{
    /// <summary>The fit with λ fixed at this value.</summary>
    public EmpiricalBayesState Within(EmpiricalBayesState fit)
    {
        int columns = fit.Estimates.Point.Length;
        bool hasGamma = Point.Length > columns;
        double[] none = new double[columns + 2];
        return fit with
        {
            Model = hasGamma
                ? fit.Model with { Family = fit.Model.Family.WithLink(Link.Whittemore(Point[^1])) }
                : fit.Model,
            Estimates = fit.Estimates with { Point = Point[..columns], Covariance = SecondMoments(Point[..columns]) },
            PriorPrecision = Precision,
            PrecisionCovariances = none,
            GammaCovariances = hasGamma ? [.. Covariance[^Point.Length..^1], 0, Covariance[^1]] : none,
            Nodes = [],
        };
    }

    /// <summary>The expected products of the coefficients' differences from a centre, by rows.</summary>
    public double[] SecondMoments(double[] centre)
    {
        double[] moments = new double[centre.Length * centre.Length];
        for (int j = 0; j < centre.Length; j++)
        {
            for (int k = 0; k < centre.Length; k++)
            {
                moments[(j * centre.Length) + k] = SecondMoment(centre, j, k);
            }
        }

        return moments;
    }

    public double SecondMoment(double[] centre, int j, int k) =>
        Covariance[(j * Point.Length) + k] + ((Point[j] - centre[j]) * (Point[k] - centre[k]));
}
