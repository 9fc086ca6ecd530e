using BayesGlm.Families.Densities;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Rows;

namespace BayesGlm.Estimators.Sampling;

/// <summary>One of the engine's objectives as a part of a log density.</summary>
internal sealed class Summand(IObjective objective)
{
    /// <summary>Rounding that may move a log density by more than this would disturb the sampler.</summary>
    private const double TolerableNoise = 0.01;

    private readonly Evaluation at = new(objective.Size);

    /// <summary>A problem's sum over rows. Where its value is so large that rounding hides its changes, as with vast counts, the deviance stands in.</summary>
    public static Summand Of(Problem problem, SamplingTarget target, Execution execution)
    {
        var plain = new Summand(problem.Objective(execution));
        plain.At(target.Centre);
        if (plain.at.Noise <= TolerableNoise * target.Dispersion || problem.IsUnbounded)
        {
            return plain;
        }

        // A prior's row with a total and no weight has no deviance.
        var precise = new Summand(problem.SumOf(new DevianceTerms(problem.Terms()), execution));
        return precise.At(target.Centre).IsValid ? precise : plain;
    }

    /// <summary>The answer lasts until the next question.</summary>
    public Evaluation At(ReadOnlySpan<double> position, Derivatives curvature = Derivatives.Gradient, bool wantsMisfit = false)
    {
        objective.Evaluate(at.Ask(position[..objective.Size], curvature, wantsMisfit));
        return at;
    }

    /// <summary>Adds a multiple of the objective's gradient, and returns that multiple of its value.</summary>
    public double Add(double multiple, ReadOnlySpan<double> position, Span<double> gradient)
    {
        Vectors.AddScaled(gradient[..objective.Size], multiple, At(position).Gradient);
        return multiple * at.Value;
    }

    private sealed class DevianceTerms(FamilyTerms terms) : RowTerms
    {
        public override int Predictors => terms.Predictors;

        public override int ScratchRows => terms.ScratchRows;

        public override void Evaluate(RowBlock block, Derivatives curvature)
        {
            terms.Evaluate(block, curvature);
            terms.Misfit(block);
            block.Deviance.CopyTo(block.Value);
            Vectors.Scale(block.Value, -0.5);
        }
    }
}
