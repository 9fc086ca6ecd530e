using BayesGlm.Draws;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>A bootstrap that is ready to fit its draws, here or on other machines.</summary>
/// <param name="seed">The seed of its plan.</param>
/// <param name="table">Where the coefficients go.</param>
/// <param name="fit">Fits so many draws from a first one, and enters them.</param>
/// <param name="progress">Counts the draws.</param>
internal sealed class SharedBootstrap(int seed, DrawTable table, Action<int, int> fit, ProgressCounter progress)
    : ISharedDraws
{
    /// <summary>Where the rest of a draw goes, if the model has group effects.</summary>
    public MultilevelTable? Multilevel { get; init; }

    public int Seed => seed;

    public int Count => table.Columns[0].Length;

    private IEnumerable<double[]> Columns => table.Columns.Concat(Multilevel?.OwnColumns ?? []);

    private int[] Singular => Multilevel?.Singular ?? [];

    public void FitAll(BootstrapOptions options)
    {
        if (options.Share is { } share)
        {
            share(this);
        }
        else
        {
            fit(0, Count);
        }
    }

    public DrawShare Make(int first, int count)
    {
        (int onBoundary, int[] singular) = (table.OnBoundary, [.. Singular]);
        fit(first, count);
        return new BootstrapShare(
            first,
            DrawShare.Cut(Columns, first, count),
            table.OnBoundary - onBoundary,
            [.. Singular.Zip(singular, (after, before) => after - before)],
            table.Limits.Take());
    }

    public void Enter(DrawShare share)
    {
        var draws = (BootstrapShare)share;
        draws.CopyTo(Columns);
        table.OnBoundary += draws.OnBoundary;
        TensorPrimitives.Add<int>(Singular, draws.Singular, Singular);
        table.Limits.Add(draws.Limits);
        progress.Add(draws.Count);
    }

    private sealed record BootstrapShare(
        int First, double[][] Columns, int OnBoundary, int[] Singular, LimitTally.Limits Limits)
        : DrawShare(First, Columns);
}
