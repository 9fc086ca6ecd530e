using BayesGlm.Fitting.Groups;
using BayesGlm.Fitting.Search;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Inference.Comparison;

/// <summary>The highest known point of one model among some nested ones with group effects.</summary>
internal sealed class GroupedSubmodel(GroupedMode mode, int maxIterations, Execution execution)
{
    /// <summary>Two climbs to the same maximum can end this far apart, beside rounding.</summary>
    private const double Tie = 5e-7;

    /// <summary>A root of 0 is stationary, so a climb starts this share of its natural scale away from there.</summary>
    private const double Nudge = 0.01;

    public Likelihood Likelihood => mode.Likelihood;

    public Summit Summit { get; private set; } = mode.Summit;

    public bool IsAtLimit => mode.Settled.Solution.Status != FitStatus.Converged || Summit.Limit is not null;

    /// <summary>Whether a smaller model has led to a higher maximum than this one's own search did.</summary>
    public bool HasRisen => Summit != mode.Summit;

    public double Slack => Tie + (1e-13 * Math.Abs(Summit.Value));

    private GroupedPosterior Posterior => field ??= mode.Unweighted.Weighted(Likelihood);

    public static ConvergenceException StaysBelow() => new(
        "The fit of a model stays below that of a smaller one which it contains, so there is no test.",
        "Drop a group term, use another link or Prior.Normal, or raise MaxIterations.");

    /// <summary>
    /// Every point of a smaller model is one of this. So if that model is higher, this one's search has missed a hill,
    /// and climbs again from there.
    /// </summary>
    public void RiseTo(GroupedSubmodel smaller)
    {
        bool[] held = Posterior.Held;
        if (Posterior.HasScalar)
        {
            held[Posterior.Coefficients] = smaller.Summit.Held[Posterior.Coefficients];
        }

        foreach (double nudge in new[] { Nudge, 0 })
        {
            if (IsBelow(smaller) && NewSearch().From(PointOf(smaller, nudge), held) is { } other)
            {
                Summit = other.Value > Summit.Value ? other : Summit;
            }
        }

        if (IsBelow(smaller))
        {
            throw StaysBelow();
        }
    }

    /// <summary>The likelihood-ratio test of a smaller model, to which this one has risen.</summary>
    public HypothesisTest Test(GroupedSubmodel smaller, int lacking, int boundaries)
    {
        // The p-value of a variance jumps at 0, so a gain that is only rounding must not count.
        double gain = Summit.Value - smaller.Summit.Value;
        return boundaries == 0
            ? new(2 * Math.Max(gain, 0), lacking, denominatorDegreesOfFreedom: null)
            : new(gain > Slack ? 2 * gain : 0, new(lacking, boundaries));
    }

    /// <summary>The value at a summit of this model, without the prior.</summary>
    public double ValueOfData(Summit summit)
    {
        if (Posterior.Population.Prior.IsEmpty)
        {
            return summit.Value;
        }

        SpreadSearch search = NewSearch();
        search.At(summit);
        return search.Laplace.At(summit.Point).Value;
    }

    private bool IsBelow(GroupedSubmodel other) => Summit.Value < other.Summit.Value - Slack;

    private SpreadSearch NewSearch() => new(Posterior, maxIterations, execution);

    /// <summary>A smaller model's summit as a point of this one, with every root a little larger.</summary>
    private double[] PointOf(GroupedSubmodel smaller, double nudge)
    {
        double[] theirs = smaller.Summit.Point;
        double[] scalar = theirs[smaller.Posterior.Coefficients..smaller.Posterior.FixedSize];
        double[] point = [.. CoefficientsOf(smaller), .. scalar, .. new double[Posterior.Size - Posterior.FixedSize]];
        var guests = GroupNesting.Find(Likelihood, smaller.Likelihood, execution).Blocks.Zip(smaller.Posterior.Blocks);
        foreach ((int host, EffectBlock block) in Posterior.Blocks.Index())
        {
            Matrix<double> covariance = guests
                .Where(guest => guest.First.Host == host)
                .Select(guest => guest.First.Columns * guest.Second.Root(theirs))
                .Aggregate(block.Square((_, _) => 0), (sum, loadings) => sum + loadings.TransposeAndMultiply(loadings));
            (Matrix<double> axes, double[] variances) = Spectrum.Of(covariance);
            double Root(int j) => Math.Sqrt(Math.Max(variances[j], 0)) + (nudge * Posterior.SpreadUnit);
            point = block.With(point, block.Square((i, j) => axes[i, j] * Root(j)).TransposeAndMultiply(axes));
        }

        return point;
    }

    /// <summary>The coefficients that give a smaller model's predictors, whose columns and offset may differ.</summary>
    private IEnumerable<double> CoefficientsOf(GroupedSubmodel smaller) =>
        Posterior.Population.Parameters.Blocks.SelectMany((block, k) => CoefficientsOf(smaller, block.Range, k));

    private double[] CoefficientsOf(GroupedSubmodel smaller, Range block, int predictor)
    {
        (LinearPredictor own, double[] current) = (Posterior.Rows.Sample.Predictors[predictor], Summit.Point[block]);
        double[] now = Values(own, current);
        double[] wanted = Values(smaller.Posterior.Rows.Sample.Predictors[predictor], smaller.Summit.Point[block]);

        // Rows at a limit have no say, and the coefficients that take them there stay as they are.
        double[] weights = [.. now.Zip(wanted, (one, other) => IsFinite(one) && IsFinite(other) ? 1.0 : 0)];
        double[] gaps = [.. weights.Select((weight, i) => weight > 0 ? wanted[i] - now[i] : 0)];
        double[] step = StartingPoints.Nearest(
            new(own.Design, null, RowTotals.None), gaps, weights, Posterior.Population.Held?[block], execution);
        Vectors.AddScaled(current, 1, step);
        return current;

        static bool IsFinite(double predictor) => Math.Abs(predictor) < MeanFunction.InfinityStandIn / 2;
    }

    private double[] Values(LinearPredictor predictor, double[] coefficients)
    {
        double[] values = predictor.Design.Times(coefficients, execution);
        Vectors.AddScaled(values.AsSpan(0, predictor.Offset?.Length ?? 0), 1, predictor.Offset);
        return values;
    }
}
