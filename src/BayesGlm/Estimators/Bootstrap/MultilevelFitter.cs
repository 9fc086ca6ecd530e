using BayesGlm.Fitting.Groups;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// Fits draws of a model with group effects. The searches remember their last points, so each draw has new ones.
/// </summary>
internal sealed class MultilevelFitter(
    MultilevelPlan plan, MultilevelTable table, bool searches, CancellationToken cancellation) : IDrawFitter
{
    private readonly Execution execution = plan.Threads.WithinDraw(cancellation);

    public void Fit(int first, int count)
    {
        for (int draw = first; draw < first + count; draw++)
        {
            (GroupedPosterior drawn, RandomStream random) = plan.Draw(draw);
            Summit summit = plan.Refit.Of(drawn, searches, execution) ?? throw Failure(draw);
            table.Set(draw, summit, DrawEffects(summit, random) ?? throw Failure(draw));
        }
    }

    private static ConvergenceException Failure(int draw) => DrawTable.Failure(
        draw,
        "Under some weights the data do not determine the spread of the groups, or the effects have no mode.",
        "Drop a group term, use a link that keeps the mean inside its range, or use Fit.");

    /// <summary>
    /// Draws the effects from their normal approximation, given the data and the draw's parameters. The data keep
    /// their own weights, for a group's multiplier says how common its kind is, and not how much is known of it.
    /// </summary>
    private EffectModes? DrawEffects(Summit summit, RandomStream random)
    {
        GroupedPosterior given = plan.Fitted with { IsRestricted = false };
        var effects = new ConditionalEffects(given, execution) { Anchor = summit.Effects };

        // Under REML the coefficients are found with the effects.
        if (!effects.TryFind([.. summit.Effects.Point[..given.Coefficients], .. summit.Point[given.Coefficients..]]))
        {
            return null;
        }

        // A sampling weight multiplies a level's curvature, and its root takes that out again.
        EffectModes drawn = effects.Modes;
        double[] noise = new double[drawn.Point.Length];
        for (int effect = 0; effect < given.Weights.Length; effect++)
        {
            noise[given.FixedSize + effect] = Math.Sqrt(given.Weights[effect]) * random.Normal();
        }

        effects.Factor.SolveUpper(noise);
        Vectors.AddScaled(drawn.Point, 1, noise);
        return drawn;
    }
}
