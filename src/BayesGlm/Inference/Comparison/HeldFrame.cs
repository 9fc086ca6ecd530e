namespace BayesGlm.Inference.Comparison;

/// <summary>
/// The same model in working columns such that some linear functions are fixed by holding one coefficient each, which
/// the engine can do. The change has determinant 1, so Jeffreys' prior keeps its value.
/// </summary>
internal sealed class HeldFrame
{
    /// <summary>
    /// A multiplier this small is what rounding left of a zero. Keeping it would turn a factor's column dense.
    /// </summary>
    private const double Negligible = 1e-13;

    private readonly double[][] equations;

    // With the equations reduced to δ(p) = γ(p) + Σ r(p, j) γ(j), η = Σ δ(p) x(p) + Σ γ(j) (x(j) − Σ r(p, j) x(p)).
    public HeldFrame(WorkingDesign design, double[][] functions, Execution execution)
    {
        equations = Array.ConvertAll(functions, function => function.ToArray());
        Pivots = GaussJordan.Reduce(equations, execution);
        Dictionary<int, (double[]?, Entry[])> changed = [];
        foreach (int j in Enumerable.Range(0, design.Columns).Except(Pivots))
        {
            Entry[] others = [.. Pivots
                .Zip(equations, (pivot, equation) => new Entry(pivot, -equation[j]))
                .Where(entry => Math.Abs(entry.Value) > Negligible)];
            if (others.Length > 0)
            {
                double[] combination = Entry.ToDense([new(j, 1), .. others], design.Columns);
                changed[j] = (design.Times(combination, execution), Basis.Sparse(design.Basis.ToUser(combination)));
            }
        }

        Design = changed.Count == 0 ? design : design.Replace(changed);
    }

    public WorkingDesign Design { get; }

    /// <summary>The coefficients to hold.</summary>
    public int[] Pivots { get; }

    /// <summary>A point or direction of the original design, for any number of predictors, in this one.</summary>
    public double[] Carry(double[] point)
    {
        double[] carried = [.. point];
        for (int first = 0; first < point.Length; first += Design.Columns)
        {
            foreach ((int pivot, double[] equation) in Pivots.Zip(equations))
            {
                carried[first + pivot] = Vectors.Dot(equation, point.AsSpan(first));
            }
        }

        return carried;
    }
}
