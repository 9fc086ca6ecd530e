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

        double near = 0, atNear = Miss(0), sign = atNear < 0 ? 1 : -1, stride = sign;
        for (int i = 0; i < MostSteps; i++)
        {
            double far = near + stride, miss = Miss(far);
            if (sign * miss >= 0)
            {
                // Brent's method begins by asking for both ends again.
                double Known(double steps) => steps == near ? atNear : steps == far ? miss : Miss(steps);
                return start + step * Narrow(Known, Math.Min(near, far), Math.Max(near, far));
            }

            (near, atNear, stride) = double.IsNaN(miss) ? (near, atNear, stride / 4) : (far, miss, stride * 2);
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
