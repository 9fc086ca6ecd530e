using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// The design-based covariance of a model with group effects. The likelihood is a sum over the top-level groups, whose
/// scores are the slopes of their own terms.
/// </summary>
internal static class StageSandwich
{
    /// <summary>The design, in which a top-level group is a cluster unless the user has named larger ones.</summary>
    public static SurveyDesign DesignOf(Likelihood likelihood)
    {
        Hierarchy hierarchy = likelihood.Stages!.Hierarchy;
        string? column = likelihood.Model.Groups[hierarchy.Order[^1]].Terms[0] is { Keys: [string only], Calls: [] }
            ? only
            : null;
        return new(likelihood with
        {
            Model = likelihood.Model with { Clusters = likelihood.Model.Clusters ?? column },
            Clusters = likelihood.Clusters ?? new("group", hierarchy.Top.Levels, []),
        });
    }

    /// <summary>Each top-level group's share in the likelihood at its last point.</summary>
    public static double[] Values(Laplace laplace, Hierarchy hierarchy, Execution execution)
    {
        (GroupedPosterior posterior, GroupedPoint point) = (laplace.Posterior, laplace.Effects.Point);
        double[] mode = laplace.Effects.Climb.Point;
        double[][] ofLevels = Array.ConvertAll(hierarchy.Factors, factor => new double[factor.LevelCount]);
        foreach (EffectColumn column in posterior.Groups.Columns)
        {
            double[] values = ofLevels[column.Factor];
            for (int level = 0, effect = column.Start; level < values.Length; level++, effect++)
            {
                double square = posterior.Weights[effect] * Math.Pow(mode[posterior.FixedSize + effect], 2);
                values[level] += laplace.VolumeOf(effect) + (laplace.Gain?.Values[effect] ?? 0) - (square / 2);
            }
        }

        double[] innermost = ofLevels[hierarchy.Order[0]];
        point.MoveTo(mode);
        var pass = new BlockPass(AddRows, execution) { ScratchRows = point.ScratchRows };
        Vectors.AddScaled(innermost, 1, pass.Over(posterior.Rows, innermost.Length));
        return hierarchy.SumToTop(ofLevels);

        void AddRows(Block block, Span<double> sums)
        {
            posterior.Density.Evaluate(point.Predict(block), Derivatives.Gradient);
            CellKernels.Scatter(point.Levels(block, 0), block.Counted(Derivatives.Gradient).Value, sums);
        }
    }

    /// <summary>The root of the sandwich, from information that has probed the <see cref="Values"/>.</summary>
    public static double[][] Root(
        Likelihood likelihood,
        GroupedPosterior posterior,
        Summit summit,
        ObservedInformation information,
        Execution execution)
    {
        SurveyDesign design = DesignOf(likelihood);
        double[] units = design.CountsClusters ? design.SampledUnits() : design.Units;
        design.RequireTwoInEachStratum(units);
        double[][] scores =
            Array.ConvertAll(information.ProbeSlopes, slopes => CentredScores(likelihood, design, units, slopes));

        // A prior's curvature is the variance of its own score.
        Evaluation prior = new Evaluation(new Nothing(posterior.Size)).Ask(summit.Point, Derivatives.Fisher);
        posterior.WithPrior(new Nothing(posterior.Size), execution).AddPrior(prior);
        var directions = Matrix<double>.Build.DenseOfColumnArrays(information.Root);
        var ofPrior = Matrix<double>.Build.Dense(posterior.Size, posterior.Size, (i, j) => prior.Curvature[i, j]);
        Matrix<double> meat = directions.TransposeThisAndMultiply(ofPrior * directions)
            .MapIndexed((a, b, element) => element + Vectors.Dot(scores[a], scores[b]), Zeros.Include);
        return (directions * Spectrum.Of(meat).Scaled(value => Math.Sqrt(Math.Max(value, 0)))).ToColumnArrays();
    }

    /// <summary>
    /// Each cluster's score less its stratum's mean, times √(n / (n − 1)) for the n clusters sampled there. Those with
    /// no row in use have a score of 0, and come last.
    /// </summary>
    private static double[] CentredScores(
        Likelihood likelihood, SurveyDesign design, double[] units, double[] ofGroups)
    {
        Grouping clusters = design.Clusters!;
        double[] scores = new double[clusters.Count], means = new double[design.Strata.Count];
        CellKernels.Scatter(likelihood.Stages!.Hierarchy.Top.ParentsIn(clusters.Numbers), ofGroups, scores);
        int[] strata = DesignMatrix.Gather(design.Strata.Numbers, clusters.Firsts());
        CellKernels.Scatter(strata, scores, means);
        TensorPrimitives.Divide(means, units, means);
        double[] inflations = Array.ConvertAll(units, n => Math.Sqrt(n / (n - 1)));
        return
        [
            .. scores.Zip(strata, (score, stratum) => (score - means[stratum]) * inflations[stratum]),
            .. means.Select((mean, h) => -mean * inflations[h] * Math.Sqrt(units[h] - design.Units[h])),
        ];
    }

    /// <summary>A likelihood that says nothing, so that a prior can be evaluated alone.</summary>
    private sealed record Nothing(int Size) : IObjective
    {
        public void Evaluate(Evaluation at)
        {
        }
    }
}
