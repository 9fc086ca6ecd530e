using BayesGlm.Draws;

namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>
/// Each fold's log-likelihood in each draw. A level that only the fold holds is a new one to the rest of the data, so
/// its effects are integrated out: those that were drawn have seen the fold, and would give ratios with no variance to
/// speak of (Merkle, Furr and Rabe-Hesketh, 2019).
/// </summary>
internal sealed class FoldLikelihood
{
    /// <summary>A rule is fine enough once finer ones change the log-likelihood by less, on average.</summary>
    private const double Tolerance = 1e-3;

    /// <summary>The most points at which a row is evaluated in a draw, and in a draw that tries the rules.</summary>
    private const double MostPoints = 2_500, MostTrialPoints = 60_000;

    private const int TrialDraws = 32, LongestRun = 256, MostNumbersInRun = 1 << 17;

    private static readonly (double Node, double Weight)[][] Rules =
        Array.ConvertAll([1, 3, 5, 7, 11, 17, 27, 45], GaussHermite.Rule);

    private readonly RowLikelihood rows;
    private readonly Lazy<RowLikelihood> trialRows;
    private readonly Folds folds;
    private readonly GroupFactor[] factors;
    private readonly bool isNormal;
    private readonly CancellationToken cancellation;

    public FoldLikelihood(PosteriorState state, Likelihood likelihood, Folds folds, CancellationToken cancellation)
    {
        (this.folds, this.cancellation) = (folds, cancellation);
        rows = new(state, likelihood);
        trialRows = new(() => new(Thinned(state), likelihood));
        factors = likelihood.Data.Groups;
        isNormal = likelihood.Model.Family.Density().IsQuadratic;
    }

    public RowLikelihood Rows => rows;

    public bool HasNewLevels(int fold)
    {
        foreach (int row in folds.RowsOf(fold))
        {
            for (int factor = 0; factor < factors.Length; factor++)
            {
                if (folds.IsNew(factor, row))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Writes the log-likelihood in each draw, and returns about how far off any integral in it is.</summary>
    /// <param name="fold">The fold.</param>
    /// <param name="work">From <see cref="RowLikelihood.WorkSpace()"/>.</param>
    /// <param name="destination">A number for each draw.</param>
    public double Write(int fold, double[][] work, double[] destination)
    {
        if (!HasNewLevels(fold))
        {
            Array.Clear(destination);
            foreach (int row in folds.RowsOf(fold))
            {
                cancellation.ThrowIfCancellationRequested();
                Vectors.AddScaled(destination, folds.Copies(row), rows.Of(row, work));
            }

            return 0;
        }

        var tree = new EffectTree(factors, folds, fold);
        (int rule, double error) = isNormal ? (0, 0) : ChooseRule(tree);
        int fitting = Math.Clamp(Lanes.Pad(MostNumbersInRun / tree.Rows.Length), 2 * Lanes.Widest, LongestRun);
        int length = Math.Min(fitting, destination.Length);
        var integral = new EffectIntegral(tree, new(tree, rows, folds, length), cancellation);
        for (int next = 0; next < destination.Length; next += length)
        {
            // The last run overlaps the one before, so that all have one length.
            int first = Math.Min(next, destination.Length - length);
            integral.MoveTo(first);
            integral.By(Rules[rule]).CopyTo(destination, first);
        }

        return error;
    }

    /// <summary>A few draws from all along the chains.</summary>
    private static PosteriorState Thinned(PosteriorState state)
    {
        long count = state.Draws[0].Length;
        int[] kept = [.. Enumerable.Range(0, TrialDraws).Select(s => (int)(s * count / TrialDraws))];
        double[][] Thin(double[][] arrays) => Array.ConvertAll(arrays, draws => DesignMatrix.Gather(draws, kept));
        FactorDraws ThinFactor(FactorDraws factor) => factor.Summaries is null
            ? new(Thin(factor.Loadings), Thin(factor.Effects))
            : factor with { Loadings = Thin(factor.Loadings) };
        return state with { Draws = Thin(state.Draws), Groups = Array.ConvertAll(state.Groups, ThinFactor) };
    }

    private (int Rule, double Error) ChooseRule(EffectTree tree)
    {
        bool IsWithin(double points, int rule) =>
            rule < Rules.Length && Math.Pow(Rules[rule].Length, tree.Depth) <= points;
        var trial = new EffectIntegral(tree, new(tree, trialRows.Value, folds, TrialDraws), cancellation);
        trial.MoveTo(0);
        double[]?[] found = new double[Rules.Length][];
        double[] By(int rule) => found[rule] ??= trial.By(Rules[rule]);
        double Gap(int rule, int finer) => By(rule).Zip(By(finer), (one, other) => Math.Abs(one - other)).Average();

        // Two rules can agree by chance, so a third must bear them out where it can be afforded.
        for (int rule = 0; ; rule++)
        {
            bool isLast = !IsWithin(MostPoints, rule + 1) || !IsWithin(MostTrialPoints, rule + 2);
            double error = IsWithin(MostTrialPoints, rule + 1) ? Gap(rule, rule + 1) : double.PositiveInfinity;
            if (isLast || (error < Tolerance && Gap(rule, rule + 2) < Tolerance))
            {
                return (rule, error);
            }
        }
    }
}
