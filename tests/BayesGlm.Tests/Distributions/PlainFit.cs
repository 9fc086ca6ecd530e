using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Distributions;

/// <summary>A fit of <see cref="PartData.ModelOf"/> with its usual formulas, beside plain code for all that follows from its coefficients.</summary>
internal sealed class PlainFit(string kind, Dataset? rows = null)
{
    public Dataset Data { get; } = rows ?? PartData.Simulated(kind, 150);

    public Glm Model => PartData.ModelOf(kind, Data);

    public GlmFit Fit => field ??= Model.Fit();

    public bool IsOrdinal => kind is "logit" or "probit" or "cloglog";

    /// <summary>The names of what can be predicted, null being the mean.</summary>
    public string?[] Names => kind switch
    {
        _ when IsOrdinal => ["1", "2", "3", "4"],
        "beta" => [null, "precision"],
        "zip" or "hurdle" => [null, "count", "zero"],
        "zinb" or "hurdle nb" => [null, "count", "zero", "size"],
        _ => [null, kind],
    };

    private DatasetRow[] Records => field ??= [.. Data.Rows];

    /// <summary>The mean's predictor and then the others, with x or z moved or the level of f replaced.</summary>
    public double[] Predictors(double[] beta, int row, double dx = 0, double dz = 0, string? level = null)
    {
        DatasetRow own = Records[row];
        level ??= own.Text("f");
        int x = IsOrdinal ? 3 : 1;
        double eta = (beta[x] * (own.Number("x") + dx)) + (level == "b" ? beta[x + 1] : level == "c" ? beta[x + 2] : 0);
        return IsOrdinal ? [eta, .. beta[..3]] : [beta[0] + eta, beta[4] + (beta[5] * (own.Number("z") + dz)), .. beta[6..]];
    }

    public double Quantity(string? name, double[] at)
    {
        double mean = Math.Exp(at[0]), zero = SpecialFunctions.Logistic(at[1]);
        double count = kind.StartsWith("hurdle", StringComparison.Ordinal)
            ? mean / (1 - (at.Length == 3 ? Math.Pow(1 + (mean / Math.Exp(at[2])), -Math.Exp(at[2])) : Math.Exp(-mean)))
            : mean;
        return (name, kind) switch
        {
            _ when IsOrdinal => Math.Exp(PlainLikelihood.Of(kind, name![0] - '0', at)),
            ("count", _) => count,
            ("zero", _) => zero,
            (not null, _) => Math.Exp(at[^1]),
            (_, "beta") => SpecialFunctions.Logistic(at[0]),
            (_, "sigma") => at[0],
            (_, "shape" or "size") => mean,
            _ => (1 - zero) * count,
        };
    }

    /// <summary>The probability of at most a value, by a sum or by the distribution's own function.</summary>
    public double AtMost(double y, double[] at)
    {
        double second = Math.Exp(at[1]), mean = IsOrdinal ? 0 : Quantity(null, at);
        return kind switch
        {
            "beta" => MathNet.Numerics.Distributions.Beta.CDF(mean * second, (1 - mean) * second, y),
            "sigma" => MathNet.Numerics.Distributions.Normal.CDF(mean, second, y),
            "shape" => MathNet.Numerics.Distributions.Gamma.CDF(second, second / mean, y),
            _ => Enumerable.Range(0, (int)y + 1).Skip(IsOrdinal ? 1 : 0).Sum(k => Math.Exp(PlainLikelihood.Of(kind, k, at))),
        };
    }

    public double Variance(double[] at)
    {
        double second = Math.Exp(at[1]), mean = Quantity(null, at);
        return kind switch
        {
            "beta" => mean * (1 - mean) / (1 + second),
            "sigma" => second * second,
            "shape" => mean * mean / second,
            _ => Enumerable.Range(0, 1500).Sum(k => (k - mean) * (k - mean) * Math.Exp(PlainLikelihood.Of(kind, k, at))),
        };
    }

    public double LogDensity(double[] beta, int row) => PlainLikelihood.Of(kind, Records[row].Number("y"), Predictors(beta, row));

    public Vector<double> Gradient(Func<double[], double> function, double[]? at = null)
    {
        const double Step = 1e-4;
        at ??= Fit.Estimates();
        double Moved(int j, double by) => function([.. at.Select((value, k) => k == j ? value + by : value)]);
        return Vector<double>.Build.Dense(at.Length, j => (Moved(j, Step) - Moved(j, -Step)) / (2 * Step));
    }

    public Matrix<double> Information(Func<double[], double> logDensity, double[]? at = null) =>
        -Matrix<double>.Build.DenseOfRowVectors(Enumerable.Range(0, Fit.Rank).Select(j => Gradient(near => Gradient(logDensity, near)[j], at)));

    /// <summary>The value of a function of the coefficients, and its error by the delta method.</summary>
    public double[] WithError(Func<double[], double> function)
    {
        Vector<double> gradient = Gradient(function);
        return [function(Fit.Estimates()), Math.Sqrt(gradient * (Fit.Covariance * gradient))];
    }
}
