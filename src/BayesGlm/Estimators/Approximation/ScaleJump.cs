namespace BayesGlm.Estimators.Approximation;

/// <summary>
/// Metropolis-Hastings steps on the log odds with β integrated out. Proposals come from the hyperprior, or from
/// anywhere between it and the width that the estimates ask for, so they reach every mode.
/// </summary>
internal sealed class ScaleJump
{
    private const int StepsPerSweep = 6;

    /// <summary>How far the proposals reach beyond the log odds that suit the hyperprior and the estimates.</summary>
    private const double Margin = 2;

    private readonly ScaleModel model;
    private readonly RandomStream random;
    private readonly Interval[] ranges;
    private readonly double[] covariance, unscaled, total, departures, solved, scales;
    private readonly Cholesky factor;

    public ScaleJump(ScaleModel model, RandomStream random)
    {
        (this.model, this.random) = (model, random);
        ranges = [.. model.PlausibleLogOdds().Select(ProposalRange)];
        covariance = model.Likelihood.Covariance.ToRowMajorArray();
        unscaled = model.Factor.TransposeAndMultiply(model.Factor).ToRowMajorArray();
        departures = [.. model.Departures];
        total = new double[covariance.Length];
        solved = new double[model.Count];
        scales = new double[model.Count];
        factor = new(model.Count);
    }

    /// <summary>
    /// Log odds that suit the estimates, or else the hyperprior, so that chains start in different modes.
    /// </summary>
    public double[] Start() => random.Uniform() < 0.5
        ? [.. model.PlausibleLogOdds().Select(logOdds => logOdds + random.Normal())]
        : [.. ranges.Select(_ => FromHyperprior())];

    /// <summary>
    /// The last step moves all the log odds and the one before it two, since correlated estimates change mode together.
    /// </summary>
    public void Move(double[] logOdds)
    {
        double current = LogWeight(logOdds);
        double[] proposed = new double[logOdds.Length];
        for (int step = StepsPerSweep; step > 0; step--)
        {
            logOdds.CopyTo(proposed, 0);
            int count = step switch { 1 => logOdds.Length, 2 => 2, _ => 1 };
            for (int k = 0; k < count; k++)
            {
                int j = step == 1 ? k : (int)(random.Uniform() * logOdds.Length);
                proposed[j] = random.Uniform() < 0.5
                    ? FromHyperprior()
                    : double.Lerp(ranges[j].Lower, ranges[j].Upper, random.Uniform());
            }

            double weight = LogWeight(proposed);
            if (current - weight < random.Exponential())
            {
                proposed.CopyTo(logOdds, 0);
                current = weight;
            }
        }
    }

    private static Interval ProposalRange(double plausible) =>
        new(Math.Min(plausible, 0) - Margin, Math.Max(plausible, 0) + Margin);

    private double FromHyperprior() => ScaleModel.LogOdds(random.Uniform());

    /// <summary>
    /// The log of the posterior density over the proposal's; NaN where rounding hides it, which no step then enters or
    /// leaves.
    /// </summary>
    private double LogWeight(double[] logOdds)
    {
        double sum = 0;
        foreach ((double value, Interval range) in logOdds.Zip(ranges))
        {
            double hyperprior = ScalePrior.LogHyperprior(value);
            sum -= range.Contains(value)
                ? Math.Log(Math.Exp(hyperprior) + (1 / (range.Upper - range.Lower))) - hyperprior
                : 0;
        }

        return sum + LogMarginalLikelihood(logOdds);
    }

    /// <summary>The estimates are normal about the prior mean with the covariance V + ΛΓΓ′Λ.</summary>
    private double LogMarginalLikelihood(double[] logOdds)
    {
        for (int i = 0; i < model.Count; i++)
        {
            scales[i] = model.Scale(logOdds, i);
            for (int j = 0, cell = i * model.Count; j <= i; j++, cell++)
            {
                total[cell] = covariance[cell] + (scales[i] * scales[j] * unscaled[cell]);
            }
        }

        if (!factor.TryFactor(total))
        {
            return double.NaN;
        }

        departures.CopyTo(solved, 0);
        factor.SolveLower(solved);
        return -(factor.LogDeterminant + Vectors.Dot(solved, solved)) / 2;
    }
}
