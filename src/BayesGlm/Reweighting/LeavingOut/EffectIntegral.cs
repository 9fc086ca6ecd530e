namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>
/// A fold's log-likelihood with the effects of its new levels integrated out, by adaptive Gauss–Hermite quadrature down
/// their tree, for a run of draws at a time. One point gives Laplace's approximation.
/// </summary>
internal sealed class EffectIntegral(EffectTree tree, FoldRows rows, CancellationToken cancellation)
{
    private readonly EffectModes modes = new(tree, rows);
    private readonly double[][] shifts = rows.Room(tree.Paths.Length), effects = rows.Room(tree.Paths.Length);

    /// <summary>Work space for each level of the tree.</summary>
    private readonly double[][] terms = rows.Room(tree.Depth), totals = rows.Room(tree.Depth);

    /// <summary>Takes the run that begins at this draw, and finds its modes.</summary>
    public void MoveTo(int draw)
    {
        rows.MoveTo(draw);
        modes.Find();
    }

    /// <summary>The run's integrals, by a rule for the standard normal distribution.</summary>
    public double[] By((double Node, double Weight)[] rule)
    {
        double[] sum = new double[rows.Length];
        AddBelow(EffectTree.Top, rule, sum);

        // Each effect was measured in units of one over its pivot.
        foreach (double[][] column in modes.Factor)
        {
            TensorPrimitives.Log(column[0], terms[0]);
            TensorPrimitives.Subtract(sum, terms[0], sum);
        }

        return sum;
    }

    /// <summary>Adds the log-likelihood of all the rows below a node, given its effect and its ancestors'.</summary>
    private void AddBelow(int node, (double Node, double Weight)[] rule, double[] sum)
    {
        foreach (int i in tree.RowsAt[node])
        {
            rows.AddValue(i, effects, sum);
        }

        foreach (int child in tree.Children[node])
        {
            TensorPrimitives.Add(sum, Integrate(child, rule), sum);
        }
    }

    private double[] Integrate(int node, (double Node, double Weight)[] rule)
    {
        cancellation.ThrowIfCancellationRequested();
        int level = tree.Paths[node].Length - 1;
        (double[] term, double[] total) = (terms[level], totals[level]);
        Vectors.Fill(total, double.NegativeInfinity);
        foreach ((double point, double weight) in rule)
        {
            Vectors.Fill(shifts[node], point);
            modes.SolveUpper(node, shifts);
            TensorPrimitives.Add(modes.Mode[node], shifts[node], effects[node]);

            // The effect's normal density takes the place of the point's.
            TensorPrimitives.Multiply(effects[node], effects[node], term);
            TileKernels.Best.Pack(term, (point * point) + (2 * Math.Log(weight)), -0.5, term);
            AddBelow(node, rule, term);
            LogSpace.Add(total, term);
        }

        return total;
    }
}
