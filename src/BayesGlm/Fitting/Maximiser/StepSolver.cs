namespace BayesGlm.Fitting.Maximiser;

/// <summary>
/// Turns a gradient into a Newton step. Between factorisations it corrects the curvature by what recent steps showed of
/// it (limited-memory BFGS), so that an old or approximate matrix still converges fast.
/// </summary>
/// <param name="own">Room for its factorisations.</param>
/// <param name="held">The parameters that no step moves.</param>
internal sealed class StepSolver(IFactor own, bool[]? held)
{
    private const int Memory = 8;

    // Each remembered step s, the fall y in the gradient along it, s′y, and its share in the step that is being found.
    private readonly double[][] steps = new double[Memory][], changes = new double[Memory][];
    private readonly double[] curvatures = new double[Memory], shares = new double[Memory];
    private IFactor? borrowed;
    private int learned;

    public IFactor Factor => borrowed ?? own;

    /// <summary>Whether the matrix was singular, so that a ridge had to be added.</summary>
    public bool HasRidge { get; private set; }

    /// <summary>Begins a climb. A factor made elsewhere is only read, so many solvers may share it.</summary>
    public void Reset(IFactor? factor)
    {
        borrowed = factor;
        HasRidge = false;
        Forget();
    }

    [MethodImpl(Lanes.Hot)]
    public bool TryFactor(ICurvature curvature)
    {
        borrowed = null;
        HasRidge = false;
        return own.TryFactor(curvature, 0, held);
    }

    /// <summary>
    /// After <see cref="TryFactor"/> has failed: adds the least ridge that makes the matrix positive definite.
    /// </summary>
    public bool TryFactorWithRidge(ICurvature curvature)
    {
        HasRidge = true;
        double largest = curvature.Largest;
        for (double share = 1e-12; share < 1e5; share *= 100)
        {
            if (own.TryFactor(curvature, share * (largest > 0 ? largest : 1), held))
            {
                return true;
            }
        }

        return false;
    }

    public void Forget() => learned = 0;

    public void Learn(Evaluation from, Evaluation to)
    {
        int slot = learned % Memory;
        double[] step = steps[slot] ??= new double[own.Size];
        double[] change = changes[slot] ??= new double[own.Size];
        for (int j = 0; j < step.Length; j++)
        {
            step[j] = to.Point[j] - from.Point[j];
            change[j] = from.Gradient[j] - to.Gradient[j];
        }

        curvatures[slot] = Vectors.ShortDot(step, change);
        learned = curvatures[slot] > 0 ? learned + 1 : 0;
    }

    /// <summary>
    /// Writes the step, by the two-loop recursion, and returns the Newton decrement: twice the gain that it promises.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public double Solve(ReadOnlySpan<double> gradient, Span<double> step)
    {
        int oldest = Math.Max(0, learned - Memory);
        gradient.CopyTo(step);
        for (int k = learned - 1; k >= oldest; k--)
        {
            int slot = k % Memory;
            shares[slot] = Vectors.ShortDot(steps[slot], step) / curvatures[slot];
            Vectors.AddScaled(step, -shares[slot], changes[slot]);
        }

        Factor.Solve(step);
        for (int k = oldest; k < learned; k++)
        {
            int slot = k % Memory;
            double correction = shares[slot] - (Vectors.ShortDot(changes[slot], step) / curvatures[slot]);
            Vectors.AddScaled(step, correction, steps[slot]);
        }

        return Vectors.ShortDot(gradient, step);
    }
}
