namespace BayesGlm.Draws;

/// <summary>One chain of a sampler, with its own random stream and work space.</summary>
internal interface IMarkovChain
{
    /// <summary>Burns in and tunes, for so many iterations or else for as many as the sampler needs.</summary>
    void WarmUp(int? iterations);

    /// <summary>Makes one transition, and says whether it diverged.</summary>
    bool Advance();

    /// <summary>Writes out the current state as the user sees it.</summary>
    void Read(Span<double> parameters);
}
