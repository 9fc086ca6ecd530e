namespace BayesGlm;

public sealed partial class GlmFit
{
    /// <summary>
    /// The effects of each grouping factor, in the order of the formula; none if it has no such term.
    /// </summary>
    public NamedList<GroupEffects> Groups => field ??= new(
        Array.ConvertAll(State.Model.Groups, group => group.Name),
        [.. State.Model.Groups.Select((group, f) => new GroupEffects(group, State.Estimates.Groups!.Factors[f]))],
        "grouping factor");

    /// <summary>
    /// The same fit for a typical group, whose effects are all 0. It predicts without any grouping column, its errors
    /// are the coefficients' alone, and it holds no levels. Under a curved link that is not the average over groups.
    /// </summary>
    public GlmFit WithoutGroups() => new(State with
    {
        Model = State.Model with { Groups = [] },
        Estimates = State.Estimates with { Groups = null },
    });
}
