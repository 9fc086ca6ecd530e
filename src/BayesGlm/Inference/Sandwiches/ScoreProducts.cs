using BayesGlm.Design;
using BayesGlm.Families;
using BayesGlm.Fitting;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Inference;

/// <summary>The middle of a sandwich covariance: a sum of outer products of scores, in working coefficients.</summary>
/// <param name="design">The rows. Any past the scores' end, such as a prior's points, have none.</param>
/// <param name="scores">For each predictor, the slope of each row's log-likelihood.</param>
/// <param name="execution">The threads.</param>
internal sealed class ScoreProducts(WorkingDesign design, double[][] scores, Execution execution)
{
    private readonly int size = scores.Length * design.Columns;
    private readonly double[] sum = new double[scores.Length * design.Columns * scores.Length * design.Columns];

    /// <summary>An empty sum, with the scores of a problem's data, without its prior and at unit dispersion.</summary>
    public static ScoreProducts At(Problem problem, double[] point, Execution execution)
    {
        FamilyTerms terms = (problem with { Totals = problem.Data }).Terms();
        Func<RowBlock, Span<double>>[] readers = [.. Enumerable.Range(0, terms.Predictors).Select(k => new Func<RowBlock, Span<double>>(rows => rows.Score(k)))];
        double[][] scores = RowPass.Collect(problem.Design, terms, problem.Offset, point, execution, rows => terms.Evaluate(rows, Curvature.None), readers);
        return new(problem.Design, Array.ConvertAll(scores, values => values[..problem.Data.Rows]), execution);
    }

    /// <summary>Adds a multiple of the square of each row's score.</summary>
    public void AddRows(Func<int, double> factorOf)
    {
        double[] weights = new double[design.Rows];
        for (int k = 0; k < scores.Length; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                for (int row = 0; row < scores[k].Length; row++)
                {
                    weights[row] = factorOf(row) * scores[k][row] * scores[l][row];
                }

                double[] gram = design.Gram(weights, execution);
                for (int j = 0; j < design.Columns; j++)
                {
                    Vectors.AddScaled(sum.AsSpan((((k * design.Columns) + j) * size) + (l * design.Columns), design.Columns), 1, gram.AsSpan(j * design.Columns));
                }
            }
        }
    }

    /// <summary>Adds a multiple of the square of each group's total score.</summary>
    public void AddGroups(Grouping groups, Func<int, double> factorOf)
    {
        double[] total = new double[size], x = new double[design.Columns];
        for (int group = 0; group < groups.Count; group++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            Array.Clear(total);
            foreach (int row in groups[group])
            {
                design.CopyRow(row, x);
                for (int k = 0; k < scores.Length; k++)
                {
                    Vectors.AddScaled(total.AsSpan(k * x.Length, x.Length), scores[k][row], x);
                }
            }

            double factor = factorOf(group);
            for (int i = 0; i < size; i++)
            {
                // A group meets few of a wide factor's levels.
                Vectors.AddScaled(sum.AsSpan(i * size, total[i] == 0 ? 0 : i + 1), factor * total[i], total);
            }
        }
    }

    /// <summary>I⁻¹ × the sum × I⁻¹, in full and by rows, given the factor of the information at unit dispersion.</summary>
    public double[] Sandwich(Cholesky information) => Sandwich(information.Solve);

    /// <summary>The same, given I⁻¹ itself.</summary>
    public double[] Sandwich(double[] inverse) => Sandwich(row =>
    {
        double[] given = [.. row];
        for (int j = 0; j < size; j++)
        {
            row[j] = Vectors.Dot(inverse.AsSpan(j * size, size), given);
        }
    });

    private double[] Sandwich(Action<Span<double>> solve)
    {
        double[] half = new double[sum.Length], whole = new double[sum.Length];
        SolveRows(half, (i, j) => sum[(Math.Max(i, j) * size) + Math.Min(i, j)]);
        SolveRows(whole, (i, j) => half[(j * size) + i]);
        return whole;

        void SolveRows(double[] matrix, Func<int, int, double> element) => execution.ForEach(size, (_, i) =>
        {
            for (int j = 0; j < size; j++)
            {
                matrix[(i * size) + j] = element(i, j);
            }

            solve(matrix.AsSpan(i * size, size));
        });
    }
}
