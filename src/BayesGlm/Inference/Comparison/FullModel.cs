using BayesGlm.Fitting;
using BayesGlm.Fitting.Search;

namespace BayesGlm.Inference.Comparison;

/// <summary>A full model's fit, against which restricted fits are measured. Its dispersion scales every test.</summary>
internal sealed class FullModel
{
    /// <summary>
    /// At a limit, a pivot below this share of its diagonal element marks a direction that moves only separated rows.
    /// </summary>
    private const double Vanished = 1e-10;

    /// <summary>Separation is accepted, because the deviance has a limit there; an unconverged fit never is.</summary>
    public FullModel(Likelihood likelihood, Prior? prior, FitOptions options, Execution execution)
    {
        MaxIterations = options.MaxIterations;
        Execution = execution;
        Mode = ModeFinder.Find(likelihood, prior, execution, MaxIterations);
        bool allowsLimit = options.AllowLimitingFit || Mode.Solution.Status == FitStatus.Separated;
        Mode.Require(new() { MaxIterations = MaxIterations, AllowLimitingFit = allowsLimit });
    }

    public Mode Mode { get; }

    public int MaxIterations { get; }

    public Execution Execution { get; }

    /// <summary>The degrees of freedom of an estimated dispersion; null if it is fixed.</summary>
    public double? DenominatorDegreesOfFreedom =>
        Mode.Likelihood.Model.Dispersion.IsEstimated ? Mode.ResidualDegreesOfFreedom : null;

    public Solution Solve(Restriction restriction, string name) =>
        (restriction.Functions is [] ? Mode : restriction.Solve(Mode, MaxIterations, Execution, name)).Solution;

    /// <summary>Twice the fall in the objective. With no prior the deviances give it, and lose fewer digits.</summary>
    public double Loss(Solution from, Solution to)
    {
        bool usesDeviances = Mode.Prior is null && !Mode.Posterior.IsUnbounded;
        return Math.Max(0, usesDeviances ? to.Deviance - from.Deviance : 2 * (from.Value - to.Value));
    }

    public HypothesisTest Test(double loss, int degreesOfFreedom) =>
        new(loss / Mode.Dispersion, degreesOfFreedom, DenominatorDegreesOfFreedom);

    /// <summary>
    /// Rao's U′I⁻¹U at a restricted fit, which is Pearson's statistic if the full model is saturated.
    /// It is null on a boundary, where the score need not vanish even at the maximum. A family with parts takes the
    /// observed information, and has no test where that is not positive definite.
    /// </summary>
    public double? Score(Solution restricted)
    {
        bool hasParts = Mode.Family.HasParts;
        if (restricted.Status == FitStatus.OnBoundary || (hasParts && restricted.IsAtLimit))
        {
            return null;
        }

        Derivatives curvature = hasParts ? Derivatives.Observed : Derivatives.Fisher;
        Evaluation at = restricted.Posterior.Objective(Execution).At(restricted.Point, curvature);
        if (restricted.Status != FitStatus.Separated)
        {
            return at.Factor(held: null, Execution) is { } whole ? at.Decrement(whole) : null;
        }

        var information = new Cholesky(at.Point.Length, Execution);
        information.FactorSkipping(at.Curvature.Dense, Vanished);
        return at.Decrement(information);
    }

    /// <summary>The lines under a table that say what its statistics rest on.</summary>
    public IEnumerable<string> Notes()
    {
        Dispersion dispersion = Mode.Likelihood.Model.Dispersion;
        if (dispersion.Value != 1 && !Mode.Likelihood.Model.IsDesignBased)
        {
            yield return $"Dispersion: {TextTable.Number(Mode.Dispersion, 7)} ({dispersion})";
        }

        if (Mode.Prior is { } prior)
        {
            yield return PriorNote(prior.Description!);
        }
    }

    /// <summary>Those of the full model's mode, and of tests at a limit.</summary>
    public string[] Warnings(bool isAtLimit) => isAtLimit && Mode.Family.HasParts
        ? [.. Mode.Warnings(Execution), "A fit is a limit, with infinite coefficients, so the p-values are rough."]
        : [.. Mode.Warnings(Execution), .. LimitWarnings(isAtLimit)];

    public static string PriorNote(string prior) =>
        $"The tests include the full model's prior: {TextTable.Clean(prior)}";

    public static string[] LimitWarnings(bool isAtLimit) =>
        isAtLimit ? ["Some fitted means are at an end of their range, so the p-values are rough."] : [];
}
