using BayesGlm.Draws;
using BayesGlm.Fitting.Penalised;
using BayesGlm.Inference.Building;

namespace BayesGlm.Estimators.Paths;

/// <summary>Fits an elastic net's path to all the rows, and again without each fold.</summary>
internal static class PathEstimator
{
    /// <summary>Folds with fewer elements of X are too small to share among threads, so they run at once.</summary>
    private const long SmallDesign = 1 << 23;

    public static PenaltyPath Run(Likelihood likelihood, Prior? stated, PenaltyPathOptions options, Execution execution)
    {
        options.Check();
        Func<double, Prior> priorAt = (stated ?? Prior.Flat).AlongPath(options.Alpha);
        int? seed = options.Folds == 0 ? null : RandomStream.SeedOrFresh(options.Seed);
        int[] foldOf = seed is null ? [] : Folds.Deal(likelihood, options.Folds, seed.Value);

        var model = new PenalisedModel(likelihood, priorAt(1), execution);
        var search = new PathSearch(model, options.MaxIterations, execution);
        var builder = new PenalisedFitBuilder(model, search, execution);
        double[] planned = [.. options.Lambdas?.OrderDescending() ?? Grid(search.LargestLambda, options)];
        var progress = new ProgressCounter(options.Progress, checked(planned.Length * (options.Folds + 1)));
        List<GlmFit> fits = [];
        foreach (PenalisedMode mode in search.WhileConverged(planned))
        {
            fits.Add(new(builder.Build(mode, priorAt(mode.Lambda))));
            progress.Add(1);
        }

        double[] lambdas = planned[..fits.Count];
        string[] warnings = fits.Count == planned.Length ? [] : [Stopped(planned, fits.Count)];
        if (fits is [])
        {
            throw new ConvergenceException(warnings);
        }

        progress.Add((planned.Length - fits.Count) * (options.Folds + 1));
        var folds = new FoldDeviances[options.Folds];
        bool isSmall = (long)likelihood.Data.Rows * likelihood.Data.Design.MostEntries < SmallDesign;
        Execution alone = execution with { Threads = 1 };
        (Execution across, Execution within) = isSmall ? (execution, alone) : (alone, execution);
        across.ForEach(folds.Length, (_, fold) => folds[fold] = Without(fold));
        return new([.. fits], lambdas, folds, [.. builder.Warnings, .. warnings])
        {
            Seed = seed,
            ColumnDeviations = model.Deviations,
        };

        FoldDeviances Without(int fold)
        {
            ILookup<bool, int> rows = Enumerable.Range(0, foldOf.Length).ToLookup(row => foldOf[row] == fold);
            try
            {
                var rest = new PenalisedModel(likelihood.Take([.. rows[false]]), priorAt(1), within);
                var training = new PathSearch(rest, options.MaxIterations, within);
                return FoldDeviances.Of(training, likelihood.Take([.. rows[true]]), lambdas, progress, within);
            }
            catch (GlmException fault)
            {
                string place = Invariant($"Cross-validation failed without fold {fold + 1} of {folds.Length}.");
                throw new GlmException($"{place} {fault.Message}", fault);
            }
        }
    }

    private static IEnumerable<double> Grid(double largest, PenaltyPathOptions options) => largest > 0
        ? Enumerable.Range(0, options.LambdaCount)
            .Select(k => largest * Math.Pow(options.SmallestRatio, k / Math.Max(options.LambdaCount - 1.0, 1)))
        : throw GlmException.Of(
            $"There is no path: no penalised column varies with what the unpenalised ones leave of the response.",
            $"Add terms to the formula, or use Fit.");

    private static string Stopped(double[] lambdas, int count) =>
        Invariant($"The path ends after {count} of {lambdas.Length} fits, since that at lambda {lambdas[count]:G4} ")
        + $"did not converge. {PathSearch.Remedy}";
}
