using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Fitting.Awkward;

/// <summary>A model on a well-conditioned design, with weights of mean 1, and plain code to judge what the library says of it.</summary>
internal sealed record PlainModel(string Family, PlainLink Link, Matrix<double> Design, double[] Response, double[] Weights, double Size = double.PositiveInfinity)
{
    /// <summary>Whether only separation can keep the likelihood from having a maximum inside the mean's range.</summary>
    public bool HasNoEdge => Family switch
    {
        "gamma" => true,
        "normal" => false,
        "binomial" => Link.TowardsOne != 0,
        _ => Link.TowardsZero < 0,
    };

    private IEnumerable<int> Rows => Enumerable.Range(0, Response.Length);

    /// <summary>Whether some direction takes rows to the end of the range at which they lie, and moves no others.</summary>
    public bool IsSeparated() => Family != "normal" && Rows.Any(i => Outwards(i) != 0) && Simplex.HasRisingDirection(
        [.. Rows.SelectMany(i => (Outwards(i) == 0 ? [1, -1] : new[] { Outwards(i) }).Select(sign => (sign * Design.Row(i)).ToArray()))]);

    /// <summary>The length of the score in standard errors, less what given errors in η can account for.</summary>
    public double ScoreLength(Vector<double> eta, Vector<double> errors)
    {
        var (scaled, residuals) = Linearised(eta);
        double typical = Family is "normal" ? Response.Max(Math.Abs) : 1;
        double spread = Family is "normal" or "gamma" ? (residuals.L2Norm() / Math.Sqrt(eta.Count)) + (1e-4 * typical) : 1;
        double excused = (Linearised(eta + errors).Residuals - residuals).PointwiseMultiply(Leverages(scaled).PointwiseSqrt()).L1Norm();
        return ((scaled * LeastSquares(scaled, residuals)).L2Norm() - excused) / spread;
    }

    /// <summary>The slope of a negative binomial likelihood in the log of the size; at an infinite size, any rise in its reciprocal.</summary>
    public double SizeScore(Vector<double> eta)
    {
        double Term(double y, double mu) => double.IsInfinity(Size)
            ? ((y - mu) * (y - mu)) - y
            : Size * (Enumerable.Range(0, (int)y).Sum(j => 1 / (Size + j)) - SpecialFunctions.Log1p(mu / Size) + ((mu - y) / (Size + mu)));
        double score = Rows.Sum(i => Weights[i] * Term(Response[i], Link.At(eta[i]).Mean));
        return double.IsInfinity(Size) ? Math.Max(score, 0) : score;
    }

    /// <summary>The quasi-likelihood, which is NaN if a mean is out of range.</summary>
    public double Value(Vector<double> eta) => Rows.Sum(i =>
    {
        var (mu, rest, _) = Link.At(eta[i]);
        double y = Response[i];
        return Weights[i] * Family switch
        {
            "normal" => -(y - mu) * (y - mu) / 2,
            "gamma" => (-y / mu) - Math.Log(mu),
            "binomial" => TimesLog(y, mu) + TimesLog(1 - y, rest),
            _ => TimesLog(y, mu) - (double.IsInfinity(Size) ? mu : (y + Size) * SpecialFunctions.Log1p(mu / Size)),
        };
    });

    /// <summary>Climbs from a constant mean by damped Fisher scoring. It settles only where every mean is clear of the ends of its range.</summary>
    public (Vector<double> Eta, bool Settled) Climb()
    {
        double level = Family == "binomial" ? 0.5 : Response.Average(Math.Abs);
        var eta = Vector<double>.Build.Dense(Response.Length, Link.Predictor(level > 0 ? level : 1));
        for (int iteration = 0; iteration < 300; iteration++)
        {
            var (scaled, residuals) = Linearised(eta);
            if (!double.IsFinite(scaled.FrobeniusNorm() + residuals.L2Norm()))
            {
                break;
            }

            Vector<double> step = Design * LeastSquares(scaled, residuals);
            if (Rows.All(i => Math.Abs(step[i]) < 1e-6 * Room(eta[i], level)))
            {
                return (eta, true);
            }

            double value = Value(eta);
            double length = Enumerable.Range(0, 40).Select(halvings => Math.ScaleB(1, -halvings)).FirstOrDefault(t => Value(eta + (t * step)) > value);
            if (length == 0)
            {
                break;
            }

            eta += length * step;
        }

        return (eta, false);
    }

    private static double TimesLog(double y, double mu) => mu < 0 ? double.NaN : y == 0 ? 0 : y * Math.Log(mu);

    /// <summary>Through the score X′y, which stays small where a far outlier makes y vast.</summary>
    private static Vector<double> LeastSquares(Matrix<double> x, Vector<double> y)
    {
        Matrix<double> inverse = x.QR().R.Inverse();
        return inverse * inverse.TransposeThisAndMultiply(x.TransposeThisAndMultiply(y));
    }

    private static Vector<double> Leverages(Matrix<double> x) => (x * x.QR().R.Inverse()).PointwisePower(2).RowSums();

    private int Outwards(int row) => Response[row] == 0 ? Link.TowardsZero : Response[row] == 1 && Family == "binomial" ? Link.TowardsOne : 0;

    /// <summary>About how far η is from where the mean leaves its range; 0 if the mean is as good as there.</summary>
    private double Room(double eta, double level)
    {
        var (mu, rest, slope) = Link.At(eta);
        double gap = Family == "binomial" ? Math.Min(mu, rest) : Math.Abs(mu);
        return gap < 1e-7 * level ? 0 : gap / Math.Abs(slope);
    }

    /// <summary>The design and the Pearson residuals of a step of Fisher scoring.</summary>
    private (Matrix<double> Scaled, Vector<double> Residuals) Linearised(Vector<double> eta)
    {
        Matrix<double> scaled = Design.Clone();
        var residuals = Vector<double>.Build.Dense(eta.Count);
        foreach (int i in Rows)
        {
            var (mu, rest, slope) = Link.At(eta[i]);
            double variance = Family switch { "normal" => 1, "gamma" => mu * mu, "binomial" => mu * rest, _ => mu + (mu * mu / Size) };
            double residual = Family == "binomial" ? (Response[i] * rest) - ((1 - Response[i]) * mu) : Response[i] - mu;
            double root = variance == 0 && residual == 0 ? 0 : Math.Sqrt(Weights[i]) / Math.Sqrt(variance);
            scaled.SetRow(i, Design.Row(i) * (root * slope));
            residuals[i] = root * residual;
        }

        return (scaled, residuals);
    }
}
