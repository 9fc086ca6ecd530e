using BayesGlm.Formulas;

namespace BayesGlm.Priors.Terms;

/// <summary>
/// A linear function on which a prior is stated. Its miss is Coefficients·β − Target, and as a square of a normal prior
/// it adds −½ miss² to the log density.
/// </summary>
/// <param name="Coefficients">A sparse vector over the coefficients.</param>
/// <param name="Target">The value at which the miss is 0.</param>
internal sealed record PenaltyRow(Entry[] Coefficients, double Target)
{
    /// <summary>The coefficient that it chiefly concerns, if that is not the last.</summary>
    public int? Subject { get; init; }

    /// <summary>The distance of one coefficient from a mean, in units of a scale.</summary>
    public static PenaltyRow Of(int coefficient, double mean, double scale) =>
        new([new(coefficient, 1 / scale)], mean / scale);

    /// <summary>That of the miss, from a covariance of the working parameters that is stored by whole rows.</summary>
    public double Variance(Parameters parameters, double[] covariance, int stride)
    {
        Entry[] function = parameters.ToWorking(Coefficients);
        return function.Sum(entry => entry.Value * Entry.Dot(function, covariance.AsSpan(entry.Index * stride)));
    }
}

/// <summary>Where a prior's term is to be evaluated.</summary>
/// <param name="Parameters">What a point holds.</param>
/// <param name="Rows">The rows that a term may read, in the point's columns.</param>
/// <param name="Density">Their family's density.</param>
/// <param name="Weight">
/// The factor on the term, which is the dispersion where the likelihood is left at unit dispersion.
/// </param>
/// <param name="FindsInformation">
/// Whether an evaluation reaches the term with Fisher's information from those rows as its curvature.
/// </param>
/// <param name="Execution">Threads and cancellation.</param>
internal sealed record TermContext(
    Parameters Parameters,
    IRows Rows,
    FamilyDensity Density,
    double Weight,
    bool FindsInformation,
    Execution Execution)
{
    /// <summary>Above 1, the likelihood reads only one block in so many, and so may the term.</summary>
    public int Stride { get; init; } = 1;
}

/// <summary>
/// One factor of a prior's density, as plain data about the user's coefficients. The engine never asks which kind it
/// is, only what it can do. The defaults suit a log-concave density that says nothing of any coefficient.
/// </summary>
internal abstract class PriorTerm
{
    /// <summary>
    /// The linear functions of the coefficients on which it is proper. They are identified, and finite at the mode.
    /// </summary>
    public virtual PenaltyRow[] Confined => [];

    /// <summary>Those whose misses are standard normal.</summary>
    public virtual PenaltyRow[] Squares => [];

    /// <summary>What a sampler must draw beside the coefficients; null if the term has no unknown scales.</summary>
    public virtual ScaledNormal? Mixture => null;

    /// <summary>What a proximal step must apply in its place, for it has no derivatives at 0.</summary>
    public virtual CoefficientPenalty[] Penalties => [];

    /// <summary>The smooth whose scales those are, if a fit is to estimate them.</summary>
    public virtual EncodedSmooth? Smooth => null;

    /// <summary>Whether its log density is concave, so that it adds no second maximum.</summary>
    public virtual bool IsConcave => true;

    /// <summary>
    /// Whether it adds its second derivatives. If not, Fisher's information stands in for the whole curvature.
    /// </summary>
    public virtual bool HasCurvature => true;

    /// <summary>Whether it takes a pass over the rows, and so depends on their weights and on the family.</summary>
    public virtual bool ReadsRows => false;

    /// <summary>
    /// Whether it falls to 0 wherever the likelihood levels off, so that no estimate and no posterior mass lies at
    /// infinity.
    /// </summary>
    public virtual bool RulesOutInfinity => false;

    /// <summary>Whether it rises without end as a mean nears an end of its range at a finite η.</summary>
    public virtual bool IsUnboundedAtBoundary => false;

    /// <summary>What keeps thresholds in order; null unless a category between two has no rows to do that.</summary>
    public static PriorTerm? OfOrder(Likelihood likelihood) => likelihood.Model.Family.Definition.IsOrdered
        && likelihood.Data.Responses.Totals[1..^1].Any(counts => Vectors.Largest(counts) == 0)
            ? new OrderTerm(likelihood.Model.Encoding.Layout.Thresholds)
            : null;

    /// <summary>What adds its log density and derivatives to an evaluation. The result serves one thread.</summary>
    public abstract Action<Evaluation> Bind(TermContext context);

    /// <summary>How far the log density of the confined functions is below its peak.</summary>
    public virtual double Misfit(double[] coefficients) => 0;

    /// <summary>From a maximum, the shifts of single functions that may lead to another.</summary>
    /// <param name="coefficients">The maximum.</param>
    /// <param name="varianceOf">The variance of a function under the normal approximation there.</param>
    public virtual IEnumerable<(Entry[] Function, double Shift)> OtherPeaks(
        double[] coefficients, Func<Entry[], double> varianceOf) => [];

    /// <summary>
    /// Adds the slope of −½ log det H that comes from the term's own curvature, given H⁻¹ by whole rows.
    /// </summary>
    public virtual void AddDeterminantSlope(
        Parameters parameters, double[] point, double[] inverse, int stride, double[] slope)
    {
    }

    /// <summary>Draws the miss of each confined function, and what is reported of any unknown scales.</summary>
    public virtual void Draw(RandomStream random, Span<double> misses, Span<double> scales)
    {
    }

    /// <summary>The term given that the marked columns have coefficients of 0.</summary>
    public virtual PriorTerm GivenZeros(bool[] omitted) => this;

    /// <summary>The term for coefficients that are measured from a new origin.</summary>
    public virtual PriorTerm MeasuredFrom(double[] origin) => this;

    /// <summary>A copy that <see cref="Redraw"/> may change, along with all that is bound to it.</summary>
    public virtual PriorTerm ForDraws() => this;

    /// <summary>
    /// Moves the term's centre to a draw from the term as stated, so that bootstrap draws carry its uncertainty.
    /// </summary>
    public virtual void Redraw(RandomStream random)
    {
    }
}
