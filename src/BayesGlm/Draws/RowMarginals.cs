using System.Collections;

namespace BayesGlm.Draws;

/// <summary>A marginal for each row, made when it is read, since rows × draws may not fit in memory.</summary>
internal sealed class RowMarginals(PosteriorState state, int count, Func<int, double[]> drawsOf)
    : IReadOnlyList<Marginal>
{
    public int Count => count;

    public Marginal this[int index] => (uint)index < (uint)Count
        ? new(Quoted.Row(index), drawsOf(index), state)
        : throw new ArgumentOutOfRangeException(
            nameof(index), index, Invariant($"There are {Count} rows, counted from 0."));

    public IEnumerator<Marginal> GetEnumerator() => Enumerable.Range(0, Count).Select(row => this[row]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
