namespace BayesGlm.Fitting.Groups;

/// <summary>
/// Looks for a fit that Laplace's approximation has misled. Where a level's rows say little, its effect ranges so
/// widely that their likelihood is far from quadratic, and the error is the same way in every level.
/// </summary>
internal static class LaplaceCheck
{
    public const string Remedy =
        "Raise QuadraturePoints if there is one effect; or else use Sample, or drop a slope or a term.";

    /// <summary>
    /// Beyond this spread of the linear predictor, most groups of counts or trials lie at an end of their range, and
    /// the distribution of such a group's effect is far from normal.
    /// </summary>
    private const double WidestSpread = 8;

    /// <summary>Effects that are typically less sure than this, on the link's scale, are tried by quadrature.</summary>
    private const double Doubtful = 0.5;

    /// <summary>Where quadrature cannot be used, those less sure than this are warned of unseen.</summary>
    private const double Vague = 1.2;

    /// <summary>Over fewer levels the errors add up to less than the estimates' own.</summary>
    private const int LeastLevels = 100;

    /// <summary>The estimates are misleading if quadrature moves them by so many standard errors.</summary>
    private const double Far = 3;

    private const int Nodes = 11, Steps = 3;

    /// <summary>Null if there is nothing to warn of.</summary>
    public static string? Warning(GroupedMode mode, Execution execution)
    {
        GroupedPosterior posterior = mode.Unweighted;
        if (posterior is not { Nodes: 1, Population.Family.Definition.IsForCounts: true, Blocks: not [] })
        {
            return null;
        }

        string NameOf(int factor) => Quoted.Text(mode.Likelihood.Model.Groups[factor].Name);
        if (mode.Summit.Widest is { } axes && Vectors.Largest(axes.Roots) > WidestSpread * posterior.SpreadUnit)
        {
            return $"The spread of {NameOf(axes.Block.Factor)} is so wide that Laplace's approximation is poor: "
                + $"the estimates can be off by half, and there may be other maxima. {Remedy}";
        }

        (int vaguest, double doubt) = mode.Groups.Factors
            .Select((factor, f) => (f, Doubt: TypicalError(factor) / posterior.SpreadUnit))
            .MaxBy(each => each.Doubt);
        string cause = $"The levels of {NameOf(vaguest)} each have so little data that Laplace's approximation";
        bool canTry = mode is { IsMaximum: true, Likelihood.Stages: null }
            && posterior is { Blocks: [{ Width: 1 }], IntegratesCoefficients: false, HasParts: false };
        if (!canTry)
        {
            return doubt > Vague ? $"{cause} may be poor, and their spread far too wide or narrow. {Remedy}" : null;
        }

        return doubt > Doubtful && MoveByQuadrature(mode, execution) is > Far and var move
            ? Invariant($"{cause} is poor: quadrature moves the estimates by {move:F0} or more standard errors. ")
                + "Set QuadraturePoints to 15 or more, or use Sample."
            : null;
    }

    /// <summary>That of a level's share in a predictor, given the data; 0 if the levels are few.</summary>
    private static double TypicalError(FactorEstimates factor)
    {
        int width = factor.Width, levels = factor.LevelCount;
        double traces = 0;
        for (int effect = 0; effect < levels * width; effect++)
        {
            traces += factor.Variances[(effect * width) + (effect % width)];
        }

        return levels < LeastLevels ? 0 : Math.Sqrt(traces / levels);
    }

    /// <summary>The root of the likelihood-ratio statistic that a few steps reach.</summary>
    private static double MoveByQuadrature(GroupedMode mode, Execution execution)
    {
        GroupedPosterior exact = mode.Unweighted.Weighted(mode.Likelihood) with { Nodes = Nodes };
        var search = new SpreadSearch(exact, Steps, execution);
        double here = search.At(mode.Summit).Value;
        return Math.Sqrt(2 * (search.From(mode.Summit.Point, mode.Summit.Held)?.Value - here) ?? 0);
    }
}
