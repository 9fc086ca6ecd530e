using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Formulas;
using BayesGlm.Priors;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Fitting;

/// <summary>
/// The modes of one model's coefficients at given values of its size and dispersion, each climbed to from the last.
/// Such a value that is no maximum of the same function is found by the one outer search, <see cref="AtRoot"/>.
/// </summary>
internal sealed class ConditionalModes
{
    /// <summary>
    /// An equation in logs that holds this well is solved; going on would only chase the rounding in each fit.
    /// </summary>
    private const double Solved = 1e-12;
    private const int MostHills = 3;

    private readonly WorkingDesign reduced;
    private readonly bool[] dependent;
    private readonly GroupEncoding[] groups;
    private Identification? identification;
    private ICurvature? information;
    private Solution? last;

    public ConditionalModes(Likelihood likelihood, Prior? prior, int maxIterations, Execution execution)
    {
        likelihood.Model.RequireIndependence("This estimator", "Use Fit or Bootstrap.");
        if (prior is { HasPenalty: true })
        {
            throw GlmException.Of(
                $"Only Fit and FitPath can take the prior {prior}: its estimates have no ordinary standard errors,",
                $"tests or posterior. Choose between models with FitPath, or use Prior.Horseshoe with Sample.");
        }

        groups = likelihood.Model.Groups;
        Likelihood = groups is [] ? likelihood : likelihood.WithoutGroups;
        prior = prior == Prior.Flat ? null : prior;
        Prior = likelihood.Model.Encoding.Smooths.Count > 0 ? BayesGlm.Prior.BesideSmooths(prior) : prior;
        MaxIterations = maxIterations;
        Execution = execution;
        (reduced, dependent) = likelihood.Model.Encoding.Layout.Reduce(likelihood.Sample.Data.Design, execution);
        DataRank = dependent.Count(isDependent => !isDependent) * likelihood.Model.Family.Predictors;
    }

    public Likelihood Likelihood { get; }

    public Prior? Prior { get; }

    public int MaxIterations { get; }

    public Execution Execution { get; }

    /// <summary>The number of coefficients that the data alone identify.</summary>
    public int DataRank { get; }

    /// <summary>Whether any observations are left over from which to estimate a dispersion.</summary>
    public bool HasSpareRows => Likelihood.ObservationCount * Likelihood.Model.Family.Predictors > DataRank;

    /// <summary>A miss in an equation, or 0 if it is as good as solved.</summary>
    public static double Snapped(double miss) => Math.Abs(miss) < Solved ? 0 : miss;

    /// <summary>The prior for a family at a known size.</summary>
    public ResolvedPrior? Resolve(Family family) => Prior?.Resolve(ContextOf(family));

    public PriorContext ContextOf(Family family) =>
        new(Likelihood, family, dependent, Execution)
        {
            Groups = groups,
            Information = () => information ??= FindInformation(),
        };

    /// <summary>The function to maximise. The dispersion counts only if the prior is a density.</summary>
    public LogPosterior Pose(Family family, ResolvedPrior? prior, double dispersion)
    {
        identification ??= Identification.Of(Likelihood, reduced, dependent, prior, Execution);
        prior?.PseudoData?.WeightLimit?.Require(dispersion);
        IRows rows = prior?.PseudoData is { } pseudoData
            ? WithPseudoData(identification.Design, pseudoData, dispersion)
            : Likelihood.Posed(identification.Design);
        return new(rows, family)
        {
            Prior = prior?.Terms ?? PriorTerms.None,
            Dispersion = dispersion,
            Held = identification.Held,
        };
    }

    public Mode At(Family family, ResolvedPrior? prior, double dispersion)
    {
        last = Solver.Solve(Pose(family, prior, dispersion), Execution, MaxIterations, last);
        return ModeOf(last, prior);
    }

    /// <summary>The mode at a solution of a function that was posed here.</summary>
    public Mode ModeOf(Solution solution, ResolvedPrior? prior)
    {
        var mode = new Mode(Likelihood, prior, identification!, solution, DataRank).WithOwnMisfit(Execution);
        mode.RequireOrder();
        return prior?.Spreads.ProperResidual is { } spread && Likelihood.Model.Dispersion.IsEstimated
            ? mode with { Balance = ResidualBalance.Of(mode, spread, Execution) }
            : mode;
    }

    /// <summary>The maximum for the data alone, in the columns that they identify.</summary>
    public Solution WithoutPrior(Family family) =>
        Solver.Solve(new(Likelihood.Posed(reduced.Without(dependent)), family), Execution);

    /// <summary>
    /// The mode at which a rising equation in one parameter holds; null if there is none. The fits on the way keep to
    /// one hill, so the last is searched for a higher one, and the equation is then solved again on that.
    /// </summary>
    public Mode? AtRoot(Func<double, Mode> modeAt, Func<Mode, double> miss, double start, double step)
    {
        GlmException? refusal = null;
        for (int hill = 1; ; hill++)
        {
            double root = RisingRoot.Find(MissWhereAllowed, start, step);
            if (double.IsNaN(root))
            {
                return refusal is null ? null : throw refusal;
            }

            Mode mode = modeAt(root);
            last = Solver.SearchFrom(mode.Posterior, mode.Solution, Execution, MaxIterations);
            if (last.Point == mode.Solution.Point || hill == MostHills)
            {
                return (mode with { Solution = last }).WithOwnMisfit(Execution);
            }

            start = root;
        }

        // The search may overshoot to where the prior takes away all of a pattern's weight.
        double MissWhereAllowed(double value)
        {
            try
            {
                return miss(modeAt(value));
            }
            catch (GlmException fault) when (Prior is not null && value > start)
            {
                refusal ??= fault;
                return double.NaN;
            }
        }
    }

    /// <summary>The likelihood is linear in totals and weights, so a source's repeated rows may be merged.</summary>
    private Batch WithPseudoData(WorkingDesign design, PseudoData pseudoData, double dispersion)
    {
        Likelihood rows = Likelihood.Distinct(Execution).Likelihood;
        RowTotals responses = pseudoData.AddTo(rows.Data.Responses, dispersion);
        return rows.RowsIn(design, Mode.OffsetOf(rows, design), responses) with { Observed = rows.Data.Responses };
    }

    /// <summary>Fisher's information in the user's coefficients, at the maximum or limit of the data alone.</summary>
    private ICurvature FindInformation()
    {
        Solution own = ModeFinder.Find(Likelihood, null, Execution).Solution;
        var design = WorkingDesign.AsStated(Likelihood.Sample.Data.Design);
        IRows rows = own.Posterior.Rows.In(design, whole => whole.In(design, Likelihood));
        LogPosterior stated = own.Posterior with { Rows = rows };
        double[] point = stated.Basis.FromUser(own.UserPoint(), stated.Family.Predictors);
        ICurvature found = stated.Objective(Execution).At(point, stated.Family.Expected).Curvature;
        Vectors.Scale(found.Dense, 1 / Mode.DispersionAt(own, Likelihood, DataRank));
        if (stated.Family.Definition.IsOrdered)
        {
            // A point has the thresholds last.
            RowProducts.MirrorLower(found.Dense, found.Size);
            stated.Basis.CovarianceToUser(found.Dense).CopyTo(found.Dense, 0);
        }

        return found;
    }
}
