using BayesGlm.Priors.Terms;

namespace BayesGlm.Priors;

/// <summary>A prior of Demirhan and Hamurkaroglu (2006), beside the exact likelihood.</summary>
internal sealed class ShrinkagePrior(ScalePrior prior) : CoefficientPrior
{
    /// <summary>A column that the others explain to within this share adds no information of its own.</summary>
    private const double Dependent = 1e-12;

    public override bool CoversIntercept => true;

    public override string Law => $"scale prior({prior})";

    internal override bool HasMode => prior.Shrinkages is not null;

    public override PriorPart On(int[] covered, string? label, PriorContext context)
    {
        double[] means = [.. prior.MeansOf(covered.Length)];
        double unit = prior.HasOneScale ? Math.Sqrt(UnitVariance(covered, context)) : 1;
        string text = prior.HasOneScale ? Invariant($"scale prior({prior}, c = {unit * unit:G6})") : Law;
        if (prior.Shrinkages is { } shrinkages)
        {
            double Odds(int k) => (1 - shrinkages[k]) / shrinkages[k];
            double Scale(int k) => prior.HasOneScale ? unit * Math.Sqrt(Odds(0)) : Odds(k);
            PenaltyRow[] squares = prior.Factor?.MapIndexed((k, _, gamma) => Scale(k) * gamma) is { } root
                ? JointNormalPrior.Whitened(covered, means, root)
                : [.. covered.Select((j, k) => PenaltyRow.Of(j, means[k], Scale(k)))];
            return new(text, new NormalTerm(squares));
        }

        // These priors have long tails, so the sampler starts where the data would put the coefficients.
        double[] widths = Array.ConvertAll(covered, j => (10 * context.Scales.OfCoefficient(j))
            + (context.IsIntercept(j) ? Math.Abs(context.Scales.CentreOf(j)) : 0));
        string[] names = prior.HasOneScale
            ? [label is null ? "(tau)" : $"(tau of {label})"]
            : Array.ConvertAll(covered, j => $"(xi of {context.Names[j]})");
        var law = new UniformShrinkage(names, Array.ConvertAll(widths, width => width / unit), prior.HasOneScale);
        PenaltyRow[] rows = [.. covered.Select((j, k) => PenaltyRow.Of(j, means[k], widths[k]))];
        return new(text, new MixtureTerm(new(rows, law) { Root = prior.Factor }));
    }

    /// <summary>Leighty and Johnson's c: one over the mean information, with the other coefficients unknown.</summary>
    private static double UnitVariance(int[] covered, PriorContext context)
    {
        ICurvature information = context.Information();
        int[] others = [.. Enumerable.Range(0, information.Size).Except(covered)];
        var ofOthers = new Cholesky(others.Length);
        ofOthers.FactorSkipping([.. from i in others from j in others select information[i, j]], Dependent);
        double Remaining(int j)
        {
            double[] shared = Array.ConvertAll(others, other => information[other, j]);
            ofOthers.SolveLower(shared);
            return information[j, j] - Vectors.Dot(shared, shared);
        }

        double variance = covered.Length / covered.Sum(Remaining);
        double inflation = variance * covered.Average(j => information[j, j]);
        return double.IsNormal(variance) && inflation is > 0 and < 1 / Dependent
            ? variance
            : throw GlmException.Of(
                $"A prior with one scale takes its unit from the data, but they say nothing of its coefficients,",
                $"or leave no dispersion. Use ScalePrior.ScalePerCoefficient or Prior.WeaklyInformative.");
    }

    /// <summary>
    /// Shrinkages that are uniform between 0 and 1, each through the log of its odds (1 − τ)/τ. One that all share
    /// gives the variance as those odds; one for each coefficient gives the standard deviation.
    /// </summary>
    /// <param name="names">The name of each shrinkage.</param>
    /// <param name="units">The unit of each miss, in those of the scale.</param>
    /// <param name="isShared">Whether there is one for all.</param>
    private sealed class UniformShrinkage(string[] names, double[] units, bool isShared) : ScaleLaw
    {
        private readonly double[] logSquares = Array.ConvertAll(units, unit => 2 * Math.Log(unit));

        public override int Size => names.Length;

        public override string[] Names => names;

        private double Power => isShared ? 1 : 2;

        public override double Evaluate(ReadOnlySpan<double> parameters, Span<double> logPrecisions)
        {
            for (int k = 0; k < logPrecisions.Length; k++)
            {
                logPrecisions[k] = logSquares[k] - (Power * parameters[isShared ? 0 : k]);
            }

            double density = 0;
            foreach (double logOdds in parameters)
            {
                density += ScalePrior.LogHyperprior(logOdds);
            }

            return density;
        }

        public override void Differentiate(
            ReadOnlySpan<double> parameters, ReadOnlySpan<double> slopes, Span<double> gradient)
        {
            for (int k = 0; k < Size; k++)
            {
                gradient[k] = -Math.Tanh(parameters[k] / 2) - (Power * (isShared ? Vectors.Sum(slopes) : slopes[k]));
            }
        }

        public override void Report(ReadOnlySpan<double> parameters, Span<double> values)
        {
            for (int k = 0; k < Size; k++)
            {
                values[k] = Special.Logistic(-parameters[k]);
            }
        }

        public override void Draw(RandomStream random, Span<double> parameters)
        {
            foreach (ref double logOdds in parameters)
            {
                logOdds = Math.Log(random.Exponential() / random.Exponential());
            }
        }
    }
}
