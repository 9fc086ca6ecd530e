namespace BayesGlm.Inference.Checks;

/// <summary>Knows a fit's own rows, in any order, by their number and their deviance.</summary>
internal static class FittedData
{
    /// <summary>Throws if these are other rows. The message begins with the name of the work.</summary>
    public static void Require(FitState fit, Likelihood rows, string work, Execution execution)
    {
        double Sum(bool isOfRounding) => rows.Sum(new Deviances(fit, isOfRounding), execution)[0];
        Require(fit, rows.ObservationCount, Sum(isOfRounding: false), () => Sum(isOfRounding: true), work);
    }

    /// <summary>The same, given their deviance and a way to find how far rounding may have moved it.</summary>
    public static void Require(FitState fit, double count, double deviance, Func<double> rounding, string work)
    {
        // Minus twice a log-likelihood can have any sign, and be 0 by chance.
        double slack = fit.Model.Family.HasParts
            ? 1e-8 * (Math.Abs(fit.Deviance) + count)
            : (1e-6 * fit.Deviance) + (1e-12 * double.MaxNumber(fit.NullDeviance, 1e-8));
        double excess = Math.Abs(deviance - fit.Deviance) - slack;
        bool isSameCount = Math.Abs(count - fit.ObservationCount) <= 1e-9 * count;
        if (!(isSameCount && (excess <= 0 || excess < rounding())))
        {
            throw GlmException.Of(
                $"{work} needs the data that the model was fitted to,",
                $"which had {fit.ObservationCount} observations and a deviance of {fit.Deviance:G7}.",
                $"These have {count} and {deviance:G7}.");
        }
    }

    private sealed record Deviances(FitState Fit, bool IsOfRounding) : DataSum
    {
        /// <summary>A row that the fit cannot explain is named as the source has it.</summary>
        public override BatchContents Reads() => BatchContents.Source;

        public override double[] Of(Likelihood rows, Execution execution)
        {
            ObservedRows observed = ObservedRows.Own(new(Fit), rows);
            return [IsOfRounding ? observed.DevianceRounding() : observed.Deviance];
        }
    }
}
