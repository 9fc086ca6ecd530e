namespace BayesGlm.Model.Evaluating;

/// <summary>
/// A question to an objective and its answer. It is asked again and again, so that a climb allocates nothing.
/// </summary>
internal sealed class Evaluation(IObjective objective)
{
    /// <summary>A generous bound on the rounding error of a sum, as a share of its magnitude.</summary>
    private const double Rounding = 2e-14;

    public double[] Point { get; } = new double[objective.Size];

    /// <summary>Which derivatives are asked for. An objective that has others anyway may say so here.</summary>
    public Derivatives Wanted { get; set; }

    /// <summary>Whether the deviance and Pearson's statistic are asked for.</summary>
    public bool WantsMisfit { get; private set; }

    public double Value { get; set; }

    /// <summary>The size of the numbers that make up the value.</summary>
    public double Magnitude { get; set; }

    public double[] Gradient { get; } = new double[objective.Size];

    /// <summary>Minus the Hessian, or its expectation. It means something only if <see cref="HasCurvature"/>.</summary>
    public ICurvature Curvature { get; } = objective.NewCurvature();

    public double Deviance { get; set; }

    public double Pearson { get; set; }

    public bool HasCurvature => Wanted != Derivatives.Gradient;

    public bool IsValid => double.IsFinite(Value + Magnitude);

    /// <summary>Changes in the value that are smaller mean nothing.</summary>
    public double Noise => Rounding * Magnitude;

    public Evaluation Ask(ReadOnlySpan<double> point, Derivatives wanted, bool wantsMisfit = false)
    {
        point.CopyTo(Point);
        Wanted = wanted;
        WantsMisfit = wantsMisfit;
        return this;
    }

    /// <summary>
    /// The factor of the curvature in the parameters that are not held; null if that is not positive definite.
    /// </summary>
    public IFactor? Factor(bool[]? held, Execution execution)
    {
        IFactor factor = Curvature.NewFactor(execution);
        return factor.TryFactor(Curvature, 0, held) ? factor : null;
    }

    /// <summary>g′A⁻¹g for the gradient g: a score statistic, and twice the gain that a Newton step promises.</summary>
    public double Decrement(IFactor curvature)
    {
        double[] whitened = [.. Gradient];
        curvature.SolveLower(whitened);
        return Vectors.Dot(whitened, whitened);
    }
}
