using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Reweighting;

/// <summary>Responses that are jointly normal about 0, as they are under normal priors with every spread known.</summary>
internal sealed class ExactNormal(double[] responses, Func<int, int, double> covariance)
{
    public double LogDensity(IEnumerable<int> of)
    {
        int[] rows = [.. of];
        var factor = Matrix<double>.Build.Dense(rows.Length, rows.Length, (i, j) => covariance(rows[i], rows[j])).Cholesky();
        var y = Vector<double>.Build.Dense(rows.Length, i => responses[rows[i]]);
        return -(factor.DeterminantLn + (y * factor.Solve(y)) + (rows.Length * Math.Log(Math.Tau))) / 2;
    }

    /// <summary>The log density of some rows given all the others.</summary>
    public double LeftOut(params int[] rows) =>
        LogDensity(Enumerable.Range(0, responses.Length)) - LogDensity(Enumerable.Range(0, responses.Length).Except(rows));
}
