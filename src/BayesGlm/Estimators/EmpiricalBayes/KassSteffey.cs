using BayesGlm.Families.Curves;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>
/// Combines each unit with one estimate of the prior. The variance is that of Kass and Steffey (1989): the posterior
/// variance at the estimates, plus what their errors do to the posterior mean, to first order.
/// </summary>
internal sealed class KassSteffey(EmpiricalBayesState state)
{
    private readonly ModelSpecification model = state.Model;
    private readonly VarianceFunction variance = state.Model.Family.VarianceFunction;

    /// <summary>Rows without totals have no data.</summary>
    public UnitResult[] Shrink(MarginalRows rows, LinearRows linear, RowSelection selection, Execution execution)
    {
        UnitResult[] results = GC.AllocateUninitializedArray<UnitResult>(selection.Count);
        var units = Batch.WithKnownPredictor(linear.Predictors, RowTotals.None);
        Curve[] toMean = CurveRoutes.ToMean(model.Family.Link, variance, variance.Scale);
        var pass = new PredictorPass(units, ShrinkBlock, execution)
        {
            ScratchRows = ChainRule.ScratchRows,
            ReadsDesign = false,
        };
        pass.At([], length: 0);
        return results;

        void ShrinkBlock(Block block, RowBlock terms, Span<double> _)
        {
            Span<double> u = ChainRule.WithDerivatives(toMean, terms);
            Span<double> slopes = ChainRule.Slopes(terms);
            for (int i = 0, row = block.Start; i < block.Count; i++, row++)
            {
                UnitResult unit = Shrink(rows, linear, row, selection.SourceIndex(row), PriorMeanAt(u[i], slopes[i]));
                results[row] = rows.Exposure is { } exposure ? unit.Per(exposure[row]) : unit;
            }
        }
    }

    private PriorMean PriorMeanAt(double u, double slope)
    {
        if (variance.Scale != MeanScale.Logit)
        {
            double mean = variance.Scale == MeanScale.Log ? Math.Exp(u) : u;
            return new(mean, 0, variance.Scale == MeanScale.Log ? mean * slope : slope, 0);
        }

        double odds = Math.Exp(-Math.Abs(u)), greater = 1 / (1 + odds), lesser = odds * greater;
        (double p, double q) = u < 0 ? (lesser, greater) : (greater, lesser);
        return new(p, q, p * q * slope, p > 0 ? -q * q : 0);
    }

    private UnitResult Shrink(MarginalRows rows, LinearRows linear, int row, int sourceIndex, PriorMean prior)
    {
        bool hasData = rows.Totals.Length > 0;
        double own = hasData ? rows.Precision(row) : 0;
        double observed = hasData ? rows.Totals[row] / own : prior.Value;
        double precision = state.PriorPrecision * state.Mixture switch
        {
            Mixture.PoissonByExpectedCount => 1 / prior.Value,
            Mixture.PoissonAllAlike => rows.Weights[row],
            _ => 1,
        };

        double size = own + precision;
        double kept = hasData ? own / size : 0;
        double shrinkage = hasData && double.IsFinite(precision) ? precision / size : 1;
        double mean = (kept * observed) + (shrinkage * prior.Value);
        double complement = rows.Mixture != Mixture.Binomial
            ? model.Family.Size ?? 0
            : (hasData ? rows.Weights[row] / size : 0) + (shrinkage * prior.Complement);
        double spread = rows.Mixture == Mixture.Binomial ? mean * complement : variance.At(mean);
        double conditional = double.IsNaN(mean) ? mean
            : size <= variance.T ? double.PositiveInfinity
            : spread / (size - variance.T);

        // Where the prior's weight is λ / m, a rise in m also lowers that weight.
        double byPrecision = shrinkage * kept * (prior.Value - observed);
        bool weightMoves = state.Mixture == Mixture.PoissonByExpectedCount && byPrecision != 0;
        double byMean = shrinkage - (weightMoves ? byPrecision / prior.Value : 0);
        double expected = hasData || linear.WithPrecision is null ? conditional : conditional * Widening(size);
        double estimation = EstimationVariance(linear, row, byMean * prior.Slope, byPrecision, byMean * prior.ByGamma);
        double total = expected + estimation;
        return new(sourceIndex, hasData ? observed : double.NaN, prior.Value, shrinkage, mean, conditional, total)
        {
            Size = double.IsInfinity(total) ? size : (spread / total) + variance.T,
            Complement = complement,
        };
    }

    /// <summary>
    /// The mean of a unit without data does not depend on λ, so the first order misses the doubt about it. A variance
    /// with relative error r gives Student's t on 2 / r² degrees of freedom, whose variance is 1 + r² times as great to
    /// second order. So is √(1 + 2r²), which also keeps the product finite where λ is vast and r with it.
    /// </summary>
    private double Widening(double size)
    {
        double slope = 1 / (1 - (variance.T / size));
        return double.IsFinite(slope) ? Math.Sqrt(1 + (2 * slope * slope * state.PrecisionCovariances[^2])) : 1;
    }

    /// <summary>δ′Σδ, from the slopes of the posterior mean in η, log λ and γ.</summary>
    private double EstimationVariance(
        LinearRows linear, int row, double byPredictor, double byPrecision, double byGamma)
    {
        double sum = byPredictor * byPredictor * linear.Variances[row];
        if (linear.WithPrecision is { } withPrecision)
        {
            double precisionVariance = state.PrecisionCovariances[^2];
            sum += byPrecision * ((2 * byPredictor * withPrecision[row]) + (byPrecision * precisionVariance));
        }

        if (linear.WithGamma is { } withGamma)
        {
            double crossTerms = (2 * byPredictor * withGamma[row]) + (2 * byPrecision * state.GammaCovariances[^2]);
            sum += byGamma * (crossTerms + (byGamma * state.GammaCovariances[^1]));
        }

        return Math.Max(sum, 0);
    }

    /// <summary>A prior mean m, its slope in η and, for a binomial, 1 − m and its slope in Whittemore's γ.</summary>
    private readonly record struct PriorMean(double Value, double Complement, double Slope, double ByGamma);
}
