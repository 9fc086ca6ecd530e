using BayesGlm.Fitting.Groups;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Estimators.Hierarchical;

/// <summary>
/// The likelihood, and all of the prior that has no unknown scales, as a function of the coefficients, the effects and
/// a scalar: the log of any dispersion or size. It serves one thread.
/// </summary>
internal sealed class JointDensity
{
    private readonly HierarchicalModel model;
    private readonly GroupedSum likelihood;
    private readonly Objective whole;
    private readonly Evaluation at;
    private readonly int coefficients, firstEffect;

    public JointDensity(HierarchicalModel model, Execution execution)
    {
        this.model = model;
        GroupedPosterior posterior = model.Posterior;

        // With loadings of 1 and densities that count for nothing, the pass takes the effects as they are.
        likelihood = new(posterior.Rows, posterior.Density, new double[posterior.Groups.Size], execution);
        foreach (EffectColumn column in posterior.Groups.Columns)
        {
            int width = posterior.Groups.Factors[column.Factor].Width;
            likelihood.Point.Loadings[column.Factor][column.Index * (width + 1)] = 1;
        }

        (coefficients, firstEffect) = (model.Pattern.Coefficients, likelihood.Point.FixedSize);
        PriorTerm? ofScalar = model.Residual is { } spread
            ? new ResidualTerm(spread, coefficients, posterior.EstimatesSize)
            : null;
        PriorTerms prior = posterior.Population.Prior.WithoutMixtures.With(ofScalar).With(model.Order);
        whole = new(likelihood, prior.Bind(posterior.Context(execution)));
        at = new(likelihood);
    }

    /// <summary>The factor on the likelihood's information.</summary>
    public double Precision(double scalar) => model.HasDispersion ? Math.Exp(-scalar) : 1;

    /// <summary>
    /// Writes the gradient in the coefficients and effects, and returns the value and the scalar's slope.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public (double Value, double OfScalar) Evaluate(ReadOnlySpan<double> latent, double scalar, Span<double> gradient)
    {
        whole.Evaluate(Ask(latent, scalar, Derivatives.Gradient));
        at.Gradient.AsSpan(0, coefficients).CopyTo(gradient);
        at.Gradient.AsSpan(firstEffect).CopyTo(gradient[coefficients..]);
        return (at.Value, model.HasScalar ? at.Gradient[coefficients] : 0);
    }

    /// <summary>The likelihood alone, with its information.</summary>
    public Evaluation OfData(ReadOnlySpan<double> latent, double scalar)
    {
        likelihood.Evaluate(Ask(latent, scalar, Derivatives.Fisher));
        return at;
    }

    /// <summary>The prior of the coefficients alone, with its curvature.</summary>
    public Evaluation OfPrior(ReadOnlySpan<double> latent) =>
        model.Posterior.PriorAt(latent[..coefficients], likelihood.Execution);

    private Evaluation Ask(ReadOnlySpan<double> latent, double scalar, Derivatives wanted)
    {
        at.Ask(latent[..coefficients], wanted).Point.AsSpan(coefficients..firstEffect).Fill(scalar);
        latent[coefficients..].CopyTo(at.Point.AsSpan(firstEffect));
        return at;
    }
}
