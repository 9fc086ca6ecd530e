using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Search;

/// <summary>Where the climbs of a family with parts start, and which of their ends is the estimate.</summary>
internal static class PartStarts
{
    /// <summary>The multiply-adds of a pass that further starts may share between them.</summary>
    private const double Budget = 1e7;

    private const int MostStarts = 12;

    /// <summary>Residuals below this share of the responses are rounding errors.</summary>
    private const double Exact = 1e-14;

    /// <summary>The mean from the family without parts, and each part the same in all rows, by moments.</summary>
    public static double[] First(LogPosterior posterior, Execution execution)
    {
        Family family = posterior.Family;
        (Batch rows, double[] point) = (posterior.Sample, new double[posterior.Size]);
        var responses = new ResponseSummary(posterior, execution);
        double dispersion = 1;
        if (family.Distributional!.Plain(family.Link) is { } simpler)
        {
            LogPosterior plain = new(posterior.Rows.Select(new FirstPredictors(1)), simpler)
            {
                Held = posterior.Held?[..rows.Design.Columns],
            };
            Solution fit = Solver.Solve(plain, execution);
            fit.PointIn(plain, execution).CopyTo(point, 0);
            dispersion = DispersionOf(fit, responses, posterior);
        }

        double[] shares = Array.ConvertAll(responses.Totals, total => total / responses.Weight);
        double[] levels =
            family.Distributional.Start(new(shares, responses.ShareOfZeros(), dispersion), family.MeanFunction);
        foreach ((int k, ParameterBlock block) in posterior.Parameters.Blocks.Index().Skip(1))
        {
            // The mean's offset moves all the thresholds.
            double shift = family.Definition.IsOrdered ? responses.TypicalOffset() : 0;
            Level(rows.Predictors[k], levels[k - 1] + shift, execution).CopyTo(point, block.Start);
        }

        return WithHeld(posterior, Scanned(posterior, point, execution) ?? point, new double[point.Length]);
    }

    /// <summary>
    /// The highest maximum from starts at which the parts tilt at random. A limit in which some rows are fitted exactly
    /// is the estimate only if there is no ordinary one, since a zero at the end of a column's range always offers
    /// that.
    /// </summary>
    public static Solution Highest(LogPosterior posterior, Solution first, StoppingRule stop, Execution execution)
    {
        double work = posterior.Rows.Count * posterior.Size * (posterior.Size + 20.0);
        int least = posterior.Family.Distributional!.IsMixture ? 1 : 0;
        int count = (int)Math.Clamp(Budget / work, least, MostStarts);
        bool isInside = first is { IsOrdinary: true, Separation: null };
        Solution[] ends =
        [
            first,
            .. Further(posterior, first, execution).Take(count)
                .Select(start => WithMeanToSuit(posterior, WithHeld(posterior, start, first.Point), stop, execution))
                .Append(isInside ? Scanned(posterior, first.Point, execution) : null)
                .OfType<double[]>()
                .Select(start => Solver.From(posterior, WithHeld(posterior, start, first.Point), stop, execution))
                .OfType<Solution>(),
        ];

        Solution[] ranked = [.. ends.OrderByDescending(end => (end.IsOrdinary, end.IsMaximum, end.Value))];
        Solution best = Array.Find(ends, end => Ties(end, ranked[0]))!;
        Solution[] ordinary = Array.FindAll(ranked, end => end.IsOrdinary);
        return best with
        {
            Rivals = [.. ordinary.Where((end, k) => k > 0 && !Ties(end, ordinary[k - 1]))],
            IsOvertopped = best.IsMaximum && ends.Any(end => end.Lead(best) > Slack(end, best)),
        };
    }

    private static double[] WithHeld(LogPosterior posterior, double[] point, double[] held) =>
        [.. point.Select((value, j) => posterior.Held?[j] == true ? held[j] : value)];

    private static double Slack(Solution first, Solution second) => first.Slack(second) + 1e-7;

    private static bool Ties(Solution first, Solution second) =>
        (first.IsOrdinary, first.IsMaximum) == (second.IsOrdinary, second.IsMaximum)
        && Math.Abs(first.Lead(second)) <= Slack(first, second);

    /// <summary>A maximum with its parts' slopes reversed, and then level parts that are moved at random.</summary>
    public static IEnumerable<double[]> Further(LogPosterior posterior, Solution first, Execution execution)
    {
        ParameterBlock[] blocks = posterior.Parameters.Blocks;
        int[] constants = [.. blocks.Zip(posterior.Sample.Predictors).Where(each => each.Second.Design.Constant >= 0)
            .Select(each => each.First.Start + each.Second.Design.Constant)];
        bool IsOfPart(int j) => j >= blocks[0].End && posterior.Held?[j] != true;
        if (first is { IsOrdinary: true, Separation: null })
        {
            yield return [.. first.Point.Select((value, j) => IsOfPart(j) && !constants.Contains(j) ? -value : value)];
        }

        double[] level = First(posterior, execution);
        var random = new RandomStream(0, 0);
        for (int number = 0; ; number++)
        {
            double width = (1 + (number % 3)) / Math.Sqrt(Math.Max((posterior.Size - blocks[0].End) / 4.0, 1));
            double[] start = [.. level.Select((value, j) => IsOfPart(j) ? value + (width * random.Normal()) : value)];
            double shift =
                posterior.Family.Distributional!.Compensation(level[^1], start[^1], posterior.Sample.Responses);
            yield return Shifted(posterior, start, [shift]);
        }
    }

    /// <summary>The point on the highest of many narrow hills; null if the family has none near this one.</summary>
    private static double[]? Scanned(LogPosterior posterior, double[] point, Execution execution)
    {
        double[]? shifts =
            posterior.Family.Distributional!.Scan(point[^1], posterior.Sample.Responses, Values, execution);
        return shifts is null ? null : Shifted(posterior, point, shifts);

        double[] Values(int k)
        {
            (_, WorkingDesign design, double[]? offset, _) = posterior.Sample.Predictors[k];
            double[] values = design.Times(point.AsSpan(posterior.Parameters.Blocks[k].Range), execution, offset);
            posterior.Family.MeanFunction.ToLocations(k == 0 ? values : []);
            return values;
        }
    }

    /// <summary>Moves the intercepts of the first parts, where they have them.</summary>
    private static double[] Shifted(LogPosterior posterior, double[] point, double[] shifts)
    {
        double[] moved = [.. point];
        foreach ((int k, ParameterBlock block) in posterior.Parameters.Blocks.Index().Skip(1).Take(shifts.Length))
        {
            if (posterior.Sample.Predictors[k].Design.Constant is >= 0 and int constant)
            {
                moved[block.Start + constant] += shifts[k - 1];
            }
        }

        return moved;
    }

    /// <summary>Otherwise the parts would return at once to what suits the old mean.</summary>
    private static double[] WithMeanToSuit(
        LogPosterior posterior, double[] start, StoppingRule stop, Execution execution)
    {
        int ofMean = posterior.Parameters.Blocks[0].End;
        bool[] held = posterior.Parameters.Hold(Enumerable.Range(ofMean, start.Length - ofMean), posterior.Held);
        Newton newton = (posterior with { Held = held }).Maximiser(stop.Roughly(maxIterations: 3), execution);
        return newton.Maximise(start) == Outcome.InvalidStart ? start : newton.Point;
    }

    /// <summary>The coefficients that come nearest to one value in all the rows.</summary>
    private static double[] Level(LinearPredictor predictor, double level, Execution execution)
    {
        WorkingDesign design = predictor.Design;
        level -= predictor.Offset?.Average() ?? 0;
        return design.Constant >= 0
            ? Entry.ToDense([new(design.Constant, level)], design.Columns)
            : StartingPoints.Regression(design, [.. Enumerable.Repeat(level, design.Rows)], execution);
    }

    private static double DispersionOf(Solution fit, ResponseSummary responses, LogPosterior posterior)
    {
        double mean = responses.CommonMean(), variance = fit.Posterior.Family.Variance(mean);
        double dispersion = fit.Pearson / responses.Weight;
        double rounding = Math.Pow(Exact * responses.MeanDistanceFrom(0), 2) / variance;
        if (dispersion > rounding || posterior.Family.Definition.Parts.All(part => part.DispersionPower == 0))
        {
            return dispersion;
        }

        double ofLevel = Math.Pow(responses.MeanDistanceFrom(mean), 2) / variance;
        return posterior.Prior.Confined is not [] && ofLevel > rounding
            ? ofLevel
            : throw new ConvergenceException(
                "The model fits the responses exactly, so the likelihood rises without end as their spread runs to 0.",
                "Drop terms or, if there is a coefficient for every row, use Prior.WeaklyInformative.");
    }
}
