using BayesGlm.Fitting;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// Gives each draw pseudo-data of its own, so that the draws carry the prior's uncertainty as well as the data's. Each
/// part of the prior gets noise of mean 0 whose variance is the dispersion times that part's curvature, as the data's
/// score has.
/// </summary>
internal sealed class PriorRedraw
{
    private readonly Family family;
    private readonly double dispersion;

    /// <summary>The units whose Dirichlet weights a beta or Dirichlet prior's trials join.</summary>
    private readonly double units;

    public PriorRedraw(Mode mode, double units)
    {
        (family, this.units) = (mode.Family, units);
        dispersion = mode.WeighingDispersion;
    }

    /// <summary>
    /// Redraws the rows of a conjugate prior. Scaling a whole row would leave its mean where it was, so its outcomes
    /// are weighted one by one: the maximiser of a drawn row alone then follows the conjugate distribution that the row
    /// states.
    /// </summary>
    public void Reweight(RandomStream random, RowTotals stated, RowTotals drawn)
    {
        if (stated.Totals.Length > 1)
        {
            ReweightTrials(random, stated, drawn);
            return;
        }

        for (int row = 0; row < stated.Rows; row++)
        {
            (drawn.Totals[0][row], drawn.Weights[row]) = Reweight(random, stated.Totals[0][row], stated.Weights[row]);
        }
    }

    private void ReweightTrials(RandomStream random, RowTotals stated, RowTotals drawn)
    {
        // The data's variates were divided by their mean, so the prior's are too, and all make one Dirichlet draw.
        double scale = units / random.Gamma(units);
        for (int row = 0; row < stated.Rows; row++)
        {
            double weight = 0;
            for (int outcome = 0; outcome < stated.Totals.Length; outcome++)
            {
                double count = stated.Totals[outcome][row];
                drawn.Totals[outcome][row] = count > 0 ? scale * Count(random, count, dispersion) : count;
                weight += drawn.Totals[outcome][row];
            }

            drawn.Weights[row] = weight;
        }
    }

    private (double Total, double Weight) Reweight(RandomStream random, double total, double weight)
    {
        VarianceFunction variance = family.VarianceFunction;
        if (variance.Shape is VarianceShape.Normal or VarianceShape.Secant or VarianceShape.Power)
        {
            return (weight > 0 ? TotalOfMatchedVariance(random, total, weight) : total, weight);
        }

        // On the standard shape the conjugate distribution is a gamma variate, its inverse, or a ratio of two.
        double perUnit = variance.WeightFactor / variance.Unit;
        double events = perUnit * (total - (weight * variance.Origin)), size = variance.WeightFactor * weight;
        double drawnEvents = variance.Shape == VarianceShape.Gamma ? events : Count(random, events, dispersion);
        double drawnSize = variance.Shape switch
        {
            VarianceShape.Poisson => size,
            VarianceShape.Binomial => drawnEvents + Count(random, size - events, dispersion),
            _ => Count(random, size, dispersion),
        };
        double drawnWeight = drawnSize / variance.WeightFactor;
        return ((drawnEvents / perUnit) + (drawnWeight * variance.Origin), drawnWeight);
    }

    /// <summary>A total that varies as that of so much data would, and stays within the range of the mean.</summary>
    private double TotalOfMatchedVariance(RandomStream random, double total, double weight)
    {
        double variance = dispersion * weight * family.VarianceFunction.At(total / weight);
        return family.VarianceFunction.Shape == VarianceShape.Power
            ? Count(random, total, variance / total)
            : total + (Math.Sqrt(variance) * random.Normal());
    }

    /// <summary>
    /// A gamma variate with this mean and scale. An amount that is not positive belongs to an improper prior, and
    /// stays.
    /// </summary>
    private static double Count(RandomStream random, double mean, double scale)
    {
        double shape = mean / scale;
        return mean > 0 && double.IsFinite(shape) ? mean * DirichletMultipliers.Multiplier(random, shape) : mean;
    }
}
