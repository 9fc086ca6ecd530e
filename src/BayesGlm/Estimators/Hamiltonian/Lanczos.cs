using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Hamiltonian;

/// <summary>Finds the few directions in which a density is far from standard normal, by Lanczos' method.</summary>
internal static class Lanczos
{
    private const double Nudge = 1e-3;

    /// <summary>A curvature within this factor of 1 is left alone.</summary>
    private const double Tolerated = 3;

    /// <summary>A curvature below this is the error of the differences, or a stretch that is not concave.</summary>
    private const double Least = 1e-7;

    /// <param name="density">The density.</param>
    /// <param name="position">Where its curvature is taken, by differences of the gradient.</param>
    /// <param name="count">How many of the first coordinates the directions may use.</param>
    /// <param name="steps">The most products with the curvature.</param>
    /// <param name="random">Gives the first direction.</param>
    public static StretchedAxis[] Stretches(
        ILogDensity density, double[] position, int count, int steps, RandomStream random)
    {
        double[] atCentre = new double[position.Length], gradient = new double[position.Length];
        density.Evaluate(position, atCentre);
        List<double[]> axes = [], products = [];
        double[] next = new double[count];
        random.FillNormal(next);
        while (axes.Count < steps && Vectors.TryExtend(axes, next, Nudge))
        {
            double[] moved = [.. position];
            Vectors.AddScaled(moved.AsSpan(0, count), Nudge, axes[^1]);
            if (!double.IsFinite(density.Evaluate(moved, gradient) + Vectors.Sum(atCentre)))
            {
                return [];
            }

            products.Add([.. Enumerable.Range(0, count).Select(j => (atCentre[j] - gradient[j]) / Nudge)]);
            next = [.. products[^1]];
        }

        double Curvature(int a, int b) => (Vectors.Dot(axes[a], products[b]) + Vectors.Dot(axes[b], products[a])) / 2;
        var spectrum = Spectrum.Of(Matrix<double>.Build.Dense(axes.Count, axes.Count, Curvature));
        return [.. spectrum.Values.Index()
            .Where(each => each.Item is > Tolerated or (> Least and < 1 / Tolerated))
            .Select(each => new StretchedAxis(
                Vectors.Combine(axes, spectrum.Vectors.Column(each.Index), count), 1 / Math.Sqrt(each.Item)))];
    }
}
