namespace BayesGlm.Estimators.Bootstrap;

/// <summary>How much some units can vary within their groups. Those of separate groups add up.</summary>
/// <param name="Units">Their number.</param>
/// <param name="Groups">That of the groups.</param>
/// <param name="FixedGroups">That of the groups whose units in use keep their total.</param>
/// <param name="Varying">The units, each counted by its share of the variance: (k − 1) / (k + 1) among k.</param>
internal sealed record UnitTally(double Units, double Groups, double FixedGroups, double Varying)
{
    public static UnitTally None { get; } = new(0, 0, 0, 0);

    /// <summary>
    /// The directions in which the units can move an estimate. Each fixed total costs one, and the overall scale moves
    /// nothing.
    /// </summary>
    public double DegreesOfFreedom => Units - Math.Max(1, FixedGroups);

    /// <summary>The variance of the draws of a mean, over its unbiased estimate.</summary>
    public double VarianceShare => Varying / Units;

    public UnitTally Plus(UnitTally more) =>
        new(Units + more.Units, Groups + more.Groups, FixedGroups + more.FixedGroups, Varying + more.Varying);
}
