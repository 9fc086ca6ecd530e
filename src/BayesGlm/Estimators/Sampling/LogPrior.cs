using BayesGlm.Families.Moments;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Estimators.Sampling;

/// <summary>The part of the log posterior that stays as it was at the mode while a dispersion or a size moves.</summary>
internal sealed class LogPrior
{
    private readonly (Summand Summand, double Multiple)[] parts;

    /// <summary>All of the target's objective but the rows of the problem that moves.</summary>
    public LogPrior(SamplingTarget target, Problem moving, Execution execution)
    {
        (Problem whole, double precision) = (target.Problem, 1 / target.Dispersion);
        Summand Of(Problem problem) => new(problem.Objective(execution));

        // At a vast dispersion the likelihood drops out of Jeffreys' objective, and its rounding errors with it.
        parts = whole.IsJeffreys ? [(Of(whole with { Dispersion = MeanFunction.InfinityStandIn }), 1 / MeanFunction.InfinityStandIn)]
            : !ReferenceEquals(whole.Totals, moving.Totals) ? [(Of(whole), precision), (Of(moving), -precision)]
            : whole.Penalty() is { } penalty ? [(new(new PenaltyAlone(penalty, whole.Size)), precision)]
            : [];
    }

    /// <summary>Adds the gradient and returns the value.</summary>
    public double Add(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double value = 0;
        foreach ((Summand summand, double multiple) in parts)
        {
            value += summand.Add(multiple, position, gradient);
        }

        return value;
    }

    private sealed class PenaltyAlone(Penalty penalty, int size) : IObjective
    {
        public int Size => size;

        public void Evaluate(Evaluation at)
        {
            (at.Value, at.Magnitude) = (0, 0);
            Array.Clear(at.Gradient);
            penalty.AddTo(at);
        }
    }
}
