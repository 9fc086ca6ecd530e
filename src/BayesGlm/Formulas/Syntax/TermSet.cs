using System.Runtime.InteropServices;

namespace BayesGlm.Formulas.Syntax;

/// <summary>Distinct terms in order of first appearance. A term is the ascending indices of its variables.</summary>
internal sealed class TermSet
{
    private static readonly EqualityComparer<int[]> SameVariables = EqualityComparer<int[]>.Create(
        (left, right) => left.AsSpan().SequenceEqual(right),
        term =>
        {
            var hash = new HashCode();
            hash.AddBytes(MemoryMarshal.AsBytes(term.AsSpan()));
            return hash.ToHashCode();
        });

    private readonly OrderedDictionary<int[], bool> terms = new(SameVariables);

    public int Count => terms.Count;

    public IEnumerable<int[]> Terms => terms.Keys;

    /// <summary>The one term that holds every variable of the set.</summary>
    public int[] AllVariables => [.. Terms.SelectMany(term => term).Distinct().Order()];

    public void Add(int[] term) => terms.TryAdd(term, true);

    public void Remove(int[] term) => terms.Remove(term);
}
