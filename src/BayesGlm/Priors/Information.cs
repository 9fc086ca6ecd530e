using BayesGlm.Priors.Terms;

namespace BayesGlm.Priors;

/// <summary>What a fit knows of its coefficients, in the form that a normal prior takes.</summary>
internal static class Information
{
    /// <summary>A coefficient whose variance the others explain to within this share has none of its own.</summary>
    private const double Singular = 1e-12;

    /// <summary>If the rows have less than this share in a precision, taking the penalty out leaves rounding.</summary>
    private const double Swamped = 1e-8;

    /// <summary>
    /// Linear functions of the user's coefficients whose misses are independent standard normals, when the fit's
    /// information is multiplied by a weight. They say nothing along any direction in which the fit was aliased.
    /// </summary>
    /// <param name="estimates">The fit.</param>
    /// <param name="shrinkage">
    /// The share that a smooth's penalty has in each coefficient's precision. That penalty is taken out.
    /// </param>
    /// <param name="weight">The weight.</param>
    public static PenaltyRow[] Root(Estimates estimates, double[] shrinkage, double weight)
    {
        // The working covariance keeps its digits however collinear the user's columns are.
        estimates = estimates.Predictors == 1 ? InUsersOrder(estimates) : estimates;
        (Basis basis, int size) = (estimates.Basis, estimates.Point.Length);
        int StartOf(int k) => k / basis.Columns * basis.UserColumns;
        int Owner(int k) => StartOf(k) + Last(basis.Vectors[k % basis.Columns]).Index;
        int[] owners = [.. Enumerable.Range(0, size).Select(Owner)];
        bool[] held = Array.ConvertAll(owners, j => estimates.Aliased[j] || shrinkage[j] > 1 - Swamped);
        double[] penalties =
            [.. owners.Select((j, k) => held[k] ? 0 : shrinkage[j] / estimates.Covariance[k * (size + 1)])];
        Cholesky root = FactorReversed(estimates.Covariance, size, held);
        var functions = penalties.Any(penalty => penalty > 0)
            ? Unpenalised(root, estimates.Point, penalties)
            : Whitened(root, estimates.Point, held);
        return [.. functions.Select(each =>
        {
            Vectors.Scale(each.Function, Math.Sqrt(weight));
            return new PenaltyRow(Basis.Sparse(InUsers(each.Function)), Math.Sqrt(weight) * each.Target);
        })];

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

    /// <summary>
    /// With Σ = RR′, the rows of R⁻¹(γ − estimates) are independent standard normals. R is upper triangular, as T is,
    /// so the functions are triangular in the user's coefficients too, which drawing from the prior needs.
    /// </summary>
    private static IEnumerable<(double[] Function, double Target)> Whitened(Cholesky root, double[] point, bool[] held)
    {
        foreach (int k in Enumerable.Range(0, point.Length).Reverse().Where(k => !held[k]))
        {
            double[] function = ColumnOfInverse(root, point.Length - 1 - k);
            Array.Reverse(function);
            yield return (function, Vectors.Dot(function, point));
        }
    }

    /// <summary>
    /// Without a diagonal penalty S, the information is H = Σ⁻¹ − S = LL′ and the score at the estimates is Sγ. The
    /// functions are the rows of L′, and that score moves their targets by L⁻¹Sγ.
    /// </summary>
    private static IEnumerable<(double[] Function, double Target)> Unpenalised(
        Cholesky root, double[] point, double[] penalties)
    {
        (double[] information, int size) = (root.Inverse(), point.Length);
        Array.Reverse(information);
        double[] score = [.. penalties.Zip(point, (penalty, estimate) => penalty * estimate)];
        var factor = new Cholesky(size);
        for (int k = 0; k < size; k++)
        {
            information[k * (size + 1)] -= penalties[k];
        }

        for (int k = 0; k < size; k++)
        {
            double pivot = factor.Eliminate(k, information.AsSpan(k * size, size));
            if (!(pivot > Singular * (information[k * (size + 1)] + penalties[k])))
            {
                factor.Skip(k);
                continue;
            }

            factor.Accept(k, pivot);
            double[] direction = ColumnOfInverse(factor, k), function = new double[size];
            for (int j = k; j < size; j++)
            {
                function[j] = Vectors.Dot(information.AsSpan(j * size, size), direction);
            }

            yield return (function, Vectors.Dot(function, point) + Vectors.Dot(direction, score));
        }
    }

    /// <summary>Thresholds are the first of the user's coefficients, but the last of the working ones.</summary>
    private static Estimates InUsersOrder(Estimates estimates)
    {
        Entry[][] vectors = estimates.Basis.Vectors;
        int[] order = [.. Enumerable.Range(0, vectors.Length).OrderBy(k => Last(vectors[k]).Index)];
        return estimates with
        {
            Basis = estimates.Basis with { Vectors = DesignMatrix.Gather(vectors, order) },
            Point = DesignMatrix.Gather(estimates.Point, order),
            Covariance = [.. from i in order from j in order select estimates.Covariance[(i * order.Length) + j]],
        };
    }

    /// <summary>A column of L′⁻¹.</summary>
    private static double[] ColumnOfInverse(Cholesky factor, int k)
    {
        double[] column = Entry.ToDense([new(k, 1)], factor.Size);
        factor.SolveUpper(column);
        return column;
    }

    /// <summary>The Cholesky factor of a covariance, with its coefficients taken from last to first.</summary>
    private static Cholesky FactorReversed(double[] covariance, int size, bool[] held)
    {
        double[] reversed = [.. covariance];
        Array.Reverse(reversed);
        var root = new Cholesky(size);
        for (int j = 0; j < size; j++)
        {
            double pivot = root.Eliminate(j, reversed.AsSpan(j * size, size));
            if (held[size - 1 - j])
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
