namespace BayesGlm.Numerics;

/// <summary>Minus the Hessian of an objective: a symmetric matrix, in a storage that suits its structure.</summary>
internal interface ICurvature
{
    int Size { get; }

    /// <summary>The number of leading parameters whose part is stored in full.</summary>
    int DenseSize => Size;

    /// <summary>That part, by rows. Only its lower triangle counts.</summary>
    double[] Dense { get; }

    /// <summary>Its element at (i, j), which is also the one at (j, i).</summary>
    ref double this[int i, int j] { get; }

    /// <summary>The greatest size of an element.</summary>
    double Largest { get; }

    void Clear();

    /// <summary>Room to factorise matrices of this structure. Any execution serves the large ones.</summary>
    IFactor NewFactor(Execution? execution);
}

/// <summary>A curvature without structure. It takes no room until used, for a sampler never asks for one.</summary>
internal sealed class DenseCurvature(int size) : ICurvature
{
    public int Size => size;

    public double[] Dense => field ??= new double[size * size];

    public double Largest => Vectors.Largest(Dense);

    public ref double this[int i, int j] => ref Dense[(Math.Max(i, j) * size) + Math.Min(i, j)];

    public void Clear() => Dense.AsSpan().Clear();

    public IFactor NewFactor(Execution? execution) => new Cholesky(size, execution);
}
