namespace BayesGlm.Rows;

/// <summary>Rows that are in memory together: the data's, followed by any points of a prior.</summary>
/// <param name="Predictors">Those of the mean, and then any others.</param>
/// <param name="Responses">The totals and weights of the data and of a conjugate prior together.</param>
internal sealed record Batch(LinearPredictor[] Predictors, RowTotals Responses) : IRows
{
    /// <summary>Rows whose mean has so many predictors, all on one design.</summary>
    public Batch(WorkingDesign design, double[]? offset, RowTotals responses, int predictors = 1)
        : this([.. Enumerable.Repeat(new LinearPredictor("mean", design, offset), predictors)], responses)
    {
    }

    public LinearPredictor[] Predictors { get; init => field = InEqualBlocks(value); } = InEqualBlocks(Predictors);

    /// <summary>The data's own totals and weights, which give the deviance. They end before a prior's points.</summary>
    public RowTotals Observed { get; init; } = Responses;

    /// <summary>How many times each row's log density counts; null if it is once.</summary>
    public double[]? Copies { get; init; }

    /// <summary>
    /// For each outcome, what is added to its predictor: minus infinity's stand-in in the rows where it cannot occur.
    /// </summary>
    public double[][]? Exclusions { get; init; }

    /// <summary>The columns of any group effects, which add to the first predictor.</summary>
    public GroupDesign? Groups { get; init; }

    /// <summary>The place of the first row among all the rows of the model.</summary>
    public long FirstRow { get; init; }

    /// <summary>The design of the mean.</summary>
    public WorkingDesign Design => Predictors[0].Design;

    /// <summary>The offset of the first predictor.</summary>
    public double[]? Offset => Predictors[0].Offset;

    public int Rows => Design.Rows;

    long IRows.Count => Rows;

    Batch IRows.Shape => this;

    bool IRows.IsWhole => true;

    Batch IRows.Whole => this;

    /// <summary>Rows whose one predictor is known, and so is all offset.</summary>
    public static Batch WithKnownPredictor(double[] values, RowTotals responses) =>
        new(WorkingDesign.Empty(values.Length), values, responses);

    public void Run(Pass pass) => pass.Add(this);

    public IRows Select(RowChange change) => change.Apply(this);

    /// <summary>The same rows with the mean in other columns.</summary>
    public Batch WithDesign(WorkingDesign design)
    {
        LinearPredictor Moved(LinearPredictor each) => each.Design == Design ? each with { Design = design } : each;
        return this with { Predictors = Array.ConvertAll(Predictors, Moved) };
    }

    public Batch WithOffset(double[]? offset) =>
        this with { Predictors = [Predictors[0] with { Offset = offset }, .. Predictors[1..]] };

    /// <summary>The rows with a further predictor that is the same in all of them, such as a log size.</summary>
    public Batch WithScalar(string name, ParameterScale scale) =>
        this with { Predictors = [.. Predictors, new(name, WorkingDesign.Ones(Rows), null, scale)] };

    /// <summary>The predictors of the given rows, with other responses.</summary>
    public Batch Take(int[] kept, RowTotals responses)
    {
        double[]? Kept(double[]? offset) => offset is null ? null : DesignMatrix.Gather(offset, kept);
        LinearPredictor[] taken = ChangeDesigns(Predictors, design => design.Take(kept));
        return new(Array.ConvertAll(taken, each => each with { Offset = Kept(each.Offset) }), responses);
    }

    /// <summary>A pass takes the same block of rows from every design.</summary>
    private static LinearPredictor[] InEqualBlocks(LinearPredictor[] predictors)
    {
        if (predictors.Length == 1)
        {
            return predictors;
        }

        int blockRows = predictors.Min(each => each.Design.BlockRows);
        return ChangeDesigns(predictors, design => design.InBlocksOf(blockRows));
    }

    /// <summary>Predictors that share a design go on sharing one.</summary>
    private static LinearPredictor[] ChangeDesigns(
        LinearPredictor[] predictors, Func<WorkingDesign, WorkingDesign> change)
    {
        var designs = predictors.Select(each => each.Design).Distinct().ToDictionary(design => design, change);
        return Array.ConvertAll(predictors, each => each with { Design = designs[each.Design] });
    }
}
