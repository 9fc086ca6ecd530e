namespace BayesGlm.Fitting.Correlated;

/// <summary>
/// A correlation that decays with time. The parameter is that of the two closest rows, and lags are in units of their
/// gap. The series is a Markov one, so R⁻¹ is tridiagonal: neighbours a and b of correlation ρ add
/// ρ (a − b)² / (1 − ρ²) − ρ (a² + b²) / (1 + ρ) to the quadratic form of I, and their difference is a link.
/// </summary>
internal sealed class AutoregressivePattern : CorrelationPattern
{
    /// <summary>For each pair of neighbours, cluster by cluster and in order of time: the earlier, the later.</summary>
    private readonly Entry[] neighbours;

    /// <summary>The distinct lags, and for each pair the place of its own among them.</summary>
    private readonly double[] lags;
    private readonly int[] lagOf;
    private readonly double leastGap, usualLag;

    public AutoregressivePattern(Likelihood likelihood)
        : base(likelihood)
    {
        double[] times = TimesOf(likelihood);
        neighbours = Neighbours(times);
        double Gap(int pair) => times[neighbours[(2 * pair) + 1].Index] - times[neighbours[2 * pair].Index];
        var alike = Grouping.By(Links, Gap);
        double[] gaps = Array.ConvertAll(alike.Firsts(), Gap);

        // Only a whole power of a negative number is real.
        bool areSteps = gaps.All(gap => Math.Abs(gap - Math.Round(gap)) < 1e-9) && Math.Round(gaps.Min()) == 1;
        leastGap = areSteps ? 1 : gaps.Min();
        lags = Array.ConvertAll(gaps, gap => areSteps ? Math.Round(gap) : gap / leastGap);
        lagOf = alike.Numbers;
        usualLag = Math.Exp(lags.Select((lag, k) => alike[k].Length * Math.Log(lag)).Sum() / Links);
        Range = new(areSteps ? Margin - 1 : 0, 1 - Margin);
    }

    public override Interval Range { get; }

    public override int Links => neighbours.Length / 2;

    public override ReadOnlySpan<Entry> Link(int link) => neighbours.AsSpan(2 * link, 2);

    [MethodImpl(Lanes.Hot)]
    public override void Invert(double parameter, double[] diagonal, double[] factors)
    {
        double[] correlations = Array.ConvertAll(lags, lag => Math.Pow(parameter, lag));
        Array.Clear(diagonal);
        for (int pair = 0; pair < factors.Length; pair++)
        {
            double rho = correlations[lagOf[pair]], share = rho / (1 + rho);
            factors[pair] = share / (1 - rho);
            diagonal[neighbours[2 * pair].Index] -= share;
            diagonal[neighbours[(2 * pair) + 1].Index] -= share;
        }
    }

    public override double Estimate(double[] residuals, double meanSquare, double? near)
    {
        double Within(double value) => Math.Clamp(value, Range.Lower, Range.Upper);
        double Slope(double value) => Misfit(Within(value), residuals, meanSquare).Slope;

        // The misfit can have several minima. Where the usual lag leaves no correlation, only the few closest pairs
        // shape it, so an earlier estimate there would never be left.
        bool isTrap = usualLag > 1 && Math.Pow(Math.Abs(near ?? 0), usualLag) < 0.1;
        double start = (isTrap ? null : near) ?? Enumerable.Range(-9, 19)
            .Select(tenths => Within(Math.Sign(tenths) * Math.Pow(Math.Abs(tenths) / 10.0, 1 / usualLag)))
            .Distinct()
            .MinBy(value => Misfit(value, residuals, meanSquare).Value);
        double root = RisingRoot.Find(fisherZ => Slope(Math.Tanh(fisherZ)), Math.Atanh(start), step: 0.01);
        return Within(double.IsNaN(root) ? (Slope(start) < 0 ? 1 : -1) : Math.Tanh(root));
    }

    public override double Correlation(double parameter) => Math.Pow(parameter, 1 / leastGap);

    public override string? Caution(double parameter) => parameter != 0 || Range.Lower < 0
        ? null
        : "The correlation is at its bound of 0, so these are the estimates of independent rows. "
            + "It can be negative only if the times are whole steps apart, and some are 1 apart.";

    /// <summary>Without a column of them, a row's place in its cluster. A row that is not used keeps its own.</summary>
    private static double[] TimesOf(Likelihood likelihood)
    {
        if (CorrelationChecks.ReadTimes(likelihood.Source, likelihood.Model.Times) is { } column)
        {
            return likelihood.Rows.Take(column).Values;
        }

        FactorVariable labels = likelihood.Source.Labels(likelihood.Model.Clusters!);
        int[] seen = new int[labels.Levels.Length];
        double[] places = Array.ConvertAll(labels.Codes, code => code < 0 ? double.NaN : seen[code]++);
        return likelihood.Rows.Kept is { } kept ? DesignMatrix.Gather(places, kept) : places;
    }

    private Entry[] Neighbours(double[] times)
    {
        List<Entry> pairs = new(2 * (times.Length - Clusters.Count));
        Comparison<int> byTime = (a, b) => (times[a], a).CompareTo((times[b], b));
        for (int cluster = 0; cluster < Clusters.Count; cluster++)
        {
            int[] rows = [.. Clusters[cluster]];
            Array.Sort(rows, byTime);
            for (int k = 1; k < rows.Length; k++)
            {
                (int earlier, int later) = (rows[k - 1], rows[k]);
                if (times[earlier] == times[later])
                {
                    throw GlmException.Of(
                        $"In {ClusterOf(later)}, {Likelihood.Rows.Name(earlier)} and {Likelihood.Rows.Name(later)}",
                        $"share the time {times[later]} of {Quoted.Text(Likelihood.Model.Times!)},",
                        $"which would make them one. Merge them, or use WorkingCorrelation.Exchangeable.");
                }

                pairs.AddRange(new(earlier, -1), new(later, 1));
            }
        }

        return [.. pairs];
    }

    /// <summary>
    /// Σ (product − correlation)² over all pairs, less a constant and per link, with its slope. A row's sums over those
    /// before it follow from its neighbour's, so one sweep meets every pair.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    private (double Value, double Slope) Misfit(double parameter, double[] residuals, double meanSquare)
    {
        double[] correlations = Array.ConvertAll(lags, lag => Math.Pow(parameter, lag));
        double[] slopes = Array.ConvertAll(lags, lag => lag * Math.Pow(parameter, lag - 1));

        // Over the earlier rows: Σ correlation × residual and Σ correlation², and their slopes.
        double carried = 0, carriedSlope = 0, squares = 0, squaresSlope = 0;
        double value = 0, slope = 0, weight = 0, scale = 2 / meanSquare;
        for (int pair = 0, last = -1; pair < lagOf.Length; pair++)
        {
            (int earlier, int later) = (neighbours[2 * pair].Index, neighbours[(2 * pair) + 1].Index);
            if (earlier != last)
            {
                carried = carriedSlope = squares = squaresSlope = 0;
                weight = Weights[Clusters.Numbers[later]];
            }

            (double rho, double rhoSlope) = (correlations[lagOf[pair]], slopes[lagOf[pair]]);
            carried += residuals[earlier];
            squares += 1;
            (carried, carriedSlope) = (rho * carried, (rhoSlope * carried) + (rho * carriedSlope));
            (squares, squaresSlope) = (rho * rho * squares, rho * ((2 * rhoSlope * squares) + (rho * squaresSlope)));
            value += (weight * squares) - (scale * residuals[later] * carried);
            slope += (weight * squaresSlope) - (scale * residuals[later] * carriedSlope);
            last = later;
        }

        return (value / Links, slope / Links);
    }
}
