namespace BayesGlm.Fitting.Objectives;

/// <summary>A log-likelihood plus the terms of a prior.</summary>
internal sealed class Objective(IObjective likelihood, Action<Evaluation>[] prior) : IObjective
{
    /// <summary>
    /// Whether the curvature is always Fisher's, and is computed even unasked, for a term that is made from it.
    /// </summary>
    public bool AlwaysFindsInformation { get; init; }

    public int Size => likelihood.Size;

    public ICurvature NewCurvature() => likelihood.NewCurvature();

    [MethodImpl(Lanes.Hot)]
    public void Evaluate(Evaluation at)
    {
        if (AlwaysFindsInformation)
        {
            at.Wanted = Derivatives.Fisher;
        }

        likelihood.Evaluate(at);
        AddPrior(at);
    }

    /// <summary>Completes an evaluation that the likelihood has answered.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddPrior(Evaluation at)
    {
        foreach (Action<Evaluation> addTerm in prior)
        {
            addTerm(at);
        }
    }
}
