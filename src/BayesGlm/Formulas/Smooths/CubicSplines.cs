using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Formulas.Smooths;

/// <summary>
/// The cubic splines on some knots, each given by its values there (Wood, 2017, sections 5.3.1 and 5.3.2). A natural
/// one is straight beyond the ends. A cyclic one repeats, so its last knot has no value of its own.
/// </summary>
internal sealed class CubicSplines
{
    /// <summary>The gaps between the knots, as shares of their range. All the algebra is on that scale.</summary>
    private readonly double[] gaps;

    private readonly double range;

    /// <summary>The second derivatives γ at the knots that have any solve Bγ = D × values.</summary>
    private readonly Matrix<double> differences, bending;

    public CubicSplines(double[] knots, bool isCyclic)
    {
        (Knots, IsCyclic, range) = (knots, isCyclic, knots[^1] - knots[0]);
        gaps = [.. knots.Zip(knots[1..], (low, high) => (high - low) / range)];
        int first = isCyclic ? 0 : 1, bends = isCyclic ? Count : Count - 2;
        (differences, bending) = (Matrix<double>.Build.Dense(bends, Count), Matrix<double>.Build.Dense(bends, bends));
        for (int i = 0; i < bends; i++)
        {
            int knot = first + i, before = (knot + Count - 1) % Count, after = (knot + 1) % Count;
            foreach ((int other, double gap) in new[] { (before, gaps[before]), (after, gaps[knot]) })
            {
                differences[i, other] += 1 / gap;
                differences[i, knot] -= 1 / gap;
                bending[i, i] += gap / 3;
                if (other >= first && other < first + bends)
                {
                    bending[i, other - first] += gap / 6;
                }
            }
        }
    }

    public double[] Knots { get; }

    public bool IsCyclic { get; }

    /// <summary>The values that give a spline.</summary>
    public int Count => Knots.Length - (IsCyclic ? 1 : 0);

    /// <summary>How many splines have no curvature: the constant and, unless they are cyclic, the line.</summary>
    public int Straight => IsCyclic ? 1 : 2;

    /// <summary>
    /// Splines that are orthogonal both in their values and in ∫f″², with that integral for each. Each has a mean
    /// square of 1 at the knots. They go from the smoothest that bends to the roughest, then the line, then the
    /// constant.
    /// </summary>
    public (double[][] Values, double[] Penalties) Modes()
    {
        // Singular values of the penalty's root keep twice the digits that its eigenvalues would.
        var root = bending.Cholesky().Factor.Solve(differences).Svd();
        int[] bent = [.. Enumerable.Range(0, Count - Straight).Reverse()];
        Vector<double> constant = Vector<double>.Build.Dense(Count, 1);
        Vector<double> line = Vector<double>.Build.Dense(Count, k => (Knots[k] - Knots[0]) / range);
        Vector<double>[] straight = IsCyclic ? [constant] : [line - line.Average(), constant];
        IEnumerable<Vector<double>> modes = bent.Select(root.VT.Row).Concat(straight);
        return (
            [.. modes.Select(mode => (mode.Normalize(2) * Math.Sqrt(Count)).ToArray())],
            [.. bent.Select(k => Math.Pow(root.S[k] / root.S[bent[0]], 2)), .. new double[Straight]]);
    }

    /// <summary>
    /// For each piece in turn, four coefficients of the powers of the place within it. A piece lies before the first
    /// knot, between each two, and after the last.
    /// </summary>
    public double[] Pieces(double[] values)
    {
        Vector<double> inner = bending.Solve(differences * Vector<double>.Build.Dense(values));
        double[] bends = IsCyclic ? [.. inner, inner[0]] : [0, .. inner, 0];
        double[] heights = IsCyclic ? [.. values, values[0]] : values, pieces = new double[4 * (Knots.Length + 1)];
        for (int k = 0; k < gaps.Length; k++)
        {
            double slope = ((heights[k + 1] - heights[k]) / gaps[k]) - (gaps[k] * ((2 * bends[k]) + bends[k + 1]) / 6);
            double[] cubic = [heights[k], slope, bends[k] / 2, (bends[k + 1] - bends[k]) / gaps[k] / 6];
            cubic.CopyTo(pieces, 4 * (k + 1));
        }

        (pieces[0], pieces[1]) = (pieces[4], pieces[5]);
        (pieces[^4], pieces[^3]) = (heights[^1], pieces[^7] + (gaps[^1] * bends[^2] / 2));
        return pieces;
    }

    /// <summary>Where the coefficients of x's piece begin, and its place within that.</summary>
    [MethodImpl(Lanes.Inline)]
    public (int Piece, double Place) Locate(double x)
    {
        double[] knots = Knots;
        x -= IsCyclic ? range * Math.Floor((x - knots[0]) / range) : 0;
        int knot = SortedValues.PieceOf(knots, x);
        return (x < knots[0] ? 0 : 4 * (knot + 1), (x - knots[knot]) / range);
    }

    [MethodImpl(Lanes.Inline)]
    public static double At(double[] pieces, int piece, double place) =>
        pieces[piece] + (place * (pieces[piece + 1] + (place * (pieces[piece + 2] + (place * pieces[piece + 3])))));

    public (double Value, double Slope) WithSlope(double[] pieces, double x)
    {
        (int piece, double place) = Locate(x);
        double slope = pieces[piece + 1] + (place * ((2 * pieces[piece + 2]) + (3 * place * pieces[piece + 3])));
        return (At(pieces, piece, place), slope / range);
    }

    /// <summary>The values of some splines at many points.</summary>
    [MethodImpl(Lanes.Kernel)]
    public double[][] At(double[][] splines, double[] points)
    {
        double[][] columns = Array.ConvertAll(splines, _ => GC.AllocateUninitializedArray<double>(points.Length));
        for (int i = 0; i < points.Length; i++)
        {
            (int piece, double place) = Locate(points[i]);
            for (int j = 0; j < splines.Length; j++)
            {
                columns[j][i] = At(splines[j], piece, place);
            }
        }

        return columns;
    }

    /// <summary>The vector whose product with a spline's pieces is its weighted sum over some points.</summary>
    [MethodImpl(Lanes.Kernel)]
    public double[] PowerSums(double[] points, double[] weights)
    {
        double[] sums = new double[4 * (Knots.Length + 1)];
        for (int i = 0; i < points.Length; i++)
        {
            (int piece, double place) = Locate(points[i]);
            double weight = weights[i], square = place * place;
            sums[piece] += weight;
            sums[piece + 1] += weight * place;
            sums[piece + 2] += weight * square;
            sums[piece + 3] += weight * square * place;
        }

        return sums;
    }
}
