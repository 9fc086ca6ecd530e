using BayesGlm.Estimators.Hamiltonian;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Estimators.Hierarchical;

/// <summary>
/// A hierarchical posterior in coordinates that have no funnel. Given the scales, the guide and the normal priors make
/// a normal law of the coefficients and effects, with the precision LL′. These are its mean plus L′⁻¹z, and the chain
/// moves z and the scales. An effect with few data is thereby non-centred, one with many is centred, and in a linear
/// model z is exactly standard normal. The Jacobian is kept, so a poor guide costs only time.
/// </summary>
/// <remarks>A position holds z, then any residual spread, then the parameters of each scale model.</remarks>
internal sealed class GuidedDensity : ILogDensity
{
    private readonly HierarchicalModel model;
    private readonly JointDensity joint;
    private readonly GuideFactor factor;
    private readonly (IScaleModel Model, Range Parameters)[] scales;
    private readonly double[] latent, latentGradient, whitenedPull, departure, ofPull;
    private Guide guide;

    public GuidedDensity(HierarchicalModel model, Execution execution)
    {
        (this.model, joint, factor) = (model, new(model, execution), GuideFactor.For(model.Pattern));
        Latents = model.Latent.Length;
        (latent, latentGradient) = (new double[Latents], new double[Latents]);
        (whitenedPull, departure, ofPull) = (new double[Latents], new double[Latents], new double[Latents]);
        guide = new(model.Pattern);
        guide.Add(joint, model.Latent, model.Scalar);

        List<double> start = [.. new double[Latents]], spreads = [.. Enumerable.Repeat(1.0, Latents)];
        if (model.HasScalar)
        {
            start.Add(0);
            spreads.Add(Math.Sqrt(0.5 / model.Posterior.Rows.Count));
        }

        scales = [.. model.CreateScales().Select(Append)];
        (Start, Spreads) = ([.. start], [.. spreads]);

        (IScaleModel, Range) Append(IScaleModel scale)
        {
            int first = start.Count;
            start.AddRange(scale.Start);
            spreads.AddRange(scale.Start.Select(_ => scale.Uncertainty));
            return (scale, first..start.Count);
        }
    }

    /// <summary>The number of coefficients and effects.</summary>
    public int Latents { get; }

    /// <summary>A position in the bulk.</summary>
    public double[] Start { get; }

    /// <summary>A guess at the standard deviation of each coordinate.</summary>
    public double[] Spreads { get; }

    public GuidePattern Pattern => model.Pattern;

    public bool HasWalls => model.HasWalls;

    /// <summary>A dispersion is the square of the residual spread, and a size one over that.</summary>
    private double ScalarPower => model.HasDispersion ? 2 : -2;

    /// <summary>Takes a position's coefficients and effects into a guide that is being made.</summary>
    public void AddTo(Guide next, ReadOnlySpan<double> position)
    {
        MoveTo(position);
        next.Add(joint, latent, ScalarOf(position));
    }

    /// <summary>The coefficients at a position, and so many of the first parameters of the scales.</summary>
    public double[] Watched(ReadOnlySpan<double> position, int scaleCount)
    {
        MoveTo(position);
        double[] coefficients = model.Posterior.Population.Parameters.ToUser(latent);
        return [.. coefficients, .. position[Latents..Math.Min(Latents + scaleCount, position.Length)]];
    }

    /// <summary>
    /// Changes what a position means, and so is for the warm-up alone. It refuses a guide whose centre, at a position's
    /// scales, has no density, as where thresholds cross.
    /// </summary>
    public bool TryFollow(Guide next, ReadOnlySpan<double> position)
    {
        (Guide last, guide) = (guide, next);
        double[] centre = [.. new double[Latents], .. position[Latents..]];
        bool isInside = double.IsFinite(Evaluate(centre, new double[centre.Length]));
        guide = isInside ? next : last;
        return isInside;
    }

    [MethodImpl(Lanes.Hot)]
    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double value = MoveTo(position), scalar = ScalarOf(position);
        if (!double.IsFinite(value))
        {
            return double.NaN;
        }

        (double ofJoint, double ofScalar) = joint.Evaluate(latent, scalar, latentGradient);
        foreach ((IScaleModel scale, _) in scales)
        {
            value += scale.AddPull(latent, latentGradient);
        }

        // Back through the two solves of MoveTo, and then through the factorisation.
        double[] ofStandardised = latentGradient;
        factor.SolveLower(ofStandardised);
        ofStandardised.CopyTo(gradient);
        ofStandardised.CopyTo(ofPull, 0);
        factor.SolveUpper(ofPull);
        factor.Differentiate(departure, ofStandardised, ofPull, whitenedPull);
        var slopes = new PrecisionSlopes(latent, guide.Anchor, ofPull, factor.Slopes);
        foreach ((IScaleModel scale, Range parameters) in scales)
        {
            scale.Differentiate(position[parameters], slopes, gradient[parameters]);
        }

        if (model.HasScalar)
        {
            var chart = SpreadChart.At(position[Latents]);
            ofScalar -= model.HasDispersion ? joint.Precision(scalar) * SlopeInPrecision() : 0;
            gradient[Latents] = chart.Slope(ScalarPower * ofScalar);
            value += Math.Log(chart.Speed);
        }

        return value + ofJoint > ILogDensity.RuledOut ? value + ofJoint : double.NegativeInfinity;
    }

    public void Report(ReadOnlySpan<double> position, Span<double> parameters)
    {
        MoveTo(position);
        model.Report(latent, ScalarOf(position), parameters);
        foreach ((IScaleModel scale, Range own) in scales)
        {
            scale.Report(position[own], latent, parameters);
        }
    }

    private double ScalarOf(ReadOnlySpan<double> position) =>
        model.HasScalar ? model.Scalar + (ScalarPower * SpreadChart.At(position[Latents]).Log) : 0;

    private double SlopeInPrecision() =>
        Vectors.Dot(factor.Slopes, guide.OfData.Precision) + Vectors.Dot(ofPull, guide.OfData.Gradient);

    /// <summary>
    /// Finds the coefficients and effects. Returns the log Jacobian and all that concerns the scales alone.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    private double MoveTo(ReadOnlySpan<double> position)
    {
        double value = 0, precision = joint.Precision(ScalarOf(position));
        TensorPrimitives.MultiplyAdd(guide.OfData.Precision, precision, guide.OfPrior.Precision, factor.Elements);
        TensorPrimitives.MultiplyAdd(guide.OfData.Gradient, precision, guide.OfPrior.Gradient, whitenedPull);
        foreach ((IScaleModel scale, Range parameters) in scales)
        {
            value += scale.MoveTo(position[parameters]);
            scale.AddPrecision(factor.Elements);
            scale.AddPull(guide.Anchor, whitenedPull);
        }

        value -= factor.Factorise();
        factor.SolveLower(whitenedPull);
        TensorPrimitives.Add(whitenedPull, position[..Latents], departure);
        factor.SolveUpper(departure);
        TensorPrimitives.Add(guide.Anchor, departure, latent);
        return value;
    }
}
