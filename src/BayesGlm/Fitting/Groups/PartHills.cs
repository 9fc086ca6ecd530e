using BayesGlm.Families;
using BayesGlm.Fitting.Search;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// Searches the hills that a family's parts make. Group effects can take over the work of a part, or give it some, so
/// its limit without them is only one more start.
/// </summary>
internal sealed class PartHills
{
    /// <summary>The further starts of a small model, if it is a mixture and otherwise.</summary>
    private const int TiltsOfMixture = 6, Tilts = 2;

    /// <summary>Summits whose values differ by less are on one hill.</summary>
    private const double Hill = 1e-5;

    /// <summary>This far along the way to a limit, the value still shows whether it rises towards it.</summary>
    private const double NearLimit = 10;

    private readonly SpreadSearch search;
    private readonly GroupedPosterior posterior;
    private readonly Mode plain;
    private readonly Execution execution;

    /// <summary>The first start, at which no part has run off.</summary>
    private readonly double[] inside;

    public PartHills(SpreadSearch search, Mode plain, Execution execution)
    {
        (this.search, posterior, this.plain, this.execution) = (search, search.Laplace.Posterior, plain, execution);
        double[] point = plain.Solution.Point;
        if (posterior.PlainLimit is { } limit && posterior.Parts().Any())
        {
            // A separated mean is so with group effects too.
            int kept = limit.Meanings is null ? posterior.MeanCoefficients : 0;
            point = [.. point[..kept], .. PartStarts.First(posterior.Population, execution)[kept..]];
        }

        Mode moved = plain with { Solution = plain.Solution with { Point = point } };
        inside = SpreadStarts.ByMoments(posterior, moved, execution);
    }

    private Family Family => posterior.Population.Family;

    /// <summary>The highest summit, with the next that the parts make; null if no start is valid.</summary>
    public Summit? Highest()
    {
        if (search.Highest(inside) is not { } first)
        {
            return AtPlainLimit(null);
        }

        Summit[] ends = [first, .. Tilted(first).Select(start => search.Afresh(start)).OfType<Summit>()];
        Summit best = posterior.Parts().Aggregate(AtPlainLimit(ends.Aggregate(search.Better))!, OrEnd);
        IEnumerable<Summit> lower = ends.Where(end => end.IsOrdinary && end.Value < best.Value - Hill);
        return best with { Rival = Family.IsConcave ? null : lower.MaxBy(end => end.Value) };
    }

    private Summit? AtPlainLimit(Summit? best)
    {
        if (posterior.PlainLimit is not { } limit || !posterior.Parts().Any())
        {
            return best;
        }

        bool[] held = [.. posterior.Held.Select((isHeld, j) => isHeld || limit.Held.ElementAtOrDefault(j))];
        return OrLimit(best, [.. plain.Solution.Point, .. inside[posterior.Coefficients..]], held);
    }

    /// <summary>The further starts of a model without groups, each with the first start's spreads.</summary>
    private IEnumerable<double[]> Tilted(Summit summit)
    {
        int most = Family.Distributional!.IsMixture ? TiltsOfMixture : Tilts;
        int count = Family.IsConcave || !posterior.IsSmall ? 0 : most;
        FitStatus status = summit.IsOrdinary ? FitStatus.Converged : FitStatus.Unconverged;
        var first = new Solution(posterior.Population, summit.Effects.Point[..posterior.Coefficients], status)
        {
            Separation = summit.Limit,
        };
        return PartStarts.Further(posterior.Population, first, execution).Take(count).Select(WithSpreads);

        double[] WithSpreads(double[] start) =>
            [.. inside.Select((value, j) => j < start.Length && !posterior.IsHeld(j) ? start[j] : value)];
    }

    /// <summary>
    /// A valley can lie between a summit and the limit in which the whole of a part has gone. Where whole groups are 0,
    /// a far wider spread may explain what inflation does.
    /// </summary>
    private Summit OrEnd(Summit best, (FamilyPart Part, ParameterBlock Block) each)
    {
        (FamilyPart part, ParameterBlock block) = each;
        int constant = posterior.Rows.Shape.Predictors.Single(each => each.Name == block.Name).Design.Constant;
        int side = part.AtUpperEnd is not null ? 1 : part.AtLowerEnd is not null ? -1 : 0;
        if (side == 0 || constant < 0 || posterior.IsHeld(block.Start + constant))
        {
            return best;
        }

        double[] AtEnd(double[] point) => [.. point.Select((value, j) =>
            j == block.Start + constant ? side * SpreadSearch.InfiniteLogSize : IsOwn(j) ? 0 : value)];
        bool[] Holding(bool[] held) => [.. held.Select((isHeld, j) => isHeld || IsOwn(j))];
        bool IsOwn(int j) => j >= block.Start && j < block.End;

        if (best.Held[block.Range].Contains(false)
            && search.At(best with { Point = AtEnd(best.Point) }).Value > best.Value - SpreadSearch.WithinReach)
        {
            best = OrLimit(best, AtEnd(best.Point), Holding(best.Held))!;
        }

        return part.IsProbability && HasEmptyGroup()
            ? OrLimit(best, AtEnd(SpreadStarts.Wide(posterior, inside)), Holding(posterior.Held))!
            : best;
    }

    /// <summary>
    /// The better of a summit and that of a start which is held at a limit. If a part then gains by coming back, the
    /// limit is no maximum, and the climb goes on from there.
    /// </summary>
    private Summit? OrLimit(Summit? best, double[] start, bool[] held)
    {
        if (search.Afresh(start, held) is not { Limit.Direction: var direction } limit)
        {
            return best;
        }

        foreach (Range part in posterior.Parts().Select(each => each.Block.Range))
        {
            double[] nearer = [.. limit.Point];
            double[] way = direction[part];
            double length = Vectors.Norm(way), distance = Vectors.Dot(way, nearer.AsSpan(part)) / length;
            if (distance > NearLimit)
            {
                Vectors.AddScaled(nearer.AsSpan(part), (NearLimit - distance) / length, way);
                if (search.At(limit with { Point = nearer }) is var at && at.Value > limit.Value + at.Noise + 1e-9)
                {
                    return search.Challenge(best, nearer);
                }
            }
        }

        return best is null ? limit : search.Better(best, limit);
    }

    private bool HasEmptyGroup() => posterior.Rows.Sample.Groups!.Factors.Any(factor =>
    {
        double[] totals = new double[factor.LevelCount];
        CellKernels.Scatter(factor.Levels, posterior.Rows.Sample.Responses.Totals[0], totals);
        return totals.Contains(0);
    });
}
