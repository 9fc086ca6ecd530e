using System.Runtime.CompilerServices;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Fitting.Maximiser;

/// <summary>
/// Turns a gradient into a Newton step. Between factorisations it corrects the curvature by what recent steps showed of it
/// (limited-memory BFGS), so that an old or approximate matrix still converges fast.
/// </summary>
internal sealed class StepSolver(int size, bool[]? held, Execution? execution)
{
    private const int Memory = 8;

    private readonly double[][] steps = new double[Memory][], changes = new double[Memory][];
    private readonly double[] bends = new double[Memory], shares = new double[Memory];
    private readonly Cholesky own = new(size, execution);
    private Cholesky? borrowed;
    private int learned;

    public Cholesky Factor => borrowed ?? own;

    /// <summary>Whether the matrix was singular, so that a ridge had to be added.</summary>
    public bool HasRidge { get; private set; }

    /// <summary>Uses a factor made elsewhere, which is only read, so that many solvers may share it.</summary>
    public void Borrow(Cholesky factor) => (borrowed, HasRidge, learned) = (factor, false, 0);

    [MethodImpl(Lanes.Hot)]
    public bool TryAdopt(double[] matrix)
    {
        (borrowed, HasRidge) = (null, false);
        return Factor.TryFactor(matrix, 0, held);
    }

    /// <summary>After <see cref="TryAdopt"/> has failed: adds the least ridge that makes the matrix positive definite.</summary>
    public bool TryAdoptWithRidge(double[] matrix)
    {
        HasRidge = true;
        double largest = Vectors.Largest(matrix);
        for (double share = 1e-12; share < 1e5; share *= 100)
        {
            if (Factor.TryFactor(matrix, share * (largest > 0 ? largest : 1), held))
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
        double[] step = steps[slot] ??= new double[size], change = changes[slot] ??= new double[size];
        for (int j = 0; j < size; j++)
        {
            (step[j], change[j]) = (to.Point[j] - from.Point[j], from.Gradient[j] - to.Gradient[j]);
        }

        bends[slot] = Vectors.Dot(step, change);
        learned = bends[slot] > 0 ? learned + 1 : 0;
    }

    /// <summary>Writes the step and returns the Newton decrement, twice the gain that it promises.</summary>
    [MethodImpl(Lanes.Hot)]
    public double Solve(ReadOnlySpan<double> gradient, Span<double> step)
    {
        int oldest = Math.Max(0, learned - Memory);
        gradient.CopyTo(step);
        for (int k = learned - 1; k >= oldest; k--)
        {
            int slot = k % Memory;
            shares[slot] = Vectors.Dot(steps[slot], step) / bends[slot];
            Vectors.AddScaled(step, -shares[slot], changes[slot]);
        }

        Factor.Solve(step);
        for (int k = oldest; k < learned; k++)
        {
            int slot = k % Memory;
            Vectors.AddScaled(step, shares[slot] - (Vectors.Dot(changes[slot], step) / bends[slot]), steps[slot]);
        }

        return Vectors.Dot(gradient, step);
    }
}
