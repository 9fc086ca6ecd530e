namespace BayesGlm.Model.Evaluating;

/// <summary>A function to be maximised or sampled. One instance serves one thread at a time.</summary>
internal interface IObjective
{
    int Size { get; }

    /// <summary>Fills in what the evaluation asks for at its point.</summary>
    void Evaluate(Evaluation at);

    /// <summary>Room for its curvature.</summary>
    ICurvature NewCurvature() => new DenseCurvature(Size);
}

internal static class ObjectiveExtensions
{
    /// <summary>The answer to a single question.</summary>
    public static Evaluation At(
        this IObjective objective,
        ReadOnlySpan<double> point,
        Derivatives wanted = Derivatives.Gradient,
        bool wantsMisfit = false)
    {
        Evaluation at = new Evaluation(objective).Ask(point, wanted, wantsMisfit);
        objective.Evaluate(at);
        return at;
    }
}
