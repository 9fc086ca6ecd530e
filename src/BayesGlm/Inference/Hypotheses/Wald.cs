using BayesGlm.Inference.Sandwiches;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Inference.Hypotheses;

/// <summary>Wald tests of linear restrictions on the user's coefficients.</summary>
internal static class Wald
{
    /// <summary>A restriction with less than this share of its length outside the earlier ones repeats them.</summary>
    private const double Repeats = 1e-10;

    /// <summary>A pivot below this share of its variance is what rounding leaves of a singular covariance.</summary>
    private const double Singular = 1e-12;

    /// <summary>The same for a sandwich, which is often singular and is a product of three matrices.</summary>
    private const double SingularSandwich = 1e-9;

    /// <summary>Tests that the named terms or coefficients are all 0. Aliased ones are left out.</summary>
    public static HypothesisTest OfZeros(FitState fit, IEnumerable<string> names)
    {
        bool[] aliased = fit.Estimates.Aliased;
        int[] asked = [.. names.SelectMany(name => PositionsOf(fit.Model, name)).Distinct()];
        int[] tested = [.. asked.Where(j => !aliased[j])];
        if (tested.Length == 0)
        {
            string[] all = fit.Model.CoefficientNames(), repeated = Array.ConvertAll(asked, j => all[j]);
            throw asked.Length == 0
                ? new GlmException("There is nothing to test: name at least one term or coefficient.")
                : GlmException.Of(
                    $"There is nothing to test,",
                    $"because {Quoted.List(repeated)} repeats earlier columns and is aliased.");
        }

        return Of(fit, [.. tested.Select(Entry[] (j) => [new(j, 1)])], new double[tested.Length]);
    }

    /// <summary>Tests Lβ = values. Rows that follow from earlier ones are left out.</summary>
    public static HypothesisTest OfMatrix(FitState fit, Matrix<double> restrictions, double[] values)
    {
        int size = fit.Estimates.Aliased.Length;
        if (restrictions.ColumnCount != size || restrictions.RowCount != values.Length)
        {
            throw GlmException.Of(
                $"A hypothesis needs a column for each of the {size} coefficients and a value for each row,",
                $"but it has {restrictions.ColumnCount} columns,",
                $"{restrictions.RowCount} rows and {values.Length} values.");
        }

        if (!restrictions.Enumerate().Concat(values).All(double.IsFinite))
        {
            throw new GlmException("A hypothesis must hold only finite numbers.");
        }

        // With its value appended, a row that repeats the others still does so, and one that contradicts them does not.
        OrthonormalEquations axes = new(size), axesWithValues = new(size + 1);
        List<Entry[]> rows = [];
        List<double> kept = [];
        foreach ((int i, Vector<double> restriction) in restrictions.EnumerateRows().Index())
        {
            Entry[] row = Basis.Sparse(restriction.AsArray() ?? restriction.ToArray());
            bool isNew = axes.TryAdd(row, 0, Repeats);
            bool saysMore = axesWithValues.TryAdd(values[i] == 0 ? row : [.. row, new(size, values[i])], 0, Repeats);
            if (isNew)
            {
                rows.Add(row);
                kept.Add(values[i]);
            }
            else if (saysMore)
            {
                throw GlmException.Of(
                    $"No coefficients can meet the hypothesis:",
                    $"its {Quoted.Row(i)} is all zeros or follows from earlier rows, but its value does not.");
            }
        }

        return rows.Count > 0 ? Of(fit, [.. rows], [.. kept]) : throw new GlmException(
            "There is nothing to test: the hypothesis has no row other than zeros.");
    }

    /// <summary>
    /// Tests independent restrictions on the working coefficients: F if the fit's intervals use t, else chi-square.
    /// </summary>
    public static HypothesisTest Test(Estimates estimates, double[][] rows, double[] values, Execution execution) =>
        Test(estimates, Array.ConvertAll(rows, row => Basis.Sparse(row)), values, [], execution);

    private static HypothesisTest Test(
        Estimates estimates, Entry[][] rows, double[] values, IEnumerable<string> warnings, Execution execution)
    {
        // Orthonormal restrictions on the working coefficients say the same, and their covariance is as well
        // conditioned as can be.
        var equations = new OrthonormalEquations(estimates.Point.Length);
        bool areIndependent = rows.Zip(values).All(row => equations.TryAdd(row.First, row.Second, 0));
        Entry[][] axes = [.. equations.Axes];
        if (!areIndependent || FactorCovariance(estimates, axes, execution) is not { } factor)
        {
            throw GlmException.Of(
                $"The hypothesis cannot be tested, because its covariance is singular.",
                $"The fit is exact, or there are too few clusters or rows to test these restrictions",
                $"({rows.Length}) together. Test fewer, or other ones.");
        }

        double[] misses = [.. axes.Select((axis, i) => Entry.Dot(axis, estimates.Point) - equations.Values[i])];
        factor.SolveLower(misses);
        double freedom = Satterthwaite.DegreesOfFreedom(estimates, rows);
        if (estimates.ModelCovariance is not null && rows.Length > Math.Max(2, freedom / 3))
        {
            warnings = warnings.Append(
                Invariant($"A sandwich covariance on {freedom:G6} degrees of freedom is too rough to test ")
                + Invariant($"{rows.Length} restrictions together: the p-value is likely to be far too small."));
        }

        return new(Vectors.Dot(misses, misses), rows.Length, double.IsFinite(freedom) ? freedom : null, [.. warnings]);
    }

    /// <summary>The factor of the covariance of functions of the working coefficients; null if singular.</summary>
    private static Cholesky? FactorCovariance(Estimates estimates, Entry[][] axes, Execution execution)
    {
        int size = estimates.Point.Length;
        double[] covariance = new double[axes.Length * axes.Length];
        double[] product = new double[size];
        for (int i = 0; i < axes.Length; i++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            Array.Clear(product);
            foreach (Entry entry in axes[i])
            {
                Vectors.AddScaled(product, entry.Value, estimates.Covariance.AsSpan(entry.Index * size, size));
            }

            for (int j = 0; j <= i; j++)
            {
                covariance[(i * axes.Length) + j] = Entry.Dot(axes[j], product);
            }

            // A variance that is only rounding error has a pivot like any other, so it is judged against the model's.
            double implied = estimates.ModelCovariance is { } model
                ? axes[i].Sum(entry => entry.Value * Entry.Dot(axes[i], model.AsSpan(entry.Index * size)))
                : 0;
            if (covariance[(i * axes.Length) + i] < SandwichWarnings.Vanishing * implied)
            {
                return null;
            }
        }

        var factor = new Cholesky(axes.Length, execution);
        double leastShare = estimates.ModelCovariance is null ? Singular : SingularSandwich;
        return factor.TryFactor(covariance) && factor.LeastPivotShare >= leastShare ? factor : null;
    }

    private static int[] PositionsOf(ModelSpecification model, string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return model.PositionsOf(name) is [_, ..] positions
            ? positions
            : throw GlmException.Of(
                $"There is no term or coefficient {Quoted.Text(name)}.",
                $"{NearestName.Hint(name, model.TermAndCoefficientNames(), "names")}");
    }

    private static HypothesisTest Of(FitState fit, Entry[][] rows, double[] values)
    {
        RequireFinite(fit, rows);
        Basis basis = fit.Estimates.Basis;
        Entry[][] uses = Entry.Transpose(basis.Vectors, basis.UserColumns);
        var working = new SparseSum(fit.Estimates.Point.Length);
        return Test(fit.Estimates, Array.ConvertAll(rows, ToWorking), values, fit.AllWarnings(), Execution.Default);

        Entry[] ToWorking(Entry[] row)
        {
            foreach (Entry entry in row)
            {
                (int predictor, int column) = Math.DivRem(entry.Index, basis.UserColumns);
                working.Add(uses[column], entry.Value, predictor * basis.Columns);
            }

            return working.Take();
        }
    }

    private static void RequireFinite(FitState fit, Entry[][] rows)
    {
        fit.RequireCovariance("A Wald test");
        HashSet<int> involved = [.. rows.SelectMany(row => row).Select(entry => entry.Index)];
        foreach ((int j, string name) in fit.Model.CoefficientNames().Index())
        {
            if (!fit.Estimates.IsFinite(j) && involved.Contains(j))
            {
                string fault = fit.Estimates.Aliased[j]
                    ? "aliased and has no estimate. Leave it out."
                    : fit.Model.Family.HasParts
                    ? "not finite at the limit that the fit reached. Compare deviances instead, or use a prior."
                    : "infinite because the data are separated. Compare deviances instead, or use a prior.";
                throw GlmException.Of($"The hypothesis involves {Quoted.Text(name)}, which is {fault}");
            }
        }
    }
}
