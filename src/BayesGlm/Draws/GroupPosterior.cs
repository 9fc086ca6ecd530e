using BayesGlm.Draws;
using BayesGlm.Formulas;

namespace BayesGlm;

/// <summary>The posterior of one grouping factor's effects: how much they vary, and each level's own.</summary>
public sealed class GroupPosterior
{
    private readonly GroupEncoding encoding;
    private readonly FactorDraws draws;
    private readonly PosteriorState source;

    internal GroupPosterior(GroupEncoding encoding, FactorDraws draws, PosteriorState source)
    {
        (this.encoding, this.draws, this.source) = (encoding, draws, source);
        Marginal Deviation(string name, int j) => new($"SD {name} | {Name}", draws.StandardDeviations(j), source);
        StandardDeviations = new(encoding.ColumnNames, [.. encoding.ColumnNames.Select(Deviation)], "group effect");
    }

    /// <inheritdoc cref="GroupEffects.Name"/>
    public string Name => encoding.Name;

    /// <inheritdoc cref="GroupEffects.Levels"/>
    public IReadOnlyList<string> Levels => LevelList.Names;

    /// <inheritdoc cref="GroupEffects.StandardDeviations"/>
    public NamedList<Marginal> StandardDeviations { get; }

    /// <summary>The standard deviations, and then the correlations that are estimated.</summary>
    internal IEnumerable<Marginal> Spreads =>
        StandardDeviations.Concat(encoding.CorrelatedPairs.Select(pair => Correlation(pair.First, pair.Second)));

    /// <summary>The effects of each level in turn; none if their draws were not kept.</summary>
    internal IEnumerable<Marginal> Effects => Enumerable.Range(0, HasEffectDraws ? draws.Effects.Length : 0)
        .Select(place => EffectAt(place / draws.Width, place % draws.Width));

    internal bool HasEffectDraws => draws.Summaries is null;

    private NamedList<string> LevelList => field ??= new(encoding.Levels.Names, encoding.Levels.Names, "level");

    /// <summary>
    /// The correlation of two effects between levels. It is 0 where the formula makes them independent, and in a draw
    /// in which either does not vary.
    /// </summary>
    /// <param name="first">One of the names in <see cref="StandardDeviations"/>.</param>
    /// <param name="second">Another.</param>
    /// <exception cref="GlmException">There is no such effect.</exception>
    public Marginal Correlation(string first, string second)
    {
        (int i, int j) = (StandardDeviations.PositionOf(first), StandardDeviations.PositionOf(second));
        return new($"Corr {first}, {second} | {Name}", draws.Correlations(i, j), source);
    }

    /// <summary>
    /// How far one level lies from the population. The draws hold the level's own uncertainty, and that of the
    /// coefficients and the variances.
    /// </summary>
    /// <param name="level">One of <see cref="Levels"/>.</param>
    /// <param name="name">One of the names in <see cref="StandardDeviations"/>.</param>
    /// <exception cref="GlmException">There is no such level or effect, or its draws were not kept.</exception>
    public Marginal Effect(string level, string name) =>
        EffectAt(LevelList.PositionOf(level), StandardDeviations.PositionOf(name));

    /// <summary>
    /// The posterior mean and standard deviation of one level's effect, as an estimate and its standard error. They are
    /// there even if <see cref="SampleOptions.KeepEffectDraws"/> was false.
    /// </summary>
    /// <param name="level">One of <see cref="Levels"/>.</param>
    /// <param name="name">One of the names in <see cref="StandardDeviations"/>.</param>
    /// <exception cref="GlmException">There is no such level or effect.</exception>
    public Coefficient EffectSummary(string level, string name)
    {
        if (draws.Summaries is not (double[] means, double[] deviations))
        {
            Marginal effect = Effect(level, name);
            return new(name, effect.Mean, effect.StandardDeviation, double.PositiveInfinity);
        }

        int place = (LevelList.PositionOf(level) * draws.Width) + StandardDeviations.PositionOf(name);
        return new(name, means[place], deviations[place], double.PositiveInfinity);
    }

    /// <summary>A line for each standard deviation and correlation.</summary>
    public override string ToString() => string.Join(Environment.NewLine, Spreads);

    private Marginal EffectAt(int level, int column) => new(
        $"{encoding.ColumnNames[column]} | {Name}[{encoding.Levels.Names[level]}]",
        draws.Effects[(level * draws.Width) + column],
        source);
}
