using BayesGlm.Families;

namespace BayesGlm.Model;

/// <summary>A model's full log-likelihood, from its deviance and what the responses alone add to that.</summary>
internal static class LogLikelihoods
{
    /// <summary>
    /// The full log-likelihood, if there is one. An estimated dispersion is by default the mean deviance, as in R.
    /// </summary>
    public static double? LogLikelihood(
        this Likelihood likelihood,
        Family family,
        double deviance,
        double? estimatedDispersion = null,
        Execution? execution = null)
    {
        ModelSpecification model = likelihood.Model;
        double dispersion = model.Dispersion.IsEstimated
            ? estimatedDispersion ?? (deviance / likelihood.ObservationCount)
            : model.Dispersion.Value;
        execution ??= Execution.Default;
        if (model.IsDesignBased)
        {
            return null;
        }

        if (!model.HasLikelihood)
        {
            return InDispersion(likelihood, execution)?.At(dispersion, deviance, execution);
        }

        var sum = new LogLikelihoodSum(family, deviance, dispersion, likelihood.RowCount);
        return likelihood.Sum(sum, execution) is [double value, 0] ? value : null;
    }

    /// <summary>
    /// The log-likelihood of a fit with this deviance and, if the model has one, the response dispersion that gives it.
    /// </summary>
    public static (double? LogLikelihood, double? ResponseDispersion) AtBestDispersion(
        this Likelihood likelihood, Family family, double deviance, Execution execution)
    {
        if (!likelihood.Model.HasResponseDispersion)
        {
            return (likelihood.LogLikelihood(family, deviance, execution: execution), null);
        }

        (double dispersion, double value) = InDispersion(likelihood, execution)!.Maximum(deviance, execution);
        return (likelihood.Model.IsDesignBased ? null : value, dispersion);
    }

    /// <summary>The log-likelihood when every mean is its response, continued to counts that are not whole.</summary>
    public static double Saturated(this Likelihood likelihood, Family family, double dispersion) =>
        likelihood.Sum(new SaturatedSum(family, dispersion), Execution.Default)[0];

    private static WeightedResponses Weighted(Likelihood rows) =>
        new(rows.Data.Responses, rows.RowWeights, rows.Frequencies, rows.HasTrials);

    /// <summary>Null unless the family is a Tweedie of claims, at a known power.</summary>
    private static DispersionLikelihood? InDispersion(Likelihood likelihood, Execution execution)
    {
        if (likelihood.Model.Family.Definition.CompoundPower is not { } power)
        {
            return null;
        }

        Likelihood sample = likelihood.Sample;
        bool arePrecisions = likelihood.Model.Weights?.Kind == WeightKind.Precision;
        var own = new DispersionLikelihood(power, sample.Data.Responses, arePrecisions ? null : sample.RowWeights);
        return likelihood.Streamed is null
            ? own
            : own.StandingFor(logDispersion => likelihood.Sum(new ClaimSums(logDispersion), execution));
    }

    /// <summary>The log-likelihood, and how many batches have none. Each takes its share of the deviance.</summary>
    private sealed record LogLikelihoodSum(Family Family, double Deviance, double Dispersion, long Rows) : DataSum
    {
        public override BatchContents Reads() => BatchContents.Responses;

        public override double[] Of(Likelihood rows, Execution execution)
        {
            double share = (double)rows.RowCount / Rows;
            return Family.Definition.LogLikelihood(Weighted(rows), share * Deviance, Dispersion) is { } value
                ? [value, 0]
                : [0, 1];
        }
    }

    private sealed record SaturatedSum(Family Family, double Dispersion) : DataSum
    {
        public override BatchContents Reads() => BatchContents.Responses;

        public override double[] Of(Likelihood rows, Execution execution) =>
            [Family.Definition.Saturated(Weighted(rows), Dispersion)];
    }

    private sealed record ClaimSums(double LogDispersion) : DataSum
    {
        public override BatchContents Reads() => BatchContents.Responses;

        public override double[] Of(Likelihood rows, Execution execution) =>
            InDispersion(rows, execution)!.Sums(LogDispersion, execution);
    }
}
