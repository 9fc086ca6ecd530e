using BayesGlm.Draws;

namespace BayesGlm.Reweighting;

/// <summary>Importance sampling needs the model's own posterior. From other draws it would be wrong unseen.</summary>
internal static class OwnPosterior
{
    private const string Remedy = "Pass the draws that Sample gives for this same model, with this same prior.";

    /// <summary>Throws unless the draws are the model's posterior, and returns what they warn of.</summary>
    public static IEnumerable<string> Require(
        string work, Likelihood likelihood, Prior? prior, Posterior posterior, Execution execution)
    {
        PosteriorState draws = posterior.State;
        string? fault = draws switch
        {
            { IsPrior: true } => "these are of the prior alone",
            { Origin: null, Chains: 0 } => "these are from the bootstrap or an approximation",
            { Origin: null } => "these are from an approximation, or were saved by an earlier version",
            _ => Difference(draws.Origin, Origin.Of(likelihood, prior, execution))
                ?? (draws.Groups.Length == likelihood.Data.Groups.Length ? null : "these are without their groups"),
        };
        if (fault is not null)
        {
            throw GlmException.Of($"{work} needs draws of the model's exact posterior, but {fault}. {Remedy}");
        }

        if (posterior.DrawCount < ParetoSmoother.FewestDraws)
        {
            throw GlmException.Of(
                $"{work} needs at least {ParetoSmoother.FewestDraws} draws, but there are {posterior.DrawCount}.",
                $"Raise Draws, best to 4,000.");
        }

        return posterior.Warnings;
    }

    private static string? Difference(string[] ofDraws, string[] ofModel)
    {
        string? theirs = ofDraws.Except(ofModel).FirstOrDefault(), own = ofModel.Except(ofDraws).FirstOrDefault();
        bool Concerns(string label) =>
            new[] { theirs, own }.All(line => line?.StartsWith(label, StringComparison.Ordinal) == true);
        static string Shown(string? line) =>
            $"\"{TextTable.Clean(string.Join(' ', (line ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries)))}\"";

        return (theirs, own) is (null, null) ? null
            : Concerns(Origin.Data) ? "these were made from other data, or with other contrasts"
            : Concerns(Origin.PriorNumbers) ? "these were made under a prior of the same kind with other numbers"
            : $"these have {Shown(theirs)} where the model has {Shown(own)}";
    }
}
