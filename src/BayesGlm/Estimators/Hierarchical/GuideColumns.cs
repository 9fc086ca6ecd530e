using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Priors.Terms;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Hierarchical;

/// <summary>Poses a model in the columns that suit its guide. A climb's own suit most.</summary>
internal static class GuideColumns
{
    /// <summary>
    /// Whether a full factor of the coefficients' precision would cost far more than a pass over the rows, and can be
    /// spared. The columns of different predictors cannot be mixed to make it diagonal.
    /// </summary>
    public static bool IsTooWide(GroupedPosterior posterior)
    {
        const int AlwaysAffordable = 32;
        double size = posterior.Population.Size;
        return posterior.Groups.Size == 0 && size > AlwaysAffordable && size * size > 10 * posterior.Rows.Count
            && (!posterior.HasParts || posterior.Population.Prior.Mixtures is not []);
    }

    /// <summary>The model in those columns, and the mode's coefficients in them.</summary>
    public static (GroupedPosterior Posterior, double[] Coefficients) Choose(
        Mode plain, GroupedPosterior posterior, double[] coefficients, Execution execution) =>
        posterior.Population.Prior.Mixtures is not [] ? Standardised(plain, posterior, coefficients)
        : IsTooWide(posterior) ? Diagonalised(plain, posterior, coefficients, execution)
        : (posterior, coefficients);

    private static GroupedPosterior In(WorkingDesign design, GroupedPosterior posterior, Mode plain) => posterior with
    {
        Rows = posterior.Rows.Whole.In(design, plain.Likelihood),
        Population = posterior.Population with { Rows = posterior.Population.Whole.In(design, plain.Likelihood) },
    };

    /// <summary>
    /// Columns that are only centred and scaled, in which each unknown scale concerns one coefficient. In those of a
    /// climb, a column that depends on the others is made of them all.
    /// </summary>
    private static (GroupedPosterior, double[]) Standardised(
        Mode plain, GroupedPosterior posterior, double[] coefficients)
    {
        DesignMatrix x = plain.Likelihood.Data.Design;
        WorkingDesign design = plain.Likelihood.Model.Encoding.Layout.Standardise(x)
            .Without(plain.Identification.Aliased[..x.Columns]);
        double[] stated = posterior.Population.Parameters.ToUser(coefficients);
        posterior = In(design, posterior, plain);
        return (posterior, posterior.Population.Basis.FromUser(stated, plain.Family.Predictors));
    }

    /// <summary>
    /// Columns in which the information and the prior's curvature are both diagonal, at any dispersion. Those of which
    /// the data say nothing stay zero, and cost a pass nothing.
    /// </summary>
    private static (GroupedPosterior, double[]) Diagonalised(
        Mode plain, GroupedPosterior posterior, double[] coefficients, Execution execution)
    {
        LogPosterior population = posterior.Population;
        var sum = new RowSum(population.Rows, population.Density, execution);
        Evaluation prior = posterior.PriorAt(coefficients, execution);
        double[][] ofRows = RowsOf(sum.At(coefficients, Derivatives.Fisher).Curvature);
        double[][] ofPrior = RowsOf(prior.Curvature);
        Array.ForEach(ofRows, row => Vectors.Scale(row, 1 / plain.WeighingDispersion));
        (double[][] axes, int zeros) = CommonAxes(ofRows, ofPrior, execution);

        WorkingDesign old = population.Whole.Design;
        WorkingColumn[] columns =
            [.. axes[zeros..].Select((axis, k) => new WorkingColumn(zeros + k, old.Times(axis, execution)))];
        Entry[][] madeOf = Array.ConvertAll(axes, axis => Basis.Sparse(old.Basis.ToUser(axis)));
        posterior = In(new(old.Rows, columns, [], old.Basis with { Vectors = madeOf }), posterior, plain);

        // The axes are orthonormal under the whole curvature.
        double[] start = Times(axes, Times(ofRows, coefficients));
        Vectors.AddScaled(start, 1, Times(axes, Times(ofPrior, coefficients)));
        if (population.Prior.Each.Any(term => term.Squares is []))
        {
            return (posterior, start);
        }

        double[] precisions = Array.ConvertAll(axes, axis => Vectors.Dot(axis, Times(ofPrior, axis)));
        double[] pulls = [.. Times(axes, prior.Gradient).Select((slope, j) => slope + (precisions[j] * start[j]))];
        population = posterior.Population with { Prior = new(new DiagonalTerm(precisions, pulls)) };
        return (posterior with { Population = population }, start);
    }

    /// <summary>
    /// Axes on which two matrices are diagonal and add up to the identity, and how many of the first the rows' matrix
    /// does not see. The climb to the mode has factored the same sum, so only rounding can make it singular.
    /// </summary>
    private static (double[][] Axes, int Zeros) CommonAxes(double[][] ofRows, double[][] ofPrior, Execution execution)
    {
        // With the zero columns first, the triangular factor mixes no other into them.
        int size = ofRows.Length, zeros = Enumerable.Range(0, size).Count(j => ofRows[j][j] == 0);
        int[] order = [.. Enumerable.Range(0, size).OrderBy(j => ofRows[j][j] != 0)];
        var factor = new Cholesky(size, execution);
        if (!factor.TryFactor([.. from i in order from j in order select ofRows[i][j] + ofPrior[i][j]]))
        {
            throw new ConvergenceException(
                "The prior is too wide beside the data for the sampler to keep any digits.", "Use a tighter one.");
        }

        double[][] axes = [.. Enumerable.Range(0, size).Select(Whitened)], seen = axes[zeros..];
        double[][] information = Array.ConvertAll(seen, axis => Times(seen, Times(ofRows, axis)));
        var turns = Spectrum.Of(Matrix<double>.Build.DenseOfRowArrays(information)).Vectors.EnumerateColumns();
        return ([.. axes[..zeros], .. turns.Select(turn => Vectors.Combine(seen, turn, size))], zeros);

        double[] Whitened(int k)
        {
            double[] axis = Entry.ToDense([new(k, 1)], size);
            factor.SolveUpper(axis);
            Array.Sort([.. order], axis);
            return axis;
        }
    }

    private static double[][] RowsOf(ICurvature curvature)
    {
        RowProducts.MirrorLower(curvature.Dense, curvature.Size);
        return [.. curvature.Dense.Chunk(curvature.Size)];
    }

    private static double[] Times(double[][] rows, double[] vector) =>
        Array.ConvertAll(rows, row => Vectors.Dot(row, vector));
}
