using BayesGlm.Families;

namespace BayesGlm.Draws;

/// <summary>
/// The log-likelihood of one observation of a row, in all of a posterior's draws or in a run of them. Its weights mean
/// what they do in a fit's log-likelihood. Threads may share it, each with a work space of its own.
/// </summary>
internal sealed class RowLikelihood
{
    private const string Subject = "Log-likelihoods";

    private readonly PosteriorState state;
    private readonly Likelihood likelihood;
    private readonly ResponseLaw law;

    /// <summary>Null for an aliased coefficient, which counts as 0.</summary>
    private readonly double[]?[] coefficients;

    private readonly int mostEntries;

    /// <summary>The user's weights if they count copies of a row, and not its precision or its trials.</summary>
    private readonly double[]? copies;

    /// <summary>The same if the copies together are one observation.</summary>
    private readonly double[]? powers;

    /// <summary>Throws if the family has no likelihood.</summary>
    public RowLikelihood(PosteriorState state, Likelihood likelihood)
    {
        (this.state, this.likelihood) = (state, likelihood);
        law = state.Law(Subject);
        if (law.IsOverdispersedPoisson)
        {
            const string Cause = "an over-dispersed Poisson model gives only a mean and a variance";
            throw ResponseDistribution.Lacking(Subject, Cause, ResponseDistribution.Remedy);
        }

        coefficients = Array.ConvertAll(state.Draws, draws => Array.TrueForAll(draws, double.IsNaN) ? null : draws);
        mostEntries = likelihood.Data.Design.MostEntries;
        bool isPrecision = likelihood.Model.Weights?.Kind == WeightKind.Precision;
        powers = isPrecision && (likelihood.HasTrials || Definition.IsForRates) ? likelihood.RowWeights : null;
        copies = isPrecision ? powers : likelihood.RowWeights;
    }

    /// <summary>The place among a row's linear values of the predictor that group effects join.</summary>
    public int PlaceOfMean => likelihood.Model.Family.Means.Count - Definition.LinearPredictors;

    private FamilyDefinition Definition => likelihood.Model.Family.Definition;

    /// <summary>Throws if a count is not whole, and so has no probability.</summary>
    public void RequireWholeCounts()
    {
        (double[][] totals, double[] weights) = likelihood.Data.Responses;
        for (int row = 0; row < weights.Length && Definition.IsForCounts; row++)
        {
            foreach (double[] outcome in totals)
            {
                // A row with one outcome only has a likelihood at any weight.
                double count = outcome[row] / (copies?[row] ?? 1);
                bool isFractional = Math.Abs(count - Math.Round(count)) > 1e-7 * (count + 1);
                if (isFractional && !(Definition.HasTrials && outcome[row] == weights[row]))
                {
                    throw GlmException.Of(
                        $"{Subject} need whole counts, but {likelihood.Rows.Name(row)} has {count}.",
                        $"Model the counts themselves, with an Exposure for a rate or cbind() for a proportion.");
                }
            }
        }
    }

    /// <summary>Room for a row's linear values in all the draws.</summary>
    public double[][] WorkSpace() => WorkSpace(state.Draws[0].Length);

    /// <summary>The same in a run of them.</summary>
    public double[][] WorkSpace(int draws) =>
        [.. Enumerable.Range(0, likelihood.Model.Family.Means.Count).Select(_ => new double[draws])];

    /// <summary>The row's log-likelihood in each draw, in one of the work space's arrays.</summary>
    public double[] Of(int row, double[][] linear)
    {
        Predict(row, 0, linear, static _ => true);
        LogDensity(row, 0, linear, linear[0]);
        return linear[0];
    }

    /// <summary>Writes the row's linear values in the draws from the first, with the chosen factors' effects.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Predict(int row, int first, double[][] linear, Func<int, bool> isIncluded)
    {
        Observations data = likelihood.Data;
        int baselines = PlaceOfMean, length = linear[0].Length;
        ReadOnlySpan<Entry> x = data.Design.SparseRow(row, stackalloc Entry[mostEntries]);
        for (int h = 0; h < baselines; h++)
        {
            Array.Clear(linear[h]);
        }

        for (int k = 0; baselines + k < linear.Length; k++)
        {
            (int start, Range own) = likelihood.Model.PlaceOf(k);
            Vectors.Fill(linear[baselines + k], (k == 0 ? data.Offset : data.Design.OffsetOfPart(k - 1))?[row] ?? 0);
            foreach ((int column, double value) in x)
            {
                bool isOwn = column >= own.Start.Value && column < own.End.Value;
                if (value != 0 && isOwn && coefficients[start + column] is { } draws)
                {
                    Vectors.AddScaled(linear[baselines + k], value, draws.AsSpan(first, length));
                }
            }
        }

        for (int f = 0; f < data.Groups.Length; f++)
        {
            GroupFactor factor = data.Groups[f];
            for (int j = 0; j < factor.Width && isIncluded(f); j++)
            {
                double[] effect = state.Groups[f].Effects[(factor.Levels[row] * factor.Width) + j];
                Vectors.AddScaled(linear[baselines], factor.Columns[j]?[row] ?? 1, effect.AsSpan(first, length));
            }
        }
    }

    /// <summary>Adds what a prediction's linear values lack: any precision weight that is a part's offset.</summary>
    public void Weigh(int row, double[][] linear) =>
        law.Weigh(linear, copies is null ? likelihood.RowWeights?[row] ?? 1 : 1);

    /// <summary>Writes what one of a level's independent standard normals adds to the row's predictor.</summary>
    public void Load(int row, int factor, int axis, int first, double[] destination)
    {
        GroupFactor z = likelihood.Data.Groups[factor];
        Array.Clear(destination);
        for (int j = 0; j < z.Width; j++)
        {
            double[] loading = state.Groups[factor].Loadings[(j * z.Width) + axis];
            Vectors.AddScaled(destination, z.Columns[j]?[row] ?? 1, loading.AsSpan(first, destination.Length));
        }
    }

    /// <summary>
    /// Writes the row's log-likelihood at its linear values in the draws from the first, and uses those values up. It
    /// is −∞ where the mean is out of the family's range.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public void LogDensity(int row, int first, double[][] linear, double[] destination)
    {
        (double[][] totals, double[] weights) = likelihood.Data.Responses;
        double times = copies?[row] ?? 1;
        Span<double> response = stackalloc double[Definition.HasCategories ? linear.Length : 1];
        for (int h = 0; h < response.Length; h++)
        {
            response[h] = totals[h][row] / (Definition.HasTrials ? times : weights[row]);
        }

        law.LogDensities(response, weights[row] / times, linear, destination, first);
        TensorPrimitives.MaxNumber(destination, double.NegativeInfinity, destination);
        if (powers is not null)
        {
            Vectors.Scale(destination, powers[row]);
        }
    }
}
