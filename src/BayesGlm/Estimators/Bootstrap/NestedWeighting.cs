using BayesGlm.Fitting.Groups;
using BayesGlm.Formulas;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// Reweights a model with nested group effects, from the top down. A group's multiplier counts for its whole
/// log-likelihood, so all that lies within it takes that multiplier too.
/// </summary>
internal sealed class NestedWeighting
{
    private readonly Likelihood likelihood;
    private readonly Hierarchy hierarchy;

    /// <summary>For each factor, a row of each level.</summary>
    private readonly int[][] rowOfLevel;

    /// <summary>For each factor, its levels' multipliers within the groups above; null if they have none.</summary>
    private readonly DirichletMultipliers?[] ofLevels;

    /// <summary>Those of the rows or trials within the innermost groups; null if they have none.</summary>
    private readonly Weighting? ofRows;

    /// <summary>A source's sample has the first row of every level, so it orders them as all the rows do.</summary>
    public NestedWeighting(Likelihood all, BootstrapOptions options)
    {
        likelihood = all.Sample;
        hierarchy = Hierarchy.Of(likelihood.Data.Groups) ?? throw Crossed(likelihood.Model);
        Scheme = options.ClusterScheme ?? ClusterScheme.Whole;
        Likelihood clustered = likelihood.Clusters is null ? ClusteredByTop() : likelihood;
        Top = By(clustered, Scheme == ClusterScheme.Within ? Scheme : ClusterScheme.Whole);
        rowOfLevel = Array.ConvertAll(hierarchy.Factors, RowsOfLevels);
        ofLevels = new DirichletMultipliers?[hierarchy.Factors.Length];
        if (Scheme == ClusterScheme.Whole)
        {
            return;
        }

        int[]? holders = new SurveyDesign(likelihood).Clusters?.Numbers;
        foreach (int f in Downwards)
        {
            ofLevels[f] = holders is null ? null : LevelsWithin(f, holders);
            holders = hierarchy.Factors[f].Levels;
        }

        ofRows = By(likelihood with { Clusters = LabelsOf(hierarchy.Order[0]) }, ClusterScheme.Within);

        Weighting By(Likelihood rows, ClusterScheme scheme) =>
            new(rows, new() { Unit = options.Unit, ClusterScheme = scheme }, patterns: null);
    }

    public ClusterScheme Scheme { get; }

    /// <summary>The design with the top-level groups as its clusters, unless the user has named larger ones.</summary>
    public Weighting Top { get; }

    private IEnumerable<int> Downwards => Enumerable.Reverse(hierarchy.Order);

    /// <summary>The model under one draw of the weights.</summary>
    public GroupedPosterior Reweight(GroupedPosterior fitted, RandomStream random)
    {
        int count = likelihood.Data.Rows;
        double[] rows = Top.HoldsClustersFixed ? [.. Enumerable.Repeat(1.0, count)] : Draw(Top, random)[..count];
        double[][] levels = new double[ofLevels.Length][];
        foreach (int f in Downwards)
        {
            levels[f] = DesignMatrix.Gather(rows, rowOfLevel[f]);
            if (ofLevels[f] is { } within)
            {
                TensorPrimitives.Multiply(levels[f], within.Draw(random), levels[f]);
                rows = DesignMatrix.Gather(levels[f], hierarchy.Factors[f].Levels);
            }
        }

        if (fitted.Rows is IPosedRows source)
        {
            int top = hierarchy.Order[^1];
            return fitted.Reweighted(source.Select(new CountedByLevel(top, levels[top])), levels);
        }

        if (ofRows is { IsByRow: true })
        {
            TensorPrimitives.Multiply(rows, Draw(ofRows, random), rows);
        }

        GroupedPosterior drawn = fitted.Reweighted(new(rows, levels));
        return ofRows is { IsByRow: false }
            ? drawn with { Rows = WithTrials(drawn.Rows.Whole, ofRows.Support, Draw(ofRows, random)) }
            : drawn;
    }

    /// <summary>What is reweighted, such as "65 levels of 'school' and all within them".</summary>
    public override string ToString()
    {
        var survey = new SurveyDesign(likelihood);
        string name = Quoted.Text(likelihood.Model.Groups[hierarchy.Order[^1]].Name);
        string strata = survey.Strata.Count > 1 ? Invariant($" in {survey.Strata.Count} strata") : "";
        string top = survey.Clusters is null
            ? Invariant($"{hierarchy.Top.LevelCount} levels of {name}{strata}")
            : survey.ToString();
        return Scheme switch
        {
            ClusterScheme.Whole => top,
            ClusterScheme.TwoStage => $"{top}, and of all within them",
            _ => $"all within {top}",
        };
    }

    private static GlmException Crossed(ModelSpecification model) => GlmException.Of(
        $"The bootstrap reweights independent groups, so it needs grouping factors that nest,",
        $"but {Quoted.List(Array.ConvertAll(model.Groups, group => group.Name))} do not.",
        $"Use Fit, or make a crossed factor an ordinary predictor.");

    private static double[] Draw(Weighting weighting, RandomStream random)
    {
        double[] multipliers = new double[weighting.Length];
        weighting.Draw(random, multipliers);
        return multipliers;
    }

    private static int[] RowsOfLevels(GroupFactor factor)
    {
        int[] rows = new int[factor.LevelCount];
        for (int row = 0; row < factor.Levels.Length; row++)
        {
            rows[factor.Levels[row]] = row;
        }

        return rows;
    }

    /// <summary>The rows with a multiplier on each outcome that occurs in them.</summary>
    private static Batch WithTrials(Batch rows, Support trials, double[] multipliers)
    {
        RowTotals drawn = rows.Responses.Zeros();
        for (int point = 0; point < trials.Points; point++)
        {
            int row = trials.Rows[point], outcome = trials.Totals.Totals[0][point] > 0 ? 0 : 1;
            drawn.Totals[outcome][row] = multipliers[point] * rows.Responses.Totals[outcome][row];
            drawn.Weights[row] += drawn.Totals[outcome][row];
        }

        return rows with { Responses = drawn, Observed = drawn };
    }

    /// <summary>Each holder keeps the total of its levels' sampling weights.</summary>
    private DirichletMultipliers LevelsWithin(int factor, int[] holderOfRow)
    {
        int[] rows = rowOfLevel[factor];
        var holders = Grouping.By(rows.Length, level => holderOfRow[rows[level]]);
        return new(Array.ConvertAll(rows, _ => 1.0), holders, likelihood.Stages?.Weights?.Levels[factor]);
    }

    private FactorVariable LabelsOf(int factor)
    {
        GroupEncoding group = likelihood.Model.Groups[factor];
        return new(group.Name, hierarchy.Factors[factor].Levels, group.Levels.Names);
    }

    /// <summary>
    /// In a survey, a group with no row in use was still sampled, so the source gets a column by which to count them.
    /// </summary>
    private Likelihood ClusteredByTop()
    {
        const string Column = "(Top-level group)";
        Likelihood clustered = likelihood with { Clusters = LabelsOf(hierarchy.Order[^1]) };
        if (!likelihood.Model.IsDesignBased || likelihood.Rows.Kept is null)
        {
            return clustered;
        }

        Dataset source = likelihood.Source;
        var labels = new GroupLabels(likelihood.Model.Groups[hierarchy.Order[^1]].Levels, source);
        return clustered with
        {
            Model = likelihood.Model with { Clusters = Column },
            Source = source.With(Column, Enumerable.Range(0, source.RowCount).Select(labels.Of)),
        };
    }

    /// <summary>Makes each row of a source count as often as its level of a factor does.</summary>
    private sealed record CountedByLevel(int Factor, double[] Multipliers) : DataChange
    {
        public override Batch Apply(Batch rows, Likelihood data) =>
            CountedByWeights.Repeated(rows, DesignMatrix.Gather(Multipliers, data.Data.Groups[Factor].Levels));
    }
}
