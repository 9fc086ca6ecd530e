using System.Collections;
using BayesGlm.Priors.Beliefs;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>Results kept as arrays, which become objects only as they are read.</summary>
internal sealed class ShrunkUnits(ShrunkRows rows, EmpiricalBayesState fit) : IReadOnlyList<ShrunkUnit>
{
    private readonly ConjugateForm form = new(fit.Model.Family.VarianceFunction);
    private readonly double[] weights = fit.IsIntegrated ? Array.ConvertAll(fit.Nodes, node => node.Weight) : [1];

    public int Count => rows.Results.Length;

    public ShrunkUnit this[int index] => (uint)index < (uint)Count
        ? new(this, index)
        : throw new ArgumentOutOfRangeException(nameof(index), index, Invariant($"There are {Count} units."));

    public ref readonly UnitResult ResultOf(int index) => ref rows.Results[index];

    public UnitPosterior PosteriorOf(int index) => fit.IsIntegrated
        ? new(form, weights, Array.ConvertAll(rows.AtNodes, units => units[index]))
        : new(form, weights, [rows.Results[index].Distribution]);

    public IEnumerator<ShrunkUnit> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
