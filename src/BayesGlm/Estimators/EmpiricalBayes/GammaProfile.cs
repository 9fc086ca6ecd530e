using BayesGlm.Fitting.Maximiser;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>
/// A likelihood as a function of its last parameter, Whittemore's γ, with the others at their best. A large γ trades against
/// the intercept along a narrow, curved ridge, on which joint steps crawl; steps on the profile follow the curve.
/// </summary>
internal sealed class GammaProfile(IObjective joint, NewtonRules rules, double[] start) : IObjective
{
    /// <summary>After so many climbs that found no maximum, there is taken to be none nearby.</summary>
    private const int MostFailures = 12;

    private readonly int last = start.Length - 1;
    private readonly NewtonRules inner = rules with { Held = [.. start.Select((_, j) => j == start.Length - 1 || rules.Held?[j] == true)] };
    private double[] tangent = new double[start.Length];
    private double highest = double.NegativeInfinity;
    private int failures;

    public int Size => 1;

    /// <summary>The highest point so far, in all the parameters.</summary>
    public double[] Point { get; private set; } = start;

    public void Evaluate(Evaluation at)
    {
        double[] guess = [.. Point];
        Vectors.AddScaled(guess, at.Point[0] - Point[last], tangent);
        guess[last] = at.Point[0];
        var newton = new Newton(guess.Length, inner);
        if (failures >= MostFailures || newton.Maximise(joint, guess) != Outcome.Converged)
        {
            (at.Value, failures) = (double.NaN, failures + (newton.Outcome == Outcome.InvalidStart ? 0 : 1));
            return;
        }

        Evaluation end = newton.Current;
        ReadOnlySpan<double> mixed = end.Matrix.AsSpan(last * guess.Length);
        double[] drift = [.. mixed];
        newton.Factor.Solve(drift);
        Vectors.Scale(drift, -1);
        double bend = mixed[last] + Vectors.Dot(mixed, drift);
        (at.Value, at.Magnitude) = (end.Value + (Vectors.Dot(end.Gradient, newton.Step) / 2), end.Magnitude);
        at.Gradient[0] = end.Gradient[last] - Vectors.Dot(mixed, newton.Step);
        at.Matrix[0] = at.Kind == Derivatives.Fisher ? Math.Abs(bend) : bend;
        if (at.Value >= highest - end.Noise)
        {
            (Point, tangent, highest) = (newton.Point, drift, at.Value);
        }
    }
}
