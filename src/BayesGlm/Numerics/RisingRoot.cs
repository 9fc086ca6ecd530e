using MathNet.Numerics.RootFinding;

namespace BayesGlm.Numerics;

/// <summary>Solves f(x) = 0 for an increasing f, which may be infinite or undefined far from the root.</summary>
internal static class RisingRoot
{
    private const int MostSteps = 80;

    /// <summary>The root, sought from a start in steps that begin at the given size; NaN if there is none.</summary>
    public static double Find(Func<double, double> function, double start, double step)
    {
        // The arctangent keeps infinite values usable.
        double Miss(double steps) => Math.Atan(function(start + steps * step));

        double near = 0, sign = Miss(0) < 0 ? 1 : -1, stride = sign;
        for (int i = 0; i < MostSteps; i++)
        {
            double far = near + stride, miss = Miss(far);
            if (sign * miss >= 0)
            {
                return start + step * Narrow(Miss, Math.Min(near, far), Math.Max(near, far));
            }

            (near, stride) = double.IsNaN(miss) ? (near, stride / 4) : (far, stride * 2);
        }

        return double.NaN;
    }

    // Math.NET's Brent also waits for |f| to fall below the accuracy, which rounding may forbid; its last point is the
    // best there is.
    private static double Narrow(Func<double, double> function, double low, double high)
    {
        try
        {
            _ = Brent.TryFindRoot(function, low, high, 1e-13, MostSteps, out double root);
            return root;
        }
        catch (ArithmeticException)
        {
            return double.NaN;
        }
    }
}
