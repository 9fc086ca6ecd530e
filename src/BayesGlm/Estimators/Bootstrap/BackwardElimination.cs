using BayesGlm.Draws;
using BayesGlm.Formulas;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// Aitkin's (2019) selection: bootstrap, drop the column whose mean is fewest SDs from 0, and repeat. A dropped column
/// becomes one of zeros.
/// </summary>
internal static class BackwardElimination
{
    public static Elimination Run(
        Likelihood likelihood, Prior? prior, EliminationOptions options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(options.Bootstrap);
        if (options.Threshold is not (>= 0 and < double.PositiveInfinity))
        {
            throw GlmException.Of(
                $"The Threshold for |mean| / SD must be a number from 0 up, such as 2, but it is {options.Threshold}.");
        }

        likelihood.Model.RequireNoSmooths("Backward elimination", "Use the p-values of the fit's Smooths.");
        DesignEncoding encoding = likelihood.Model.Encoding;
        List<EncodedTerm> kept = [.. options.ByTerm ? encoding.Terms : ColumnsAsTerms(encoding)];
        List<EliminationCandidate> dropped = [];
        IReadOnlyList<string>? ofFullModel = null;
        bool[] omitted = new bool[encoding.ColumnNames.Count];
        BootstrapOptions bootstrap = options.Bootstrap;
        int seed = RandomStream.SeedOrFresh(bootstrap.Seed);
        int mostSteps = kept.Count + 1;
        while (true)
        {
            PosteriorState state = BayesianBootstrap.Run(
                likelihood with { Data = likelihood.Data with { Design = likelihood.Data.Design.Without(omitted) } },
                prior?.GivenZeros(omitted),
                bootstrap,
                seed,
                bootstrap.Progress is { } progress ? new StepProgress(progress, dropped.Count, mostSteps) : null,
                cancellation);
            var posterior = new Posterior(state);
            ofFullModel ??= posterior.Warnings;
            EliminationCandidate Judge(EncodedTerm term) => new(term.Name, Ratio(term, posterior, omitted.Length));

            // NaN sorts first, so aliased columns go before any that they could then stand in for.
            EncodedTerm? weakest = kept
                .Where(term => !kept.Exists(term.IsMarginalTo))
                .OrderBy(term => Judge(term).Ratio)
                .FirstOrDefault();
            bool isLastTerm = kept.Count == 1 && encoding.InterceptCount == 0;
            if (weakest is null || Judge(weakest).Ratio > options.Threshold || isLastTerm)
            {
                bootstrap.Progress?.Report(1);

                // The full model has the fewest units per coefficient, so what casts doubt on any step shows there.
                IEnumerable<string> earlier = ofFullModel.Except(posterior.Warnings);
                string[] ofPath = [.. earlier.Select(warning => "Before anything was dropped: " + warning)];
                return new([.. dropped], [.. kept.Select(Judge)], new(WithZeros(state, omitted)), ofPath);
            }

            dropped.Add(Judge(weakest));
            kept.Remove(weakest);
            omitted.AsSpan(weakest.FirstColumn, weakest.ColumnCount).Fill(true);
        }
    }

    private static IEnumerable<EncodedTerm> ColumnsAsTerms(DesignEncoding encoding) =>
        encoding.ColumnNames.Select((name, j) => new EncodedTerm(name, j, 1, []))
            .Where(term => !encoding.IsIntercept(term.FirstColumn));

    /// <summary>
    /// Over the term's columns in every category. Infinite draws have no mean, but do not speak for a coefficient of 0.
    /// </summary>
    private static double Ratio(EncodedTerm term, Posterior posterior, int columns) => posterior.Coefficients
        .Where((_, j) => j % columns >= term.FirstColumn && j % columns < term.FirstColumn + term.ColumnCount)
        .Where(marginal => !double.IsNaN(marginal.Values[0]))
        .Select(marginal => Array.Exists(marginal.Values, double.IsInfinity)
            ? double.PositiveInfinity
            : Math.Abs(marginal.Mean) / marginal.StandardDeviation)
        .DefaultIfEmpty(double.NaN)
        .Max();

    /// <summary>The fit took the columns of zeros for aliased ones, but their coefficients are known.</summary>
    private static PosteriorState WithZeros(PosteriorState state, bool[] omitted) => state with
    {
        Draws = [.. state.Draws.Select((draws, j) => omitted[j % omitted.Length] ? new double[draws.Length] : draws)],
        Dependencies = [.. state.Dependencies.Where(combination => combination.Any(entry => !omitted[entry.Index]))],
    };

    /// <summary>Reports one step's progress as a share of the longest possible path.</summary>
    private sealed class StepProgress(IProgress<double> whole, int step, int mostSteps) : IProgress<double>
    {
        public void Report(double value) => whole.Report((step + value) / mostSteps);
    }
}
