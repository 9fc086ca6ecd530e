using System.Numerics.Tensors;
using BayesGlm.Families.Densities;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Fitting.Search;

/// <summary>How each row stands at a maximum that has its information: how well it is fitted, and how much say it has or could have.</summary>
internal sealed class RowInfluences(Solution maximum, Execution execution)
{
    /// <summary>A row with more leverage than this holds the maximum where it is.</summary>
    public const double HoldingLeverage = 0.3;

    private readonly Problem problem = maximum.Problem;

    /// <summary>The variance of each row's predictors at unit dispersion, summed over them.</summary>
    public double[] Variances => field ??= SumVariances();

    public double[] Leverages => field ??= [.. Variances.Zip(Terms[0], (variance, weight) => variance * weight)];

    public double[] Deviances => Terms[1];

    private double[][] Terms => field ??= CollectTerms();

    /// <summary>How far each row's first predictor moves when one row's is pushed, and the rest follow at the least cost.</summary>
    public double[] ShiftsWith(int row)
    {
        double[] direction = new double[problem.Size];
        problem.Design.CopyRow(row, direction.AsSpan(0, problem.Design.Columns));
        maximum.Information!.Solve(direction);
        double[] shifts = problem.Design.Times(direction, execution);
        TensorPrimitives.Abs(shifts, shifts);
        return shifts;
    }

    private double[] SumVariances()
    {
        double[] inverse = maximum.Information!.Inverse(), sum = new double[problem.Design.Rows];
        for (int first = 0; first < problem.Size; first += problem.Design.Columns)
        {
            Vectors.AddScaled(sum, 1, problem.Design.QuadraticForms(inverse.AsSpan(first * (problem.Size + 1)), problem.Size, execution));
        }

        return sum;
    }

    private double[][] CollectTerms()
    {
        FamilyTerms terms = problem.Terms();
        return RowPass.Collect(problem.Design, terms, problem.Offset, maximum.Point, execution, Compute, rows => rows.Curvature(0, 0), rows => rows.Deviance);

        void Compute(RowBlock rows)
        {
            terms.Evaluate(rows, Derivatives.Fisher);
            terms.Misfit(rows);
        }
    }
}
