namespace BayesGlm.Priors.Beliefs;

/// <summary>What a belief says of one mean, as plain data.</summary>
internal abstract record Statement
{
    /// <summary>Whether its κ and λ take a search, and so are worth remembering.</summary>
    public bool TakesSearch => this is OfLimits or OfRatio;

    public abstract ConjugateParameters Solve(ConjugateForm form);

    public sealed record OfParameters(double Kappa, double Lambda) : Statement
    {
        public override ConjugateParameters Solve(ConjugateForm form) =>
            Elicitation.FromParameters(form, Kappa, Lambda);
    }

    public sealed record OfSize(double Mean, double Size) : Statement
    {
        public override ConjugateParameters Solve(ConjugateForm form) => Elicitation.FromSize(form, Mean, Size);
    }

    public sealed record OfDeviation(double Mean, double Deviation) : Statement
    {
        public override ConjugateParameters Solve(ConjugateForm form) =>
            Elicitation.FromStandardDeviation(form, Mean, Deviation);
    }

    public sealed record OfLimits(double Lower, double Upper, double Tail) : Statement
    {
        public override ConjugateParameters Solve(ConjugateForm form) =>
            Elicitation.FromLimits(form, Lower, Upper, Tail);
    }

    public sealed record OfRatio(double Mean, double Ratio, double Tail) : Statement
    {
        public override ConjugateParameters Solve(ConjugateForm form) => Elicitation.FromRatio(form, Mean, Ratio, Tail);
    }
}
