using BayesGlm.Draws;
using BayesGlm.Formulas;

namespace BayesGlm;

public sealed partial class Posterior
{
    /// <inheritdoc cref="GlmFit.Groups"/>
    public NamedList<GroupPosterior> Groups { get; }

    /// <summary>
    /// The same draws for a typical group, whose effects are all 0. They predict without any grouping column, hold no
    /// levels, and still pair up with these. Under a curved link that is not the average over groups.
    /// </summary>
    public Posterior WithoutGroups() =>
        State.Model is { } model ? new(State with { Model = model with { Groups = [] }, Groups = [] }) : this;

    private static NamedList<GroupPosterior> GroupsOf(PosteriorState state)
    {
        GroupEncoding[] groups = state.Model?.Groups ?? [];
        return new(
            Array.ConvertAll(groups, group => group.Name),
            [.. groups.Zip(state.Groups, (group, draws) => new GroupPosterior(group, draws, state))],
            "grouping factor");
    }
}
