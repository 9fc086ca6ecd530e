using BayesGlm.Numerics;

namespace BayesGlm.Model;

/// <summary>A function to be maximised. One instance serves one thread at a time.</summary>
internal interface IObjective
{
    int Size { get; }

    /// <summary>Fills in what the evaluation asks for at its point.</summary>
    void Evaluate(Evaluation at);
}

/// <summary>A question to an objective and its answer. It is asked again and again, so that a climb allocates nothing.</summary>
internal sealed class Evaluation(int size)
{
    /// <summary>A generous bound on the rounding error of a sum, as a share of its magnitude.</summary>
    private const double Rounding = 2e-14;

    public double[] Point { get; } = new double[size];

    /// <summary>Which curvature is asked for. An objective that has one anyway may say so here.</summary>
    public Derivatives Kind { get; set; }

    /// <summary>Whether the deviance and Pearson's statistic are asked for.</summary>
    public bool WantsMisfit { get; private set; }

    public double Value { get; set; }

    /// <summary>The size of the numbers that make up the value.</summary>
    public double Magnitude { get; set; }

    public double[] Gradient { get; } = new double[size];

    /// <summary>Minus the second derivatives, by rows. Only the lower triangle need be filled.</summary>
    public double[] Matrix => field ??= new double[size * size];

    public double Deviance { get; set; }

    public double Pearson { get; set; }

    public bool IsValid => double.IsFinite(Value + Magnitude);

    /// <summary>Changes in the value that are smaller mean nothing.</summary>
    public double Noise => Rounding * Magnitude;

    public Evaluation Ask(ReadOnlySpan<double> point, Derivatives kind, bool wantsMisfit = false)
    {
        point.CopyTo(Point);
        (Kind, WantsMisfit) = (kind, wantsMisfit);
        return this;
    }
}
