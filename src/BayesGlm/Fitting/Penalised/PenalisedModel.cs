using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Priors;
using BayesGlm.Priors.Terms;
using BayesGlm.Rank;

namespace BayesGlm.Fitting.Penalised;

/// <summary>
/// A model under a penalty, posed for the engine. Only its free columns have their rank decided, and only they can be
/// separated. The others are no more than centred and scaled, which keeps the penalty a sum over coefficients.
/// </summary>
internal sealed class PenalisedModel
{
    /// <summary>Ridge has no λ at which all is 0, so its path starts where that of this α would, as glmnet's.</summary>
    private const double LeastAlpha = 1e-3;

    private const string SeparationRemedy =
        "The penalty does not cover that: penalise it too, or give it a prior such as Prior.Normal with For.";

    private readonly PriorContext context;
    private readonly ResolvedPrior prior;
    private readonly Execution execution;

    /// <summary>For each working coefficient, the gradient at which it leaves 0 when λ is 1.</summary>
    private readonly double[] thresholds;

    /// <summary>The prior is that of λ = 1, by which any other λ is a factor on its penalties.</summary>
    public PenalisedModel(Likelihood likelihood, Prior stated, Execution execution)
    {
        Require(likelihood, stated);
        (Likelihood, this.execution) = (likelihood, execution);
        (DesignMatrix x, Family family) = (likelihood.Data.Design, likelihood.Model.Family);
        context = new(likelihood, family, new bool[x.Columns], execution)
        {
            Information = () => throw NeedsPlainFit(stated),
        };
        prior = stated.WithoutSpreads().Resolve(context);

        WorkingDesign standard = Standardiser.Standardise(x).Design;
        CoefficientPenalty?[] penalties = PenaltiesOf(standard.Constant);
        bool[] isFree = [.. penalties[..x.Columns].Select(penalty => penalty is null)];
        (WorkingDesign design, bool[] dependent) = Join(standard, isFree);
        Identification = Identification.Of(likelihood, design, dependent, prior, execution);

        int[] kept = [.. Enumerable.Range(0, x.Columns).Where(j => !IsDropped(j))];
        IsFree = DesignMatrix.Gather(isFree, kept);
        thresholds = new double[kept.Length * family.Predictors];
        Unit = new(new double[thresholds.Length], new double[thresholds.Length]);
        double weight = Vectors.Sum(likelihood.Data.Responses.Weights);
        for (int k = 0; k < thresholds.Length; k++)
        {
            int column = kept[k % kept.Length];
            CoefficientPenalty? penalty = penalties[(k / kept.Length * x.Columns) + column];
            if (Identification.Held?[k] == true || penalty is { Deviation: 0 })
            {
                Unit.Absolute[k] = double.PositiveInfinity;
            }
            else if (penalty is (_, double lambda, double alpha, double deviation))
            {
                double spread = deviation * design.Basis.Vectors[column][^1].Value;
                Unit.Absolute[k] = weight * lambda * alpha * spread;
                Unit.Square[k] = weight * lambda * (1 - alpha) * spread * spread;
                thresholds[k] = weight * lambda * Math.Max(alpha, LeastAlpha) * spread;
            }
        }

        bool IsDropped(int column) =>
            Enumerable.Range(0, family.Predictors).All(k => Identification.Aliased[(k * x.Columns) + column]);
    }

    public Likelihood Likelihood { get; }

    public Identification Identification { get; }

    /// <summary>Which working columns have no penalty.</summary>
    public bool[] IsFree { get; }

    /// <summary>The penalty on the working coefficients at λ = 1.</summary>
    public Penalty Unit { get; }

    /// <summary>Whether the mode depends on an estimated dispersion, which weighs the data against a prior.</summary>
    public bool WeighsPrior => Likelihood.Model.Dispersion.IsEstimated && !prior.Terms.WithoutPenalties.IsEmpty;

    public double[] Deviations => context.Deviations;

    /// <summary>The coefficients that are free or not 0: the lasso's degrees of freedom (Zou et al., 2007).</summary>
    public int CountInUse(double[] point) =>
        point.Where((value, k) => value != 0 || (IsFree[k % IsFree.Length] && Unit.Absolute[k] == 0)).Count();

    /// <summary>How a summary names a prior for this model.</summary>
    public string Describe(Prior stated) => stated.Resolve(context).OfCoefficients!;

    /// <summary>The dispersion with so many coefficients in use; NaN if they leave nothing to estimate it.</summary>
    public double DispersionAt(Evaluation at, int used)
    {
        double freedom = Mode.FreedomOf(Likelihood, used);
        return Likelihood.Model.Dispersion.From(at.Pearson, at.Deviance, freedom > 0 ? freedom : double.NaN);
    }

    /// <summary>All but the penalty.</summary>
    public LogPosterior Pose(Family family, double dispersion)
    {
        Observations data = Likelihood.Data;
        var rows = new Batch(Identification.Design, data.Offset, data.Responses, family.Predictors);
        return new(rows, family) { Prior = prior.Terms.WithoutPenalties, Dispersion = dispersion };
    }

    /// <summary>The mode when every penalised coefficient is 0.</summary>
    public double[] WithoutPenalised(LogPosterior posterior)
    {
        int[] free = [.. Enumerable.Range(0, thresholds.Length).Where(k => IsFree[k % IsFree.Length])];
        WorkingDesign design = Identification.Design.Without(Array.ConvertAll(IsFree, isFree => !isFree));
        LogPosterior reduced = posterior.WithDesign(design) with
        {
            Held = Identification.Held is { } held ? DesignMatrix.Gather(held, free) : null,
        };
        Solution solution = Solver.Solve(reduced, execution);
        new Mode(Likelihood, prior, Identification with { Design = design, Held = reduced.Held }, solution, free.Length)
            .Require(new(), SeparationRemedy);
        double[] found = solution.PointIn(reduced, execution);
        return Entry.ToDense([.. free.Select((k, position) => new Entry(k, found[position]))], thresholds.Length);
    }

    /// <summary>The least λ at which that is the mode, from the gradient there.</summary>
    public double LargestLambda(double[] gradient) =>
        gradient.Zip(thresholds, (slope, bound) => bound > 0 ? Math.Abs(slope) / bound : 0).DefaultIfEmpty().Max();

    private static void Require(Likelihood likelihood, Prior stated)
    {
        likelihood.Model.RequireIndependence("An elastic net", "Use Prior.Normal, or WorkingCorrelation.Independent.");
        likelihood.Model.RequireNoSmooths("An elastic net", "Use ns(x, df = 4), a spline with no penalty of its own.");
        likelihood.Model.RequireNoParts("An elastic net", "Use Prior.Normal, or Prior.Horseshoe with Sample.");
        likelihood.Model.RequireNoGroups(
            "An elastic net", "Make the grouping column an ordinary term, or use Prior.Horseshoe with Sample.");
        if (stated.StatesResidualSpread)
        {
            throw GlmException.Of($"An elastic net takes no prior for the residual spread. Remove ForResidualSpread.");
        }

        if (!stated.HasMode)
        {
            throw GlmException.Of(
                $"The prior {stated} has one part that is only for Sample, and one that is only for Fit. Drop either.");
        }
    }

    private static GlmException NeedsPlainFit(Prior stated) => GlmException.Of(
        $"The prior {stated} takes scales from a plain fit, which an elastic net does not make. Use Prior.Normal.");

    /// <summary>Each of the user's coefficients' penalty. The first constant column is an intercept, so free.</summary>
    private CoefficientPenalty?[] PenaltiesOf(int constant)
    {
        int columns = context.Design.Columns;
        var penalties = new CoefficientPenalty?[context.Names.Length];
        foreach (CoefficientPenalty each in prior.Terms.Penalties.Where(each => each.Coefficient % columns != constant))
        {
            penalties[each.Coefficient] = each;
        }

        for (int j = columns; j < penalties.Length; j++)
        {
            if (penalties[j].HasValue != penalties[j % columns].HasValue)
            {
                throw GlmException.Of(
                    $"Only one of {Quoted.Text(context.Names[j % columns])} and {Quoted.Text(context.Names[j])}",
                    $"is penalised. Name the term without a category, so that all its categories are alike.");
            }
        }

        return penalties;
    }

    /// <summary>The standardised design, with well-conditioned columns in place of its free ones.</summary>
    private (WorkingDesign Design, bool[] Dependent) Join(WorkingDesign standard, bool[] isFree)
    {
        int[] free = [.. Enumerable.Range(0, isFree.Length).Where(j => isFree[j])];
        (WorkingDesign reduced, bool[] ofFree) = Orthogonaliser.Reduce(context.Design.WithColumns(free), execution);
        (Entry[][] vectors, bool[] dependent) = ([.. standard.Basis.Vectors], new bool[isFree.Length]);
        for (int k = 0; k < free.Length; k++)
        {
            vectors[free[k]] = [.. reduced.Basis.Vectors[k].Select(each => each with { Index = free[each.Index] })];
            dependent[free[k]] = ofFree[k];
        }

        var basis = new Basis(vectors, isFree.Length);
        WorkingDesign first = reduced.Among(free, basis);
        WorkingDesign second = standard.Among([.. isFree.Select((isOut, j) => isOut ? -1 : j)], basis);
        WorkingColumn[] dense = [.. first.Dense, .. second.Dense];
        return (new(standard.Rows, dense, [.. first.Factors, .. second.Factors], basis), dependent);
    }
}
