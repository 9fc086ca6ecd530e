using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Formulas.Compiling;

/// <summary>A function that is a polynomial from each start to the next.</summary>
/// <param name="Starts">Where each piece begins, in order; the first is −∞.</param>
/// <param name="Centres">The point about which each piece is expanded.</param>
/// <param name="Pieces">Each piece's coefficients of the powers of x − centre, from the constant up.</param>
internal sealed record PiecewisePolynomial(double[] Starts, double[] Centres, double[][] Pieces)
{
    [MethodImpl(Lanes.Hot)]
    public double At(double x)
    {
        int piece = SortedValues.PieceOf(Starts, x);
        double[] coefficients = Pieces[piece];
        double distance = x - Centres[piece], value = 0;
        for (int power = coefficients.Length - 1; power >= 0; power--)
        {
            value = (value * distance) + coefficients[power];
        }

        return value;
    }

    public Dual At(Dual x)
    {
        int piece = SortedValues.PieceOf(Starts, x.Slope < 0 ? x.Ahead : x.Value);
        double[] coefficients = Pieces[piece];
        Dual distance = x - Centres[piece], value = 0;
        for (int power = coefficients.Length - 1; power >= 0; power--)
        {
            value = (value * distance) + coefficients[power];
        }

        // A piece meets the next only up to rounding, which must not pass for a jump where the curve is 0.
        double here = At(x.Value);
        return Math.Abs(value.Value - here) < 1e-10 ? value with { Value = here } : value;
    }
}
