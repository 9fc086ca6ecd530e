using BayesGlm.Fitting.Objectives;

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
    private readonly int[] pivots;

    // With the equations reduced to δ(p) = γ(p) + Σ r(p, j) γ(j), η = Σ δ(p) x(p) + Σ γ(j) (x(j) − Σ r(p, j) x(p)).
    public HeldFrame(LogPosterior posterior, double[][] functions, Execution execution)
    {
        WorkingDesign design = posterior.Rows.Shape.Joined();
        int means = posterior.Rows.Shape.Design.Columns;
        equations = Array.ConvertAll(functions, function => function.ToArray());

        // A threshold also moves with the mean's centred columns, and no column can belong to two predictors. So the
        // centring is undone for all the thresholds, which is one column of ones against the mean.
        int threshold = posterior.Family.Definition.IsOrdered && functions is [var only]
            ? Array.FindLastIndex(only, value => value != 0)
            : -1;
        if (threshold >= means)
        {
            Vectors.Scale(equations[0], 1 / equations[0][threshold]);
            pivots = [.. Enumerable.Range(means, design.Columns - means)];
            equations = Array.ConvertAll(pivots, double[] (own) =>
                [.. equations[0][..means], .. pivots.Select(other => other == own ? 1.0 : 0)]);
            Pivots = [threshold];
        }
        else
        {
            Pivots = pivots = GaussJordan.Reduce(equations, execution);
        }

        Dictionary<int, (double[]?, Entry[])> changed = [];
        foreach (int j in Enumerable.Range(0, design.Columns).Except(pivots))
        {
            Entry[] others = [.. pivots
                .Zip(equations, (pivot, equation) => new Entry(pivot, -equation[j]))
                .Where(entry => Math.Abs(entry.Value) > Negligible)];
            if (others.Length > 0)
            {
                Entry[] added = threshold >= means ? [others[0] with { Value = -others[0].Value }] : others;
                changed[j] = (
                    design.Times(Entry.ToDense([new(j, 1), .. added], design.Columns), execution),
                    Basis.Sparse(design.Basis.ToUser(Entry.ToDense([new(j, 1), .. others], design.Columns))));
            }
        }

        Posterior = changed.Count == 0 ? posterior : posterior.WithJoined(design.Replace(changed));
    }

    /// <summary>The model in these columns, with nothing more held as yet.</summary>
    public LogPosterior Posterior { get; }

    /// <summary>The coefficients to hold.</summary>
    public int[] Pivots { get; }

    /// <summary>A point or direction of the original design, for any number of predictors, in this one.</summary>
    public double[] Carry(double[] point)
    {
        double[] carried = [.. point];
        for (int first = 0; first < point.Length; first += Posterior.Basis.Columns)
        {
            foreach ((int pivot, double[] equation) in pivots.Zip(equations))
            {
                carried[first + pivot] = Vectors.Dot(equation, point.AsSpan(first));
            }
        }

        return carried;
    }
}
