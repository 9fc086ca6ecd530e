using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Correlated;

/// <summary>
/// The generalized estimating function of Liang and Zeger (1986), plus a prior's score. With Pearson's residuals r and
/// the roots S of Fisher's weights, independent rows have the score X′Sr and the information X′S²X. Correlated ones
/// have X′SR⁻¹r and X′SR⁻¹SX, so this adds what R⁻¹ − I gives to the log posterior's own derivatives.
/// <para>
/// The result is the gradient of nothing. Its value is a constant, so that the line search goes by the slopes alone.
/// </para>
/// </summary>
internal sealed class EstimatingFunction : IObjective
{
    private readonly IObjective independent;
    private readonly WorkingDesign design;
    private readonly RowDensity density;
    private readonly CorrelationPattern pattern;
    private readonly Execution execution;
    private readonly PredictorPass pass;
    private readonly double observations;

    // A prior's points follow the data's rows, and have zeros here.
    private readonly double[] roots, residuals, diagonal, factors, added;
    private double? parameter;

    public EstimatingFunction(LogPosterior posterior, CorrelationPattern pattern, Execution execution)
    {
        (this.pattern, this.execution) = (pattern, execution);
        independent = posterior.Objective(execution);
        Batch data = posterior.Whole with { Responses = posterior.Whole.Observed };
        (design, density) = (data.Design, posterior.Density);
        pass = new(data, Standardise, execution) { ScratchRows = density.ScratchRows };
        observations = pattern.Sizes.Sum();
        (roots, residuals) = (new double[design.Rows], new double[design.Rows]);
        (diagonal, added) = (new double[design.Rows], new double[design.Rows]);
        factors = new double[pattern.Links];
    }

    public int Size => independent.Size;

    /// <summary>The parameter of R, if it is not to be estimated anew at every point.</summary>
    public double? Held { get; init; }

    /// <summary>Its value at the last valid point.</summary>
    public double Parameter => parameter ?? 0;

    /// <summary>The last value at which it was stopped short of a singular R; null if it never was.</summary>
    public double? MetBound { get; private set; }

    /// <summary>The root mean square of the residuals at a point, on the scale of the predictor.</summary>
    public double ResidualSizeAt(double[] point)
    {
        pass.At(point, length: 0);
        return Vectors.Norm(residuals) / Vectors.Norm(roots);
    }

    public void Evaluate(Evaluation at)
    {
        at.Wanted = at.HasCurvature ? Derivatives.Fisher : Derivatives.Gradient;
        independent.Evaluate(at);
        at.Value = at.IsValid && TryStandardise(at.Point) ? 0 : double.NaN;
        if (!at.IsValid)
        {
            return;
        }

        Vectors.AddScaled(at.Gradient, 1, design.TransposeTimes(AddedScores(), execution));
        if (at.HasCurvature)
        {
            AddInformation(at.Curvature.Dense);
        }
    }

    /// <summary>SR⁻¹r at the last point. A cluster's share in the data's score is its part of X′ times this.</summary>
    public double[] Scores()
    {
        double[] scores = [.. AddedScores()];
        TensorPrimitives.MultiplyAdd(roots, residuals, scores, scores);
        return scores[..pattern.Clusters.Numbers.Length];
    }

    private bool TryStandardise(double[] point)
    {
        pass.At(point, length: 0);
        double meanSquare = Vectors.Dot(residuals, residuals) / observations;
        if (!double.IsFinite(meanSquare))
        {
            return false;
        }

        double estimate = Held ?? (meanSquare > 0 ? pattern.Estimate(residuals, meanSquare, parameter) : 0);
        if (estimate != parameter)
        {
            parameter = estimate;
            MetBound = pattern.IsSingular(estimate) ? estimate : MetBound;
            pattern.Invert(estimate, diagonal, factors);
        }

        return true;
    }

    [MethodImpl(Lanes.Hot)]
    private void Standardise(Block block, RowBlock terms, Span<double> _)
    {
        density.Evaluate(terms, Derivatives.Fisher);
        ReadOnlySpan<double> scores = terms.Score(0), weights = terms.Curvature(0, 0);
        int count = Math.Min(block.Count, pattern.Clusters.Numbers.Length - block.Start);
        for (int i = 0, row = block.Start; i < count; i++, row++)
        {
            roots[row] = Math.Sqrt(weights[i]);

            // Far into a tail, a row that is fitted exactly has neither score nor weight.
            residuals[row] = scores[i] == 0 ? 0 : scores[i] / roots[row];
        }
    }

    /// <summary>S (R⁻¹ − I) r.</summary>
    [MethodImpl(Lanes.Hot)]
    private double[] AddedScores()
    {
        TensorPrimitives.Multiply(diagonal, residuals, added);
        for (int k = 0; k < factors.Length; k++)
        {
            ReadOnlySpan<Entry> link = pattern.Link(k);
            double share = factors[k] * Entry.Dot(link, residuals);
            foreach (Entry member in link)
            {
                added[member.Index] += share * member.Value;
            }
        }

        TensorPrimitives.Multiply(added, roots, added);
        return added;
    }

    /// <summary>Adds X′S (R⁻¹ − I) SX to the lower triangle.</summary>
    [MethodImpl(Lanes.Hot)]
    private void AddInformation(double[] information)
    {
        TensorPrimitives.Multiply(roots, roots, added);
        TensorPrimitives.Multiply(added, diagonal, added);
        Vectors.AddScaled(information, 1, design.Gram(added, execution));
        var sum = new SparseSum(Size);
        var room = new Entry[Size];
        for (int k = 0; k < factors.Length; k++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            foreach (Entry member in pattern.Link(k))
            {
                sum.Add(design.SparseRow(member.Index, room), member.Value * roots[member.Index]);
            }

            sum.AddSquareTo(information, factors[k]);
            sum.Clear();
        }
    }
}
