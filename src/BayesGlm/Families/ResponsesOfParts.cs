namespace BayesGlm.Families;

/// <summary>What <see cref="ResponseLaw"/> does for a family with parts or thresholds.</summary>
internal sealed class ResponsesOfParts(DistributionalFamily family, MeanFunction link)
{
    private readonly IMeans means = family.MeansThrough(link);

    /// <summary>Moves the predictor of any dispersion as a precision weight does.</summary>
    public void Weigh(double[][] linear, ReadOnlySpan<double> weights)
    {
        foreach ((FamilyPart part, double[] predictor) in family.Parts.Zip(linear[^family.Parts.Length..]))
        {
            for (int i = 0; i < predictor.Length && part.DispersionPower != 0; i++)
            {
                predictor[i] -= Math.Log(weights[weights.Length == 1 ? 0 : i]) / part.DispersionPower;
            }
        }
    }

    /// <summary>Replaces the linear values by responses, given one weight for all or one for each.</summary>
    public void Draw(double[][] linear, ReadOnlySpan<double> weights, RandomStream random)
    {
        if (family.PartsLaw is not { } law)
        {
            means.ToMeans(linear);
            Array.ForEach(linear, probabilities => TensorPrimitives.Log(probabilities, probabilities));
            MultinomialLaw.Draw(linear, weights, random);
            return;
        }

        Span<double> row = stackalloc double[family.LinearPredictors];
        Weigh(linear, weights);
        link.ToLocations(linear[^row.Length]);
        for (int i = 0; i < linear[0].Length; i++)
        {
            linear[0][i] = TryRead(linear, i, row) ? law.Draw(random, row) : double.NaN;
        }
    }

    /// <summary>Only the mean's predictor is used up. Any precision weight is in the others already.</summary>
    public void LogDensities(ReadOnlySpan<double> response, double[][] linear, Span<double> destination)
    {
        if (family.PartsLaw is not { } law)
        {
            OfCategories(response, linear, destination);
            return;
        }

        Span<double> row = stackalloc double[family.LinearPredictors];
        link.ToLocations(linear[^row.Length]);
        for (int draw = 0; draw < linear[0].Length; draw++)
        {
            destination[draw] = TryRead(linear, draw, row) ? law.LogDensity(response[0], row) : double.NaN;
        }
    }

    /// <summary>False if any predictor is unknown.</summary>
    private static bool TryRead(double[][] linear, int i, Span<double> row)
    {
        bool isKnown = true;
        for (int k = 1; k <= row.Length; k++)
        {
            row[^k] = linear[^k][i];
            isKnown &= !double.IsNaN(row[^k]);
        }

        return isKnown;
    }

    private static double LogLogistic(double logit) => Math.Min(logit, 0) - Special.Log1p(Math.Exp(-Math.Abs(logit)));

    /// <summary>A category's probability has the three factors of <see cref="OrdinalDensity{T}"/>.</summary>
    private void OfCategories(ReadOnlySpan<double> counts, double[][] linear, Span<double> destination)
    {
        double trials = Vectors.Sum(counts), orderings = -CountDensity.Peak(trials);
        foreach (double count in counts)
        {
            orderings += count > 0 ? CountDensity.Peak(count) - (count * Math.Log(count / trials)) : 0;
        }

        for (int draw = 0; draw < linear[0].Length; draw++)
        {
            double sum = orderings;
            for (int h = 0; h < counts.Length; h++)
            {
                sum += counts[h] > 0 ? counts[h] * LogProbability(LogitBelow(h + 1, draw), LogitBelow(h, draw)) : 0;
            }

            destination[draw] = sum;
        }

        double LogitBelow(int category, int draw) => category == 0 ? double.NegativeInfinity
            : category == linear.Length ? double.PositiveInfinity
            : link.StandardAt(linear[category][draw] - linear[0][draw]).Value;

        static double LogProbability(double upper, double lower) =>
            LogLogistic(upper) + LogLogistic(-lower) - Special.Log1p(1 / Special.Expm1(upper - lower));
    }
}
