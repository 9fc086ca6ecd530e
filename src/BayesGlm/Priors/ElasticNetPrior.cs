using BayesGlm.Priors.Terms;

namespace BayesGlm.Priors;

/// <summary>The elastic net of Zou and Hastie (2005), on standardised columns.</summary>
internal sealed class ElasticNetPrior(double lambda, double alpha) : CoefficientPrior
{
    public double Lambda { get; } = lambda >= 0 && double.IsFinite(lambda)
        ? lambda
        : throw GlmException.Of($"An elastic net's lambda must be a finite number from 0 up, but it is {lambda}.");

    public double Alpha { get; } = alpha is >= 0 and <= 1
        ? alpha
        : throw GlmException.Of(
            $"An elastic net's alpha must lie from 0, for ridge, to 1, for the lasso, but it is {alpha}.");

    public override string Law => Invariant($"elastic net(lambda {Lambda:G6}, alpha {Alpha:G6})");

    internal override bool HasPenalty => true;

    /// <summary>
    /// A model's prior at each λ of a path. The net takes the place of a flat prior for the whole model. Several nets
    /// keep the ratios of their λs to that of the first.
    /// </summary>
    public static Func<double, Prior> AlongPath(Prior stated, double? alpha)
    {
        var whole = ComposedPrior.Of(stated);
        if (!whole.HasPenalty)
        {
            whole = whole.General == Flat
                ? whole.WithGeneral(new ElasticNetPrior(1, 1))
                : throw GlmException.Of(
                    $"FitPath needs a penalty, but the prior {stated} leaves no room for one.",
                    $"Remove it, or give it to single terms, as in Prior.Flat.For(\"age\", Prior.Normal(0, 1)).");
        }

        ElasticNetPrior[] nets = [.. whole.Parts.OfType<ElasticNetPrior>()];
        ElasticNetPrior first = Array.Find(nets, net => net.Lambda > 0) ?? throw GlmException.Of(
            $"FitPath has nothing to vary in the prior {stated}. Give it any lambda above 0.");
        return lambda => whole.Select(part => part is ElasticNetPrior net
            ? new ElasticNetPrior(lambda * (net.Lambda / first.Lambda), alpha ?? net.Alpha)
            : part);
    }

    public override PriorPart On(int[] covered, string? label, PriorContext context)
    {
        CoefficientPenalty Of(int j) => new(j, Lambda, Alpha, context.Deviations[j % context.Design.Columns]);
        return Lambda == 0 ? new(Law) : new(Law, new PenaltyTerm(Array.ConvertAll(covered, Of)));
    }
}
