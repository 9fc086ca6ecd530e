using BayesGlm.Design;
using BayesGlm.Families.Densities;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Search;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Priors;
using BayesGlm.Rank;
using BayesGlm.Rows;

namespace BayesGlm.Fitting.Objectives;

/// <summary>One maximisation as plain data: a family at a known size, and a prior at a known dispersion.</summary>
/// <param name="Design">The data's rows, followed by any points of the prior.</param>
/// <param name="Family">The family.</param>
/// <param name="Totals">The totals and weights of the data and the prior together.</param>
/// <param name="Offset">One value for each row of the design.</param>
internal sealed record Problem(WorkingDesign Design, Family Family, RowTotals Totals, double[]? Offset)
{
    /// <summary>The data's own totals and weights.</summary>
    public RowTotals Data { get; init; } = Totals;

    public PenaltyRow[] PenaltyRows { get; init; } = [];

    public bool IsJeffreys { get; init; }

    /// <summary>The rows whose information defines Jeffreys' prior, where they are not the problem's own, as in a bootstrap draw.</summary>
    public RowTotals? JeffreysTotals { get; init; }

    /// <summary>The factor on the penalty and on Jeffreys' prior.</summary>
    public double Dispersion { get; init; } = 1;

    /// <summary>The working coefficients that nothing identifies, which keep their starting values.</summary>
    public bool[]? Held { get; init; }

    /// <summary>For each category of a multinomial, a vast negative number in the rows where it cannot occur.</summary>
    public double[][]? Exclusions { get; init; }

    public int Size => Family.Predictors * Design.Columns;

    /// <summary>Whether there can be a second maximum. Rows that share one mean have only one.</summary>
    public bool MayHaveSeveralMaxima => (IsJeffreys || !Family.IsConcave) && Size > 0 && !(IsLevel && Offset is null);

    /// <summary>Whether the design is no more than an intercept.</summary>
    public bool IsLevel => Design.Columns == (Design.Constant < 0 ? 0 : 1);

    /// <summary>Whether the objective can rise without end as a mean nears the end of its range, so that only a local maximum is an estimate.</summary>
    public bool IsUnbounded => (IsJeffreys && Family.MeanFunction.IsBounded) || Totals.HasZerosUnderSquare(Family);

    public FamilyTerms Terms() => FamilyTerms.Of(Family, Totals.Totals, Totals.Weights, Exclusions);

    public Penalty? Penalty() => PenaltyRows.Length == 0 ? null : new(PenaltyRows, Design.Basis, Family.Predictors, Dispersion);

    public IObjective Objective(Execution execution) => IsJeffreys
        ? new JeffreysObjective(Design, (this with { Totals = JeffreysTotals ?? Totals }).Terms(), Offset, Dispersion, execution) { Reweighted = JeffreysTotals is null ? null : SumOf(Terms(), execution) }
        : SumOf(Terms(), execution);

    /// <summary>The objective without Jeffreys' prior, with these row terms in the family's place.</summary>
    public Objective SumOf(RowTerms terms, Execution execution, int stride = 1) => new(Design, terms, Offset, execution)
    {
        Data = FamilyTerms.Of(Family, Data.Totals, Data.Weights, Exclusions),
        Penalty = Penalty(),
        Stride = stride,
    };

    /// <summary>The first predictor of every row.</summary>
    public double[] Predictors(ReadOnlySpan<double> point, Execution execution) => Design.Times(point, execution, Offset);

    /// <summary>
    /// The problem in columns that are well-conditioned under the terms' weights at the first point; null if there are no
    /// better ones. The points are changed to match.
    /// </summary>
    public Problem? Rebased(RowTerms terms, double[][] points, Execution execution)
    {
        if (Held is not null || Family.IsMultinomial)
        {
            return null;
        }

        double[] weights = RowPass.Collect(Design, terms, Offset, points[0], execution, rows => terms.Evaluate(rows, Derivatives.Fisher), rows => rows.Curvature(0, 0))[0];
        WorkingDesign design = Orthogonaliser.Rebase(Design, weights, points, execution);
        return design == Design ? null : this with { Design = design };
    }

    /// <summary>Rules that suit the problem's size and scale.</summary>
    public NewtonRules Rules(int maxIterations = FitOptions.DefaultIterations)
    {
        // Rough counts of the work in a pass, in multiply-adds a row, and in a factorisation. Only X′WX gains in full from wider vectors.
        double dense = Design.Dense.Length, terms = Design.Factors.Length, pairs = Family.Predictors * (Family.Predictors + 1) / 2.0;
        int widest = Design.Factors.Select(term => Math.Min(term.Coding.Length, Design.Columns) - 1).DefaultIfEmpty().Max();
        double plain = Design.Rows * Family.Predictors * (100 + (16 * dense) + (40 * terms));
        double products = dense * (dense + 4) / 2 * Lanes.Widest / Lanes.Count;
        double curvature = (Design.Rows * pairs * (products + (terms * (100 + (15 * terms))))) + (Math.Pow(Size, 2) * (Size - widest));
        return new()
        {
            Unit = StartingPoints.UnitOf(this),

            // The last step is still taken, so this bounds the error of the information and not that of the estimates.
            Tolerance = Math.Clamp(1e-13 * Design.Rows, 1e-12, 1e-7),
            MaxIterations = maxIterations,
            CurvatureCost = curvature > 1e6 && !IsJeffreys ? curvature / plain : 0,
            IsCurvatureRough = IsJeffreys,
            Held = Held,
        };
    }
}
