namespace BayesGlm.Formulas.Compiling;

/// <summary>Bases of splines as piecewise polynomials, so that a value costs one search and Horner's rule.</summary>
internal static class BSplines
{
    /// <summary>The B-splines of a degree. Beyond the boundary, their outermost pieces go on.</summary>
    public static PiecewisePolynomial[] Of(double lower, double upper, double[] inner, int degree)
    {
        double[] knots = [.. Enumerable.Repeat(lower, degree + 1), .. inner, .. Enumerable.Repeat(upper, degree + 1)];
        int count = inner.Length + degree + 1;
        int[] intervals = [.. Enumerable.Range(degree, inner.Length + 1).Where(i => knots[i] < knots[i + 1])];

        // The two outer pieces are expanded about the boundary knots, where values that should be 0 are then exact.
        double[] starts = [double.NegativeInfinity, .. intervals.Select(i => knots[i]), upper];
        double[] centres = [lower, .. starts[1..]];
        int[] intervalOf = [intervals[0], .. intervals, intervals[^1]];
        double[][][] pieces = [.. intervalOf.Zip(centres, (i, centre) => OnInterval(knots, degree, i, centre))];
        return [.. Enumerable.Range(0, count).Select(j =>
            new PiecewisePolynomial(starts, centres, Array.ConvertAll(pieces, piece => piece[j])))];
    }

    /// <summary>
    /// The cubic splines with no curvature at the boundary, and straight beyond it. Householder reflections take the
    /// two conditions to the first two B-splines, which are dropped; that choice of basis is R's.
    /// </summary>
    public static PiecewisePolynomial[] Natural(double lower, double upper, double[] inner, bool hasIntercept)
    {
        PiecewisePolynomial[] all = Of(lower, upper, inner, degree: 3)[(hasIntercept ? 0 : 1)..];
        int pieces = all[0].Pieces.Length;
        double[] Across(int piece, int power) => Array.ConvertAll(all, spline => spline.Pieces[piece][power]);

        double[] first = Reflector(Across(0, 2), 0);
        double[] second = Reflector(Reflect(first, Across(pieces - 1, 2)), 1);
        double[][][] rotated = [.. Enumerable.Range(0, pieces).Select(piece => Enumerable.Range(0, 4)
            .Select(power => power > 1 && (piece == 0 || piece == pieces - 1)
                ? new double[all.Length]
                : Reflect(second, Reflect(first, Across(piece, power))))
            .ToArray())];
        return [.. Enumerable.Range(2, all.Length - 2).Select(j => all[0] with
        {
            Pieces = Array.ConvertAll(rotated, piece => Array.ConvertAll(piece, power => power[j])),
        })];
    }

    /// <summary>Every B-spline's polynomial on one interval, by the recurrence of de Boor (1972).</summary>
    private static double[][] OnInterval(double[] knots, int degree, int interval, double centre)
    {
        double[][] splines = [.. knots.Select(_ => new double[degree + 1])];
        splines[interval][0] = 1;
        for (int order = 1; order <= degree; order++)
        {
            for (int j = interval - order; j <= interval; j++)
            {
                double[] next = new double[degree + 1];
                AddRamp(next, splines[j], knots[j], knots[j + order]);
                AddRamp(next, splines[j + 1], knots[j + order + 1], knots[j + 1]);
                splines[j] = next;
            }
        }

        return splines;

        // Adds a polynomial times the line that is 0 at one knot and 1 at another.
        void AddRamp(double[] sum, double[] polynomial, double zero, double one)
        {
            for (int power = 0; power <= degree && one != zero; power++)
            {
                double raised = power == 0 ? 0 : polynomial[power - 1];
                sum[power] += (((centre - zero) * polynomial[power]) + raised) / (one - zero);
            }
        }
    }

    /// <summary>The normal of the reflection that clears a vector after one place, and leaves what is before.</summary>
    private static double[] Reflector(double[] vector, int place)
    {
        Array.Clear(vector, 0, place);
        Vectors.Scale(vector, (vector[place] < 0 ? -1 : 1) / Standardization.Length(vector, 0));
        vector[place] += 1;
        return vector;
    }

    private static double[] Reflect(double[] normal, double[] vector)
    {
        Vectors.AddScaled(vector, -2 * Vectors.Dot(normal, vector) / Vectors.Dot(normal, normal), normal);
        return vector;
    }
}
