namespace BayesGlm.Fitting.Penalised;

/// <summary>
/// Maximises a quadratic less a penalty. Coordinate descent finds the zeros. Where it is slow, as on collinear columns,
/// Cholesky's method solves for the other coefficients at their present signs.
/// </summary>
/// <param name="curvature">Minus the quadratic's Hessian, in full and positive definite.</param>
/// <param name="penalty">The penalty.</param>
/// <param name="point">The start, which is moved to the maximum.</param>
/// <param name="slope">The quadratic's gradient, which follows the point.</param>
internal sealed class ProximalStep(double[] curvature, Penalty penalty, double[] point, double[] slope)
{
    private const int MostRounds = 50;

    /// <summary>Cholesky's method costs about a sweep for each so many coefficients.</summary>
    private const int CoefficientsPerSweep = 16;

    private const int LeastSweeps = 3;

    private readonly int size = point.Length;
    private readonly int[] order = [.. Enumerable.Range(0, point.Length)];
    private readonly RandomStream random = new(0, 0);

    /// <summary>What the last sweep found to gain, as a squared distance in the curvature's norm.</summary>
    private double squares;

    private long moves;

    /// <summary>Ends when a sweep finds a share of the distance that the first did, or a least one.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Solve(double share, double least, CancellationToken cancellation)
    {
        double enough = Math.Max(share * Sweep(), least);
        for (int round = 0; round < MostRounds; round++)
        {
            long inUse = size - point.AsSpan().Count(0.0);
            long budget = moves + (inUse * Math.Max(inUse / CoefficientsPerSweep, LeastSweeps));

            // A small solve costs nothing, and sees what small sweeps hide.
            bool mayEnd = round > 0 || inUse >= LeastSweeps * CoefficientsPerSweep;
            do
            {
                cancellation.ThrowIfCancellationRequested();
            }
            while (Sweep() > enough && moves < budget);

            if (mayEnd && !(Math.Sqrt(squares) > enough))
            {
                return;
            }

            SolveAtSigns(new(1, cancellation));
        }
    }

    /// <summary>
    /// Moves coefficients to their own maxima, passing over those with less than the usual gain, for a look is far
    /// cheaper than a move. The order is shuffled, since a fixed one is very slow where columns have a common factor.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private double Sweep()
    {
        random.Shuffle(order);
        double usual = 0.9 * squares / size, sum = 0;
        foreach (int j in order)
        {
            double bend = curvature[(j * size) + j], pull = slope[j] + (bend * point[j]);
            double excess = Math.Abs(pull) - penalty.Absolute[j], stiffness = bend + penalty.Square[j];
            double best = excess > 0 ? Math.CopySign(excess / stiffness, pull) : 0;
            double square = stiffness * (best - point[j]) * (best - point[j]);
            sum += square;
            Move(j, square >= usual || best == 0 ? best : point[j]);
        }

        return Math.Sqrt(squares = sum);
    }

    [MethodImpl(Lanes.Inline)]
    private void Move(int j, double value)
    {
        if (value != point[j])
        {
            TileKernels.Best.AddScaled(slope, point[j] - value, curvature.AsSpan(j * size, size));
            point[j] = value;
            moves++;
        }
    }

    /// <summary>
    /// Heads for the maximum at the present signs. A coefficient that reaches 0 on the way stays there: in whitened
    /// coordinates that only projects the rest of the step, so one factor serves throughout.
    /// </summary>
    private void SolveAtSigns(Execution execution)
    {
        int[] active = [.. Enumerable.Range(0, size).Where(j => point[j] != 0)];
        var factor = new Cholesky(active.Length, execution);
        if (!factor.TryFactor(CurvatureOf(active)))
        {
            return;
        }

        double[] values = DesignMatrix.Gather(point, active);
        double[] rest = Array.ConvertAll(
            active, j => slope[j] - Math.CopySign(penalty.Absolute[j], point[j]) - (penalty.Square[j] * point[j]));
        factor.SolveLower(rest);
        List<double[]> stopped = [];
        while (true)
        {
            double[] step = [.. rest];
            factor.SolveUpper(step);
            (double share, int first) = Advance(active, values, step);
            if (first < 0)
            {
                break;
            }

            double[] normal = Entry.ToDense([new(first, 1)], active.Length);
            factor.SolveLower(normal);
            Vectors.TryExtend(stopped, normal, 0);
            Vectors.Scale(rest, 1 - share);
            Vectors.Orthogonalise(rest, stopped);
        }

        for (int k = 0; k < active.Length; k++)
        {
            Move(active[k], values[k]);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private double[] CurvatureOf(int[] active)
    {
        double[] lower = new double[active.Length * active.Length];
        for (int k = 0; k < active.Length; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                lower[(k * active.Length) + l] = curvature[(active[k] * size) + active[l]];
            }

            lower[(k * active.Length) + k] += penalty.Square[active[k]];
        }

        return lower;
    }

    /// <summary>Takes the share of a step that brings the first value to its corner, and names that; else −1.</summary>
    [MethodImpl(Lanes.Hot)]
    private (double Share, int First) Advance(int[] active, double[] values, double[] step)
    {
        (double share, int first) = (1, -1);
        for (int k = 0; k < values.Length; k++)
        {
            double reach = -values[k] / step[k];
            (share, first) = reach > 0 && reach < share && penalty.Absolute[active[k]] > 0
                ? (reach, k)
                : (share, first);
        }

        for (int k = 0; k < values.Length; k++)
        {
            values[k] = k == first || values[k] == 0 ? 0 : values[k] + (share * step[k]);
        }

        return (share, first);
    }
}
