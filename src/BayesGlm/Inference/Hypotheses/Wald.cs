using BayesGlm.Data;
using BayesGlm.Design;
using BayesGlm.Model;
using BayesGlm.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Inference;

/// <summary>Wald tests of linear restrictions on the user's coefficients.</summary>
internal static class Wald
{
    /// <summary>A restriction with less than this share of its length outside the earlier ones repeats them.</summary>
    private const double Repeats = 1e-10;

    /// <summary>A pivot below this share of its variance is what rounding leaves of a singular covariance.</summary>
    private const double Singular = 1e-12;

    /// <summary>Tests that the named terms or coefficients are all 0. Aliased ones are left out.</summary>
    public static HypothesisTest OfZeros(FitState fit, IEnumerable<string> names)
    {
        bool[] aliased = fit.Estimates.Aliased;
        int[] asked = [.. names.SelectMany(name => PositionsOf(fit.Model, name)).Distinct()], tested = [.. asked.Where(j => !aliased[j])];
        if (tested.Length == 0)
        {
            string[] all = fit.Model.CoefficientNames(), repeated = Array.ConvertAll(asked, j => all[j]);
            throw asked.Length == 0
                ? new GlmException("There is nothing to test: name at least one term or coefficient.")
                : GlmException.Of($"There is nothing to test, because {Quoted.List(repeated)} repeats earlier columns and is aliased.");
        }

        return Of(fit, [.. tested.Select(j => Entry.ToDense([new(j, 1)], aliased.Length))], new double[tested.Length]);
    }

    /// <summary>Tests Lβ = values. Rows that follow from earlier ones are left out.</summary>
    public static HypothesisTest OfMatrix(FitState fit, Matrix<double> restrictions, double[] values)
    {
        int size = fit.Estimates.Aliased.Length;
        if (restrictions.ColumnCount != size || restrictions.RowCount != values.Length)
        {
            throw GlmException.Of(
                $"A hypothesis needs a column for each of the {size} coefficients and a value for each row, but it has {restrictions.ColumnCount} columns, {restrictions.RowCount} rows and {values.Length} values.");
        }

        if (!restrictions.Enumerate().Concat(values).All(double.IsFinite))
        {
            throw new GlmException("A hypothesis must hold only finite numbers.");
        }

        // With its value appended, a row that repeats the others still does so, and one that contradicts them does not.
        List<double[]> axes = [], axesWithValues = [], rows = [];
        List<double> kept = [];
        foreach ((int i, double[] row) in restrictions.ToRowArrays().Index())
        {
            bool isNew = Vectors.TryExtend(axes, [.. row], Repeats);
            bool saysMore = Vectors.TryExtend(axesWithValues, [.. row, values[i]], Repeats);
            if (isNew)
            {
                rows.Add(row);
                kept.Add(values[i]);
            }
            else if (saysMore)
            {
                throw GlmException.Of($"No coefficients can meet the hypothesis: its {Dataset.RowName(i)} is all zeros or follows from earlier rows, but its value does not.");
            }
        }

        return rows.Count > 0 ? Of(fit, [.. rows], [.. kept]) : throw new GlmException("There is nothing to test: the hypothesis has no row other than zeros.");
    }

    /// <summary>The test of independent restrictions on the working coefficients: F if the fit's intervals use t, else chi-square.</summary>
    public static HypothesisTest Test(Estimates estimates, double[][] rows, double[] values)
    {
        // Orthonormal restrictions on the working coefficients say the same, and their covariance is as well conditioned as can be.
        List<double[]> axes = [];
        double[] targets = new double[rows.Length], misses = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            double[] axis = [.. rows[i]];
            double scale = Standardiser.ScaleFor(Vectors.Largest(axis));
            Vectors.Scale(axis, scale);
            double explained = Vectors.Dot(Vectors.Orthogonalise(axis, axes), targets.AsSpan(0, i)), length = Vectors.Norm(axis);
            Vectors.Scale(axis, 1 / length);
            axes.Add(axis);
            targets[i] = ((values[i] * scale) - explained) / length;
            misses[i] = Vectors.Dot(axis, estimates.Point) - targets[i];
        }

        var factor = new Cholesky(rows.Length);
        if (!factor.TryFactor([.. axes.Select(estimates.CovarianceWith).SelectMany(product => axes.Select(axis => Vectors.Dot(axis, product)))])
            || factor.LeastPivotShare < Singular)
        {
            throw GlmException.Of(
                $"The hypothesis cannot be tested, because its covariance is singular. The fit is exact, or there are too few clusters or rows to test so many restrictions ({rows.Length}) together.");
        }

        factor.SolveLower(misses);
        return new(Vectors.Dot(misses, misses), rows.Length, double.IsFinite(estimates.DegreesOfFreedom) ? estimates.DegreesOfFreedom : null);
    }

    private static int[] PositionsOf(ModelSpecification model, string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return model.PositionsOf(name) is [_, ..] positions
            ? positions
            : throw GlmException.Of($"There is no term or coefficient {Quoted.Text(name)}. {NearestName.Hint(name, model.TermAndCoefficientNames(), "names")}");
    }

    private static HypothesisTest Of(FitState fit, double[][] rows, double[] values)
    {
        RequireFinite(fit, rows);
        return Test(fit.Estimates, Array.ConvertAll(rows, row => fit.Estimates.Basis.ToWorking(row, fit.Estimates.Predictors)), values);
    }

    private static void RequireFinite(FitState fit, double[][] rows)
    {
        fit.RequireCovariance("A Wald test");
        foreach ((int j, string name) in fit.Model.CoefficientNames().Index())
        {
            if (!fit.Estimates.IsFinite(j) && rows.Any(row => row[j] != 0))
            {
                throw fit.Estimates.Aliased[j]
                    ? GlmException.Of($"The hypothesis involves {Quoted.Text(name)}, which is aliased and has no estimate. Leave it out.")
                    : GlmException.Of($"The hypothesis involves {Quoted.Text(name)}, which is infinite because the data are separated. Compare deviances instead, or use a prior.");
            }
        }
    }
}
