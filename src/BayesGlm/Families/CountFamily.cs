using static BayesGlm.Families.Densities.CountDensity;

namespace BayesGlm.Families;

/// <summary>
/// What the families of counts share. A quasi-family keeps only the variance function, and estimates the dispersion.
/// </summary>
internal abstract class CountFamily(string name, VarianceFunction variance, Link defaultLink, bool isQuasi = false)
    : FamilyDefinition(name, variance, defaultLink)
{
    public override bool IsForCounts => true;

    public override bool HasUnitDispersion => !IsQuasi;

    protected bool IsQuasi => isQuasi;

    public override bool HasLikelihoodAt(double dispersion) => !IsQuasi && dispersion == 1;

    public override double? LogLikelihood(WeightedResponses rows, double deviance, double dispersion)
    {
        if (rows.Responses.Totals is [var successes, var failures] && Vectors.Dot(successes, failures) == 0)
        {
            return -deviance / 2;
        }

        return AreWhole(rows) ? Saturated(rows, dispersion) - (deviance / 2) : null;
    }

    /// <summary>The counts are Poisson ones, conditioned on their sum if that is a number of trials.</summary>
    public override double Saturated(WeightedResponses rows, double dispersion)
    {
        (double[][] totals, double[] weights) = rows.Responses;
        double[]? copies = Copies(rows);
        if (copies is null && totals is [var counts])
        {
            return SumOfPeaks(counts);
        }

        double sum = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            double times = copies?[i] ?? 1;
            double row = totals.Length > 1 ? -Peak(weights[i] / times) : 0;
            foreach (double[] outcome in totals)
            {
                row += Peak(copies is null ? outcome[i] : outcome[i] / times);
            }

            sum += times * row;
        }

        return sum;
    }

    /// <summary>The weights that count copies of their rows.</summary>
    protected virtual double[]? Copies(WeightedResponses rows) => rows.RowWeights;

    private bool AreWhole(WeightedResponses rows)
    {
        (double[][] totals, double[] weights) = rows.Responses;
        double[]? copies = Copies(rows);
        if (copies is null && Array.TrueForAll(totals, counts => TensorPrimitives.IsIntegerAll<double>(counts)))
        {
            return true;
        }

        foreach (double[] outcome in totals)
        {
            for (int i = 0; i < outcome.Length; i++)
            {
                // A row with one outcome only has a likelihood at any weight.
                double count = copies is null ? outcome[i] : outcome[i] / copies[i];
                bool isFractional = Math.Abs(count - Math.Round(count)) > 1e-7 * (count + 1);
                if (isFractional && !(totals.Length > 1 && outcome[i] == weights[i]))
                {
                    return false;
                }
            }
        }

        return true;
    }
}
