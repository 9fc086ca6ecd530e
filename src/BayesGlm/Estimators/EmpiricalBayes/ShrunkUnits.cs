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

    public string? CategoryOf(int index) =>
        fit.Mixture == Mixture.Multinomial ? fit.Model.Categories[index % fit.Model.Categories.Length] : null;

    public UnitPosterior PosteriorOf(int index)
    {
        UnitDistribution[] parts = fit.IsIntegrated
            ? Array.ConvertAll(rows.AtNodes, units => units[index])
            : [rows.Results[index].Distribution];
        return fit.Mixture == Mixture.NegativeBinomial
            ? new(new(VarianceFunction.Quadratic(0, 1, 1 / parts[0].Complement)), weights, parts)
            : new(form, weights, parts);
    }

    public IEnumerator<ShrunkUnit> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
