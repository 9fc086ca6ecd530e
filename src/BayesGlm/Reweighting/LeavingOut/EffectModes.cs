namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>
/// The conditional mode of a fold's standardised effects in each draw of a run, and the Cholesky factor of the
/// curvature there. All the draws climb together by Newton's method, so that the densities are found in vectors.
/// </summary>
internal sealed class EffectModes(EffectTree tree, FoldRows rows)
{
    private const int MostSteps = 60;
    private const double Shortest = 1e-15;

    /// <summary>No effect lies further out, in standard deviations.</summary>
    private const double MostShift = 8;

    /// <summary>A step that promises less than this gain in the log density is not taken.</summary>
    private const double Negligible = 1e-8;

    private readonly double[][] step = rows.Room(tree.Paths.Length), trial = rows.Room(tree.Paths.Length);
    private readonly double[] height = new double[rows.Length], trialHeight = new double[rows.Length];

    /// <summary>The gain that each draw's step promises; 0 once that draw has no step to take.</summary>
    private readonly double[] gain = new double[rows.Length];

    /// <summary>By node.</summary>
    public double[][] Mode { get; } = rows.Room(tree.Paths.Length);

    /// <summary>Each node's column of the lower factor, along its path.</summary>
    public double[][][] Factor { get; } = Array.ConvertAll(tree.Paths, path => rows.Room(path.Length));

    public void Find()
    {
        Array.ForEach(Mode, Array.Clear);
        Evaluate(Mode, height);
        EnterRange();
        for (int steps = 0; ; steps++)
        {
            Differentiate();
            Solve();
            if (steps == MostSteps || !TryClimb())
            {
                return;
            }
        }
    }

    /// <summary>Effects of 0 can leave a mean out of its range, where there is no slope to climb.</summary>
    private void EnterRange()
    {
        for (double shift = 0.25; Math.Abs(shift) <= MostShift && !double.IsFinite(Vectors.Sum(height));)
        {
            Array.ForEach(trial, effect => Vectors.Fill(effect, shift));
            Evaluate(trial, trialHeight);
            for (int s = 0; s < rows.Length; s++)
            {
                if (!double.IsFinite(height[s]) && double.IsFinite(trialHeight[s]))
                {
                    Take(s);
                }
            }

            shift *= shift > 0 ? -1 : -2;
        }
    }

    /// <summary>Moves one draw to its trial point.</summary>
    private void Take(int s)
    {
        height[s] = trialHeight[s];
        for (int node = 0; node < Mode.Length; node++)
        {
            Mode[node][s] = trial[node][s];
        }
    }

    private void Evaluate(double[][] effects, double[] value)
    {
        Array.Clear(value);
        Array.ForEach(effects, effect => TensorPrimitives.MultiplyAdd(effect, effect, value, value));
        Vectors.Scale(value, -0.5);
        for (int i = 0; i < tree.Rows.Length; i++)
        {
            rows.AddValue(i, effects, value);
        }
    }

    private void Differentiate()
    {
        for (int node = 0; node < Mode.Length; node++)
        {
            TensorPrimitives.Negate(Mode[node], step[node]);
            Array.ForEach(Factor[node], Array.Clear);
            Vectors.Fill(Factor[node][0], 1);
        }

        for (int i = 0; i < tree.Rows.Length; i++)
        {
            rows.AddDerivatives(i, Mode, step, Factor);
        }
    }

    /// <summary>Turns the curvature into its factor, and the gradient into Newton's step.</summary>
    private void Solve()
    {
        double[] negated = trialHeight;
        Array.Clear(gain);
        foreach ((int[] path, double[][] column, double[] own) in tree.Paths.Zip(Factor, step))
        {
            // The prior keeps a pivot at 1 or more, whatever rounding does.
            TensorPrimitives.MaxNumber(column[0], 1, column[0]);
            TensorPrimitives.Sqrt(column[0], column[0]);
            Array.ForEach([own, .. column[1..]], element => TensorPrimitives.Divide(element, column[0], element));
            TensorPrimitives.MultiplyAdd(own, own, gain, gain);
            for (int a = 1; a < path.Length; a++)
            {
                TensorPrimitives.Negate(column[a], negated);
                TensorPrimitives.MultiplyAdd(negated, own, step[path[a]], step[path[a]]);
                foreach ((double[] later, double[] element) in column[a..].Zip(Factor[path[a]]))
                {
                    TensorPrimitives.MultiplyAdd(negated, later, element, element);
                }
            }
        }

        for (int node = step.Length - 1; node >= 0; node--)
        {
            SolveUpper(node, step);
        }
    }

    /// <summary>One node's row of L′x = b, in place, once its ancestors' are solved.</summary>
    [MethodImpl(Lanes.Hot)]
    public void SolveUpper(int node, double[][] values)
    {
        double[] own = values[node];
        for (int a = 1; a < Factor[node].Length; a++)
        {
            TensorPrimitives.Multiply(Factor[node][a], values[tree.Paths[node][a]], trialHeight);
            TensorPrimitives.Subtract(own, trialHeight, own);
        }

        TensorPrimitives.Divide(own, Factor[node][0], own);
    }

    /// <summary>Halves each draw's step until it rises. It returns whether any draw has moved.</summary>
    private bool TryClimb()
    {
        bool hasMoved = false;
        for (double length = 1; length > Shortest && length * TensorPrimitives.MaxNumber(gain) > Negligible;)
        {
            for (int node = 0; node < Mode.Length; node++)
            {
                TensorPrimitives.MultiplyAdd(step[node], length, Mode[node], trial[node]);
            }

            Evaluate(trial, trialHeight);
            for (int s = 0; s < rows.Length; s++)
            {
                if (gain[s] > Negligible && trialHeight[s] > height[s])
                {
                    (gain[s], hasMoved) = (0, true);
                    Take(s);
                }
            }

            length /= 2;
        }

        return hasMoved;
    }
}
