using BayesGlm.Families;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Rows;
using BayesGlm.Text;
using MathNet.Numerics;

namespace BayesGlm.Estimators.Sampling;

/// <summary>
/// The posterior of the coefficients and the dispersion φ of a normal, gamma or inverse Gaussian family, under the prior 1/φ.
/// A prior that counts in units of data weight is divided by φ as the data are, and is measured from its value at the mode, so that
/// the data's own residuals and degrees of freedom decide φ.
/// </summary>
/// <remarks>A position ends with s = log(φ / estimate).</remarks>
internal sealed class DispersionDensity : ModelDensity
{
    private readonly Summand scaled;
    private readonly LogPrior prior;

    /// <summary>For a gamma family, how many observations have each precision weight.</summary>
    private readonly KeyValuePair<double, double>[] precisions;

    /// <summary>The value of the scaled part at which the deviance would be 0.</summary>
    private readonly double saturated;
    private readonly double power;

    public DispersionDensity(SamplingTarget target, Execution execution)
        : base(target)
    {
        (Mode mode, Problem whole) = (target.Mode, target.Problem);
        RowTotals? counted = mode.Prior?.Counted, density = mode.Prior?.Density;
        Problem moving = target.RowsAlone(density is null ? whole.Totals : counted is null ? whole.Data : whole.Data.Plus(counted));
        (scaled, prior) = (Summand.Of(moving, target, execution), new(target, moving, execution));
        precisions = mode.Family.Kind == FamilyKind.Gamma ? Precisions(mode.Likelihood) : [];

        Evaluation at = scaled.At(target.Centre, wantsMisfit: true);
        saturated = at.Value + (at.Deviance / 2);
        if (counted is not null && density is not null)
        {
            // The mode is then not the top of the scaled part, and a value above the top would drive φ to 0.
            Solution top = Solver.Solve(moving, execution);
            saturated += Math.Max(0, top.Value - new Summand(moving.Objective(execution)).At(target.Centre).Value);
        }

        // The power of φ: the data's, and that of the coefficients which only a counted prior identifies.
        power = -(mode.Likelihood.ObservationCount + (counted is not null && density is null ? Free - mode.DataRank : 0)) / 2;
    }

    /// <summary>Where a prior takes weight away, the posterior is improper once none is left. It is cut off halfway there.</summary>
    public double Ceiling => (Target.Dispersion + (Target.Mode.Prior?.WeightLimit?.Dispersion ?? double.PositiveInfinity)) / 2;

    public override bool HasWalls => base.HasWalls || double.IsFinite(Ceiling);

    public override string OtherName => "(Dispersion)";

    public override IEnumerable<string> Treatment =>
        ["Dispersion: sampled, under the prior 1/dispersion" + (double.IsFinite(Ceiling) ? $" up to {TextTable.Number(Ceiling, 4)}, which keeps the posterior proper" : "")];

    private int Free => Target.Problem.Size - (Target.Problem.Held?.Count(isHeld => isHeld) ?? 0);

    /// <summary>A coefficient that the data fix spreads as √φ, and one that a prior density fixes does not.</summary>
    public override double StretchAt(SamplingTarget centre)
    {
        if (Target.Mode.Prior is not { IsDensity: true, IsJeffreys: false })
        {
            return 0.5;
        }

        double fromData = Trace(centre.Information.Inverse(), scaled.At(centre.Centre, Derivatives.Fisher).Matrix, Target.Problem.Size);
        return Math.Min(fromData, Target.Mode.DataRank) / Free / 2;
    }

    public override void Report(ReadOnlySpan<double> position, Span<double> parameters)
    {
        base.Report(position, parameters);
        parameters[^1] = Target.Dispersion * Math.Exp(position[^1]);
    }

    protected override double Accumulate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double precision = Math.Exp(-position[^1]) / Target.Dispersion;
        if (precision * Ceiling < 1)
        {
            return double.NegativeInfinity;
        }

        Evaluation at = scaled.At(position);
        Vectors.AddScaled(gradient[..^1], precision, at.Gradient);
        double misfit = precision * (saturated - at.Value), slope = power + misfit;
        double value = (power * position[^1]) - misfit + prior.Add(position, gradient);
        foreach ((double weight, double count) in precisions)
        {
            value -= count * Special.StirlingError(weight * precision);
            slope += count * StirlingErrorSlope(weight * precision);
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
}
