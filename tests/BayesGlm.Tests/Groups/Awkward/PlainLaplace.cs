using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Groups.Awkward;

/// <summary>All the parameters of an awkward model.</summary>
/// <param name="Coefficients">The intercept and the slope.</param>
/// <param name="Scalar">The dispersion or the size, if the family has one.</param>
/// <param name="Covariances">That of each term, by rows.</param>
internal sealed record Candidate(double[] Coefficients, double Scalar, double[][] Covariances)
{
    public static Candidate Of(AwkwardGroups model, GlmFit fit) => new(
        [.. fit.Coefficients.Select(coefficient => coefficient.Estimate)],
        fit.Family.Size ?? fit.Dispersion,
        [.. model.Terms.Select(term => Covariance(fit.Groups[term.Factor], [.. term.Columns.Select(name => name == "1" ? "(Intercept)" : name)]))]);

    private static double[] Covariance(GroupEffects group, string[] names) =>
    [
        .. from first in names
           from second in names
           let product = @group.StandardDeviations[first] * @group.StandardDeviations[second]
           select product == 0 ? 0 : product * @group.Correlation(first, second),
    ];
}

/// <summary>Laplace's approximation with dense matrices, as a textbook gives it, and sharing no code with the library.</summary>
internal static class PlainLaplace
{
    /// <summary>The log-likelihood, or the restricted one; NaN if the effects' mode is not found.</summary>
    public static double LogLikelihood(AwkwardGroups model, Candidate at)
    {
        var x = Matrix<double>.Build.Dense(model.Rows, 2, (row, j) => j == 0 ? 1 : model.Columns["x"][row]);
        Matrix<double> z = model.Terms.Zip(at.Covariances, (term, covariance) => Loaded(model, term, covariance)).Aggregate((a, b) => a.Append(b));
        int effects = z.ColumnCount, flat = model.Kind == "reml" ? 2 : 0;
        z = flat > 0 ? z.Append(x) : z;
        var precision = Matrix<double>.Build.DenseDiagonal(z.ColumnCount, z.ColumnCount, j => j < effects ? 1 : 0);
        Vector<double> offset = x * Vector<double>.Build.Dense(at.Coefficients), u = Vector<double>.Build.Dense(z.ColumnCount);
        (double Value, double Score, double Curvature)[] Rows(Vector<double> point) =>
            [.. (offset + (z * point)).Select((eta, row) => Row(model, row, eta, at.Scalar))];
        double Joint(Vector<double> point) => Rows(point).Sum(row => row.Value) - (point * precision * point / 2);

        for (int iteration = 0; iteration < 200; iteration++)
        {
            var rows = Rows(u);
            Matrix<double> curvature = z.TransposeThisAndMultiply(z.MapIndexed((row, _, value) => value * rows[row].Curvature)) + precision;
            Vector<double> gradient = z.TransposeThisAndMultiply(Vector<double>.Build.Dense(rows.Length, row => rows[row].Score)) - (precision * u);
            var factor = curvature.LU();
            Vector<double> step = factor.Solve(gradient);
            if (!(step * gradient > 1e-15 + (iteration * iteration * 1e-15)))
            {
                return Joint(u) - (factor.U.Diagonal().Sum(pivot => Math.Log(Math.Abs(pivot))) / 2) + (flat * Constants.LogSqrt2Pi);
            }

            double least = Joint(u) - 1e-7;
            for (int halving = 0; halving < 60 && !(Joint(u + step) >= least); halving++)
            {
                step /= 2;
            }

            u += step;
        }

        return double.NaN;
    }

    /// <summary>The columns of ZΛ for one term.</summary>
    private static Matrix<double> Loaded(AwkwardGroups model, Term term, double[] covariance)
    {
        int width = term.Columns.Length;
        var parts = Matrix<double>.Build.Dense(width, width, covariance).Evd(Symmetricity.Symmetric);
        Matrix<double> root = parts.EigenVectors * parts.D.Map(value => Math.Sqrt(Math.Max(value, 0)));
        Matrix<double> loaded = Matrix<double>.Build.Dense(model.Rows, width, (row, j) => model.Value(term.Columns[j], row)) * root;
        double[] groups = model.Columns[term.Factor], levels = [.. groups.Distinct()];
        return Matrix<double>.Build.Dense(model.Rows, levels.Length * width, (row, j) => groups[row] == levels[j / width] ? loaded[row, j % width] : 0);
    }

    private static (double Value, double Score, double Curvature) Row(AwkwardGroups model, int row, double eta, double scalar)
    {
        double y = model.Columns["y"][row], trials = model.Columns["trials"][row], mean = Math.Exp(eta);
        if (model.IsBinomial)
        {
            (var yes, var no) = (Outcome(model.Kind, eta, isSuccess: true), Outcome(model.Kind, eta, isSuccess: false));
            double Both(double ofSuccess, double ofFailure) => (y > 0 ? y * ofSuccess : 0) + (y < trials ? (trials - y) * ofFailure : 0);
            double ways = SpecialFunctions.BinomialLn((int)trials, (int)y);
            return (ways + Both(yes.Value, no.Value), Both(yes.Score, no.Score), Both(yes.Curvature, no.Curvature));
        }

        double poisson = (y * eta) - SpecialFunctions.FactorialLn((int)Math.Clamp(y, 0, int.MaxValue - 1));
        switch (model.Kind)
        {
            case "negbin" when scalar < 1e14:
                double rise = Enumerable.Range(0, (int)y).Sum(count => Log1p(count / scalar)), share = 1 / (1 + (mean / scalar));
                return (poisson + rise - ((y + scalar) * Log1p(mean / scalar)), (y - mean) * share, mean * (1 + (y / scalar)) * share * share);
            case "poisson" or "negbin":
                return (poisson - mean, y - mean, mean);
            case "gamma":
                double shape = 1 / scalar, ratio = y / mean;
                return ((shape * (Math.Log(shape * ratio) - ratio)) - Math.Log(y) - SpecialFunctions.GammaLn(shape), shape * (ratio - 1), shape * ratio);
            default:
                return (Normal.PDFLn(eta, Math.Sqrt(scalar), y), (y - eta) / scalar, 1 / scalar);
        }
    }

    private static (double Value, double Score, double Curvature) Outcome(string link, double eta, bool isSuccess)
    {
        double side = isSuccess ? 1 : -1, t = side * eta, rate = Math.Exp(eta);
        switch (link)
        {
            case "logit":
                double other = 1 / (1 + Math.Exp(t));
                return (Math.Min(t, 0) - Log1p(Math.Exp(-Math.Abs(t))), side * other, other / (1 + Math.Exp(-t)));
            case "probit":
                double log = t > -35 ? Math.Log(SpecialFunctions.Erfc(-t / Constants.Sqrt2) / 2) : Normal.PDFLn(0, 1, t) - Math.Log(-t - (1 / t));
                double mills = Math.Exp(Normal.PDFLn(0, 1, t) - log);
                return (log, side * mills, mills * (mills + t));
            case "cloglog" when isSuccess:
                double probability = -SpecialFunctions.Expm1(-rate), score = Math.Exp(eta - rate) / probability;
                return rate > 700 ? (0, 0, 0) : (Math.Log(probability), score, score * (score + rate - 1));
            default:
                return (-rate, -rate, rate);
        }
    }

    private static double Log1p(double x) => Math.Abs(x) < 1e-4 ? x * (1 - (x * (0.5 - (x / 3)))) : Math.Log(1 + x);
}
