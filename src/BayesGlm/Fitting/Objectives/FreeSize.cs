namespace BayesGlm.Fitting.Objectives;

/// <summary>The negative binomial with its log size as one more parameter.</summary>
internal static class FreeSize
{
    public const string Name = "(Size)";

    /// <summary>
    /// The likelihood of a posterior's data alone. Its value is measured from the Poisson likelihood with each count as
    /// its own mean.
    /// </summary>
    public static LogPosterior Of(LogPosterior atKnownSize)
    {
        MeanFunction poisson = Family.Poisson(atKnownSize.Family.Link).MeanFunction;
        return new(atKnownSize.Rows.Select(new AsCounts()), atKnownSize.Family)
        {
            Density = MarginalDensity.Of(poisson, Mixture.PoissonByExpectedCount),
            Held = atKnownSize.Held is { } held ? [.. held, false] : null,
        };
    }

    /// <summary>
    /// The α = 1 / size at which the variances match the squared residuals at a point, in a sample of one block in so
    /// many. It is above 0 just where the likelihood rises from the Poisson's.
    /// </summary>
    public static double MomentEstimate(LogPosterior atKnownSize, double[] point, Execution execution, int stride = 1)
    {
        var predictors = new PointInSlots(atKnownSize.Rows);
        predictors.MoveTo(point);
        var pass = new MomentPass(predictors, atKnownSize.Family.MeanFunction, execution) { Stride = stride };
        Span<double> moments = pass.Over(atKnownSize.Rows);
        return moments[0] / moments[1];
    }

    private sealed class MomentPass(PointInSlots point, MeanFunction link, Execution execution)
        : PortablePass(execution)
    {
        public Span<double> Over(IRows rows) => Run(rows, length: 2);

        public override void AddBlock(Block block, Span<double> sums)
        {
            RowTotals data = block.Batch.Observed;
            Span<double> means = point.Predict(block).Predictor(0);
            means = means[..Math.Clamp(data.Rows - block.Start, 0, block.Count)];
            link.ToMeans(means);
            for (int i = 0; i < means.Length; i++)
            {
                double weight = data.Weights[block.Start + i], count = data.Totals[0][block.Start + i] / weight;
                double residual = count - means[i];
                sums[0] += weight * ((residual * residual) - count);
                sums[1] += weight * means[i] * means[i];
            }
        }
    }

    /// <summary>This density is not linear in a row's total, so a weight must count copies of its row.</summary>
    private sealed record AsCounts : RowChange
    {
        public override Batch Apply(Batch rows)
        {
            (double[][] totals, double[] weights) = rows.Observed;
            Batch withSize = rows.WithScalar(Name, ParameterScale.Log);
            if (!weights.AsSpan().ContainsAnyExcept(1))
            {
                return withSize with { Responses = rows.Observed };
            }

            double[] counts = new double[weights.Length];
            TensorPrimitives.Divide(totals[0], weights, counts);
            double[] ones = Array.ConvertAll(weights, _ => 1.0);
            return withSize with { Responses = new([counts], ones), Copies = weights };
        }
    }
}
