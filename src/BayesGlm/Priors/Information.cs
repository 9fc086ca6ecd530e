using BayesGlm.Priors.Terms;

namespace BayesGlm.Priors;

/// <summary>What a fit knows of its coefficients, in the form that a normal prior takes.</summary>
internal static class Information
{
    /// <summary>A coefficient whose variance the others explain to within this share has none of its own.</summary>
    private const double Singular = 1e-12;

    /// <summary>
    /// Linear functions of the user's coefficients whose misses are independent standard normals, when the fit's
    /// information is multiplied by a weight. They say nothing along any direction in which the fit was aliased.
    /// </summary>
    public static PenaltyRow[] Root(Estimates estimates, double weight)
    {
        // The working covariance keeps its digits however collinear the user's columns are.
        (Basis basis, int size) = (estimates.Basis, estimates.Point.Length);
        int StartOf(int k) => k / basis.Columns * basis.UserColumns;
        bool IsHeld(int k) => estimates.Aliased[StartOf(k) + Last(basis.Vectors[k % basis.Columns]).Index];
        Cholesky root = FactorReversed(estimates.Covariance, size, IsHeld);

        // With Σ = RR′, the rows of R⁻¹(γ − estimates) are independent standard normals. R is upper triangular, as T
        // is, so the functions are triangular in the user's coefficients too, which drawing from the prior needs.
        var rows = new List<PenaltyRow>();
        foreach (int k in Enumerable.Range(0, size).Reverse().Where(k => !IsHeld(k)))
        {
            double[] working = new double[size];
            working[size - 1 - k] = Math.Sqrt(weight);
            root.SolveUpper(working);
            Array.Reverse(working);
            rows.Add(new(Basis.Sparse(InUsers(working)), Vectors.Dot(working, estimates.Point)));
        }

        return [.. rows];

        // Solves T′a = r, where each column of T is made of its own and earlier ones. The earlier rows saw an aliased
        // coefficient only together with those that it depends on, so the function must vanish on that dependency.
        double[] InUsers(double[] working)
        {
            double[] function = new double[estimates.Aliased.Length];
            for (int k = 0; k < size; k++)
            {
                Complete(function.AsSpan(StartOf(k)), basis.Vectors[k % basis.Columns], working[k]);
            }

            foreach (Entry[] dependency in estimates.Dependencies)
            {
                for (int start = 0; start < function.Length; start += basis.UserColumns)
                {
                    if (estimates.Aliased[start + Last(dependency).Index])
                    {
                        Complete(function.AsSpan(start), dependency, 0);
                    }
                }
            }

            return function;
        }
    }

    /// <summary>The Cholesky factor of a covariance, with its coefficients taken from last to first.</summary>
    private static Cholesky FactorReversed(double[] covariance, int size, Func<int, bool> isHeld)
    {
        double[] reversed = [.. covariance];
        Array.Reverse(reversed);
        var root = new Cholesky(size);
        for (int j = 0; j < size; j++)
        {
            double pivot = root.Eliminate(j, reversed.AsSpan(j * size, size));
            if (isHeld(size - 1 - j))
            {
                root.Skip(j);
                continue;
            }

            root.Accept(j, pivot > Singular * reversed[j * (size + 1)] ? pivot : throw GlmException.Of(
                $"The earlier fit's covariance is singular, as a sandwich from few clusters is,",
                $"so it would fix some coefficients for good. Refit it with fewer terms, or without the sandwich."));
        }

        return root;
    }

    /// <summary>Changes the element at a vector's last index, so that the function has the given value on it.</summary>
    private static void Complete(Span<double> function, Entry[] vector, double value) =>
        function[Last(vector).Index] += (value - Entry.Dot(vector, function)) / Last(vector).Value;

    private static Entry Last(Entry[] vector) => vector.DefaultIfEmpty().MaxBy(entry => entry.Index);
}
