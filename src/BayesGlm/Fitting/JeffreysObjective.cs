using BayesGlm.Design;
using BayesGlm.Families.Densities;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Fitting;

/// <summary>
/// A likelihood plus φ times half the log-determinant of its information. The value and gradient are exact, and take a
/// second pass. The information stands in for the curvature, which it approaches as the data grow.
/// </summary>
internal sealed class JeffreysObjective(WorkingDesign design, FamilyTerms terms, double[]? offset, double dispersion, Execution execution) : IObjective
{
    private readonly Objective likelihood = new(design, terms, offset, execution) { Data = terms };
    private readonly RowSums sums = new(design.Layout, terms);
    private readonly Cholesky information = new(terms.Predictors * design.Columns, execution);
    private readonly double[][] tables = [.. Enumerable.Range(0, terms.Predictors * (terms.Predictors + 1) / 2).Select(_ => new double[design.Layout.TableLength])];
    private readonly double[] slope = new double[terms.Predictors * design.Columns];

    public int Size => slope.Length;

    /// <summary>The likelihood, where it is not the one whose information makes the prior.</summary>
    public Objective? Reweighted { get; init; }

    private RowPass SlopePass => field ??= new(design, terms, offset, sums.Length(Derivatives.Gradient), execution);

    public void Evaluate(Evaluation at)
    {
        at.Kind = Derivatives.Fisher;
        likelihood.Evaluate(at);
        if (!at.IsValid || !information.TryFactor(at.Matrix))
        {
            at.Value = double.NaN;
            return;
        }

        Reweighted?.Evaluate(at);
        double[] inverse = information.Inverse();
        for (int k = 0, pair = 0; k < terms.Predictors; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                design.Layout.ToTable(inverse.AsSpan(((k * Size) + l) * design.Columns), Size, tables[pair++]);
            }
        }

        sums.ReadScores(SlopePass.Run(at.Point, sums.Length(Derivatives.Gradient), AddSlope), slope);
        Vectors.AddScaled(at.Gradient, dispersion / 2, slope);
        at.Value += dispersion / 2 * information.LogDeterminant;
        at.Magnitude += dispersion * (Math.Abs(information.LogDeterminant) + (Size / information.LeastPivotShare) + Vectors.Largest(slope));
    }

    private void AddSlope(DesignBlock x, RowBlock rows, Span<double> total)
    {
        for (int k = 0, pair = 0; k < terms.Predictors; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                x.QuadraticForms(tables[pair++], rows.Curvature(k, l));
            }
        }

        terms.InformationSlope(rows);
        sums.AddScores(x, rows, total);
    }
}
