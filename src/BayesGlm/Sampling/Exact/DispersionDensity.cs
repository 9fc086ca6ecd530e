using BayesGlm.Families;
using BayesGlm.Fitting;
using BayesGlm.Model;
using BayesGlm.Numerics;
using MathNet.Numerics;

namespace BayesGlm.Sampling;

/// <summary>
/// The posterior of the coefficients and the dispersion φ of a normal, gamma or inverse Gaussian family, under the prior 1/φ.
/// A prior that counts in units of data weight is divided by φ as the data are, and is measured from its value at the mode, so that
/// the data's own residuals and degrees of freedom decide φ.
/// </summary>
/// <remarks>
/// The coefficients spread as φ grows, which makes a funnel that no one step size suits. So a position holds s = log(φ / estimate),
/// and coefficients whose distance from the centre is yet to be multiplied by exp(s × stretch).
/// </remarks>
internal sealed class DispersionDensity : ModelDensity
{
    private readonly Summand scaled;
    private readonly LogPrior prior;
    private readonly double[] coefficients;

    /// <summary>For a gamma family, how many observations have each precision weight.</summary>
    private readonly KeyValuePair<double, double>[] precisions;

    /// <summary>The value of the scaled part at which the deviance would be 0.</summary>
    private readonly double saturated;
    private readonly double stretch, power;

    public DispersionDensity(SamplingTarget target, Execution execution)
        : base(target)
    {
        (Mode mode, Problem whole) = (target.Mode, target.Problem);
        RowTotals? counted = mode.Prior?.Counted, density = mode.Prior?.Density;
        Problem moving = target.RowsAlone(density is null ? whole.Totals : counted is null ? whole.Data : whole.Data.Plus(counted));
        (scaled, prior, coefficients) = (Summand.Of(moving, target, execution), new(target, moving, execution), new double[whole.Size]);
        precisions = mode.Family.Kind == FamilyKind.Gamma ? Precisions(mode.Likelihood) : [];

        Evaluation at = scaled.At(target.Centre, Curvature.Fisher, wantsMisfit: true);
        saturated = at.Value + (at.Deviance / 2);
        int free = whole.Size - (whole.Held?.Count(isHeld => isHeld) ?? 0);
        double spreading = mode.Prior is { IsDensity: true, IsJeffreys: false } ? Math.Min(Trace(target.Information.Inverse(), at.Matrix, whole.Size), mode.DataRank) : free;
        if (counted is not null && density is not null)
        {
            // The mode is then not the top of the scaled part, and a value above the top would drive φ to 0.
            Solution top = Solver.Solve(moving, execution);
            saturated += Math.Max(0, top.Value - new Summand(moving.Objective(execution)).At(target.Centre).Value);
        }

        // The power of φ: the Jacobian's, less the data's, less that of the coefficients which only a counted prior identifies.
        stretch = spreading / free / 2;
        power = (spreading - mode.Likelihood.ObservationCount - (counted is not null && density is null ? free - mode.DataRank : 0)) / 2;
    }

    public override string OtherName => "(Dispersion)";

    public override IEnumerable<string> Treatment => ["Dispersion: sampled, under the prior 1/dispersion"];

    public override void Report(ReadOnlySpan<double> position, Span<double> parameters)
    {
        Stretch(position);
        base.Report(coefficients, parameters);
        parameters[^1] = Target.Dispersion * Math.Exp(position[^1]);
    }

    protected override double Accumulate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double factor = Stretch(position), precision = Math.Exp(-position[^1]) / Target.Dispersion;
        Evaluation at = scaled.At(coefficients);
        Vectors.AddScaled(gradient[..^1], precision, at.Gradient);
        double misfit = precision * (saturated - at.Value), slope = power + misfit;
        double value = (power * position[^1]) - misfit + prior.Add(coefficients, gradient);
        foreach ((double weight, double count) in precisions)
        {
            value -= count * Special.StirlingError(weight * precision);
            slope += count * StirlingErrorSlope(weight * precision);
        }

        for (int j = 0; j < coefficients.Length; j++)
        {
            slope += stretch * gradient[j] * (coefficients[j] - Target.Centre[j]);
            gradient[j] *= factor;
        }

        gradient[^1] = slope;
        return value;
    }

    private static KeyValuePair<double, double>[] Precisions(Likelihood likelihood) => likelihood.Frequencies is null
        ? [.. likelihood.Data.Responses.Weights.AggregateBy(weight => weight, 0.0, (count, _) => count + 1)]
        : [new(1, likelihood.ObservationCount)];

    /// <summary>The trace of a product of symmetric matrices, from their lower triangles.</summary>
    private static double Trace(double[] left, double[] right, int size) => Enumerable.Range(0, size).Sum(i =>
        (2 * Vectors.Dot(left.AsSpan(i * size, i), right.AsSpan(i * size, i))) + (left[(i * size) + i] * right[(i * size) + i]));

    /// <summary>The slope in log x. For a large x the exact form cancels.</summary>
    private static double StirlingErrorSlope(double x) => x > 1e3 ? -1 / (12 * x) : (x * (SpecialFunctions.DiGamma(x) - Math.Log(x))) + 0.5;

    /// <summary>Writes a position's true coefficients, and returns the factor by which they were stretched.</summary>
    private double Stretch(ReadOnlySpan<double> position)
    {
        double factor = Math.Exp(stretch * position[^1]);
        for (int j = 0; j < coefficients.Length; j++)
        {
            coefficients[j] = Target.Centre[j] + (factor * (position[j] - Target.Centre[j]));
        }

        return factor;
    }
}
