using MathNet.Numerics.Distributions;

namespace BayesGlm.Benchmarks.Workloads;

/// <summary>A maximum-likelihood fit with group effects. The peer must find the coefficients and the spreads too.</summary>
internal abstract class GroupedWorkload(string name, double timesFaster, double tolerance)
    : Workload(name, Target.TimesFaster(timesFaster), tolerance)
{
    /// <summary>The peer gets the family by R's name, and lists the factors as the formula does.</summary>
    protected static Contest Beside(string peer, string formula, Dataset data, Family family, string familyInR, string scratch)
    {
        string[] factors = [.. data.ColumnNames.Where(column => !column.StartsWith('x') && column != "y")];
        string[] Arguments() => [Rival.Export(data, scratch, factors), peer, formula, familyInR];
        return new(() => AnswerOf(Glm.FromFormula(formula, data, family).Fit(new() { Restricted = false })), Rival.Peer(peer, Rival.R, "grouped.R", Arguments));
    }

    /// <summary>Labels for groups of uneven size, every one of which occurs.</summary>
    protected static int[] Groups(Random random, int rows, int levels)
    {
        var sizes = new Categorical([.. LogNormal.Samples(random, 0, 0.7).Take(levels)], random);
        int[] groups = [.. Enumerable.Range(0, levels), .. sizes.Samples().Take(rows - levels)];
        random.Shuffle(groups);
        return groups;
    }

    protected static double[] Effects(Random random, int levels, double spread) => [.. Normal.Samples(random, 0, spread).Take(levels)];

    protected static IEnumerable<string> Labels(int[] groups) => groups.Select(group => $"L{group:000000}");

    /// <summary>A spread is judged in the standard errors that its interval implies.</summary>
    private static Answer AnswerOf(GlmFit fit)
    {
        var spreads = fit.Groups.SelectMany(
            group => group.StandardDeviations.Names,
            (group, name) => (Estimate: group.StandardDeviations[name], Interval: group.StandardDeviationInterval(name))).ToArray();
        var coefficients = Answer.Of(fit);
        return new(
            [.. coefficients.Estimates, .. spreads.Select(each => each.Estimate)],
            [.. coefficients.Scales, .. spreads.Select(each => (each.Interval.Upper - each.Interval.Lower) / 3.92)]);
    }
}

/// <summary>Ratings of lecturers by students: the InstEval data, which come from R's lme4 package.</summary>
internal sealed class CrossedLinearWorkload() : GroupedWorkload("crossed-linear", 5, tolerance: 0.01)
{
    public override Contest Prepare(double size, string scratch)
    {
        string path = Path.Combine(scratch, "ratings.csv");
        ChildProcess.LastLine(Rival.R, [Path.Combine(AppContext.BaseDirectory, "peers", "ratings.R"), path]);
        return Beside("lme4", "y ~ service * dept + (1 | s) + (1 | d)", Dataset.ReadCsv(path), Family.Normal(), "gaussian", scratch);
    }
}

/// <summary>lme4's Laplace approximation is not the exact one, so its estimates differ a little.</summary>
internal sealed class CrossedLogitWorkload() : GroupedWorkload("crossed-logit", 40, tolerance: 0.05)
{
    public override Contest Prepare(double size, string scratch)
    {
        var simulation = new Simulation(Scaled(100_000, size), columns: 5);
        (Random random, double[] eta, Dataset data) = (simulation.Random, simulation.Predictor, simulation.Data);
        foreach ((string factor, int levels, double spread) in new[] { ("a", Scaled(2_000, size), 0.8), ("b", 200, 0.5) })
        {
            (int[] groups, double[] effects) = (Groups(random, eta.Length, levels), Effects(random, levels, spread));
            eta = [.. eta.Zip(groups, (sum, group) => sum + effects[group])];
            data = data.With(factor, Labels(groups));
        }

        data = data.With("y", eta.Select(each => Bernoulli.Sample(random, 1 / (1 + Math.Exp(-each)))));
        return Beside("lme4", "y ~ x1 + x2 + x3 + x4 + x5 + (1 | a) + (1 | b)", data, Family.Binomial(), "binomial", scratch);
    }
}

internal sealed class SlopesWorkload() : GroupedWorkload("slopes", 40, tolerance: 0.01)
{
    public override Contest Prepare(double size, string scratch)
    {
        var random = new Random(2);
        (int rows, int levels) = (Scaled(100_000, size), Scaled(5_000, size));
        (double[] x, int[] groups) = (Effects(random, rows, 1), Groups(random, rows, levels));
        double[] intercepts = Effects(random, levels, 0.5);
        double[] slopes = [.. intercepts.Zip(Effects(random, levels, 0.275), (intercept, own) => (0.24 * intercept) + own)];
        var counts = x.Zip(groups, (value, g) => Poisson.Sample(random, Math.Exp(0.5 + intercepts[g] + ((0.3 + slopes[g]) * value))));
        Dataset data = Dataset.Empty.With("y", counts).With("x", x).With("g", Labels(groups));
        return Beside("glmmTMB", "y ~ x + (1 + x | g)", data, Family.Poisson(), "poisson", scratch);
    }
}

/// <summary>Two million rows in 100,000 groups. DOTNET_GCHeapHardLimit=40000000 holds it to a heap of 1 GB.</summary>
internal sealed class ManyLevelsWorkload() : Workload("many-levels", Target.TimesAsLong(40), tolerance: double.PositiveInfinity)
{
    public override Contest Prepare(double size, string scratch)
    {
        var simulation = new Simulation(Scaled(2_000_000, size), columns: 5);
        simulation.AddFactor("g", Scaled(100_000, size));
        Dataset data = simulation.Data.With("y", simulation.Probabilities.Select(p => Bernoulli.Sample(simulation.Random, p)));
        Answer Fit(string formula) => Answer.Of(Glm.FromFormula(formula, data, Family.Binomial()).Fit());
        return new(() => Fit("y ~ . + (1 | g)"), Rival.Own("no groups", () => Fit("y ~ . - g")));
    }
}
