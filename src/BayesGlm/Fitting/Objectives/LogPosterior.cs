using BayesGlm.Fitting.Maximiser;
using BayesGlm.Priors.Terms;
using BayesGlm.Rank;

namespace BayesGlm.Fitting.Objectives;

/// <summary>
/// What every estimator maximises or samples, as plain data: a density summed over rows, plus the terms of a prior. The
/// sum is left at unit dispersion and the terms are multiplied by φ, so the value is φ times the log posterior density.
/// </summary>
/// <param name="Rows">The rows, with any pseudo-data.</param>
/// <param name="Family">The family, at a known size. It says where the mean may lie.</param>
internal sealed record LogPosterior(IRows Rows, Family Family)
{
    /// <summary>The density of a row: the family's, unless another stands in its place.</summary>
    public RowDensity Density { get => field ?? Family.Density(); init; }

    public PriorTerms Prior { get; init; } = PriorTerms.None;

    /// <summary>
    /// The rows that the prior's terms read, where those are not <see cref="Rows"/>, as when a draw has reweighted
    /// them.
    /// </summary>
    public IRows? PriorRows { get; init; }

    /// <summary>The factor φ on the prior's terms.</summary>
    public double Dispersion { get; init; } = 1;

    /// <summary>The parameters that keep their starting values, as those do that nothing identifies.</summary>
    public bool[]? Held { get; init; }

    public Parameters Parameters => Parameters.Of(Rows);

    public int Size => Parameters.Size;

    /// <summary>What the working columns of the whole design are made of.</summary>
    public Basis Basis => Parameters.Basis;

    /// <summary>The rows in memory. A plain fit never asks for them.</summary>
    public Batch Whole => Rows.Whole;

    /// <inheritdoc cref="IRows.Sample"/>
    public Batch Sample => Rows.Sample;

    /// <summary>The same function of the sample alone.</summary>
    public LogPosterior OnSample => Rows.IsWhole ? this : this with { Rows = Sample, PriorRows = PriorRows?.Sample };

    /// <summary>Whether the design is no more than an intercept.</summary>
    public bool IsLevel => Basis.Columns == (Rows.Shape.Design.Constant < 0 ? 0 : 1);

    /// <summary>Whether there can be a second maximum. Rows that share one mean give only one.</summary>
    public bool MayHaveSeveralMaxima => !(Prior.IsConcave && Family.IsConcave)
        && Size > 0
        && !(IsLevel && Rows.Shape.Offset is null && (Prior.IsConcave || Prior.Confined is []));

    /// <summary>
    /// Whether it can rise without end as a mean nears the end of its range, so that only a local maximum is an
    /// estimate.
    /// </summary>
    public bool IsUnbounded => (Prior.IsUnboundedAtBoundary && Family.MeanFunction.IsBounded) || HasZerosUnderSquare;

    /// <summary>Whether some row's quasi-likelihood has no peak.</summary>
    public bool HasZerosUnderSquare => Family.AllowsZerosUnderSquare && Family.HasZerosUnderSquare(Sample.Responses);

    /// <summary>The function itself, with work space for one thread.</summary>
    public IObjective Objective(Execution execution) => Objective(new RowSum(Rows, Density, execution), execution);

    /// <summary>The prior's terms added to a likelihood of the caller's, which has at least these parameters.</summary>
    public Objective Objective(IObjective likelihood, Execution execution)
    {
        bool findsInformation = Prior.ReadsRows && PriorRows is null;
        IRows rows = PriorRows ?? Rows;
        var context = new TermContext(Parameters, rows, Family.Density(), Dispersion, findsInformation, execution)
        {
            Stride = (likelihood as RowSum)?.Stride ?? 1,
        };
        return new(likelihood, Prior.Bind(context)) { AlwaysFindsInformation = findsInformation };
    }

    /// <summary>Newton's method on this function.</summary>
    public Newton Maximiser(StoppingRule stop, Execution execution, CurvaturePolicy? policy = null) =>
        new(Objective(execution), stop, execution, Held, policy ?? this.SuitablePolicy());

    /// <summary>Another density in the family's place. Terms made from the family's rows go with it.</summary>
    public LogPosterior WithDensity(RowDensity density) => this with { Density = density, Prior = Prior.WithoutRows };

    /// <summary>
    /// The same model with other totals and weights, for the prior's terms too. The deviance stays that of the data.
    /// </summary>
    public LogPosterior WithResponses(RowTotals responses) =>
        this with { Rows = Whole with { Responses = responses }, PriorRows = null };

    /// <summary>The same model in other working columns.</summary>
    public LogPosterior WithDesign(WorkingDesign design) => this with
    {
        Rows = Rows.In(design, rows => rows.WithDesign(design)),
        PriorRows = PriorRows?.In(design, rows => rows.WithDesign(design)),
    };

    /// <summary>The same, given the columns of all its predictors side by side.</summary>
    public LogPosterior WithJoined(WorkingDesign design) => this with
    {
        Rows = Rows.In(design, rows => rows.WithJoined(design)),
        PriorRows = PriorRows?.In(design, rows => rows.WithJoined(design)),
    };

    /// <summary>The same model in the working columns of another on the same rows.</summary>
    public LogPosterior InColumnsOf(LogPosterior other) =>
        SharesColumnsWith(other) ? this : WithDesign(other.Rows.Shape.Design);

    public bool SharesColumnsWith(LogPosterior other) => Rows.Shape.Design.Basis == other.Rows.Shape.Design.Basis;

    /// <summary>The first predictor of every row.</summary>
    public double[] Predictors(ReadOnlySpan<double> point, Execution execution)
    {
        double[] predictors = GC.AllocateUninitializedArray<double>(Whole.Rows);
        void Write(Block block, RowBlock terms, Span<double> _) =>
            terms.Predictor(0)[..block.Count].CopyTo(predictors.AsSpan((int)block.FirstRow));
        new PredictorPass(Rows, Write, execution).At(point, length: 0);
        return predictors;
    }

    /// <summary>The same for the sample, once it has the rows with the least and the greatest.</summary>
    public double[] PredictorsToExtremes(double[] point, Execution execution)
    {
        Rows.Seek(new ExtremePredictors(point), execution);
        return OnSample.Predictors(point, execution);
    }

    /// <summary>How far the log density of the prior's confined functions is below its peak.</summary>
    public double PriorMisfit(double[] point)
    {
        double[] coefficients = Parameters.ToUser(point);
        return Prior.Each.Sum(term => term.Misfit(coefficients));
    }

    /// <summary>
    /// The same model in columns that are well-conditioned under the density's weights at the first point; null if
    /// there are no better ones. The points are changed to match.
    /// </summary>
    public LogPosterior? Rebased(RowDensity density, double[][] points, Execution execution)
    {
        // With several predictors a row has no one weight, and a held coefficient must keep its column.
        if (Held is not null || density.Predictors > 1)
        {
            return null;
        }

        static Span<double> Weights(RowBlock terms) => terms.Curvature(0, 0);
        double[] weights = PredictorPass.Collect(Sample, density, points[0], execution, Weights)[0];
        WorkingDesign design = Orthogonaliser.Rebase(Sample.Design, weights, points, execution);
        return design == Sample.Design ? null : WithDesign(design);
    }
}
