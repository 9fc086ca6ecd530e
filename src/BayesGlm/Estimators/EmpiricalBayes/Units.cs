namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>
/// Rows as units, each with a response of known precision. A Poisson exposure moves from the offset into that
/// precision.
/// </summary>
/// <param name="Rows">The responses and their precisions.</param>
/// <param name="Offset">What is added to Xβ to give the prior mean.</param>
internal sealed record Units(MarginalRows Rows, double[]? Offset)
{
    public static Units Of(Likelihood likelihood, Mixture mixture)
    {
        (double[][] totals, double[] weights) = likelihood.Data.Responses;
        double[]? copies = likelihood.Frequencies;
        double dispersion = KnownDispersion(likelihood.Model);
        double[] ForOneUnit(double[] values) => copies is null && dispersion == 1
            ? values
            : [.. values.Select((value, i) => value / (copies?[i] ?? 1) / dispersion)];

        double[] weightsOrFailures = mixture == Mixture.Binomial ? totals[1] : weights;
        var rows = new MarginalRows(mixture, ForOneUnit(totals[0]), ForOneUnit(weightsOrFailures), copies)
        {
            Categories = mixture == Mixture.Multinomial ? Array.ConvertAll(totals, ForOneUnit) : [],
            Exposure = mixture == Mixture.NegativeBinomial ? likelihood.Exposure : null,
        };
        return Of(likelihood.Model, rows, likelihood.Data.Offset, likelihood.Exposure);
    }

    /// <summary>From rows whose offset still includes the log of any exposure.</summary>
    public static Units Of(ModelSpecification model, MarginalRows rows, double[]? offset, double[]? exposure)
    {
        if (rows.Mixture == Mixture.PoissonByExposure && Mixtures.HasBareOffset(model))
        {
            return new(rows with { Weights = Array.ConvertAll(offset!, Math.Exp) }, null);
        }

        if (exposure is null || !Mixtures.IsPoisson(rows.Mixture))
        {
            return new(rows, offset);
        }

        double[] precisions = new double[exposure.Length];
        TensorPrimitives.Multiply(rows.Weights, exposure, precisions);
        double[]? rest = model.Encoding.HasOffset ? [.. offset!.Select((sum, i) => sum - Math.Log(exposure[i]))] : null;
        return new(rows with { Weights = precisions }, rest);
    }

    /// <summary>The dispersion that divides the weights. Where none is fixed, they are the precisions.</summary>
    public static double KnownDispersion(ModelSpecification model) =>
        model.Dispersion.IsEstimated ? 1 : model.Dispersion.Value;
}
