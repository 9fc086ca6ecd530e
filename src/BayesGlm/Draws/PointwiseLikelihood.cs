using System.Collections;

namespace BayesGlm.Draws;

/// <summary>The draws of each input row's log-likelihood, computed when the row is read.</summary>
internal sealed class PointwiseLikelihood : IReadOnlyList<Marginal>
{
    private readonly PosteriorState state;
    private readonly RowLikelihood rows;
    private readonly RowEffects[] groups;

    /// <summary>For each input row, its place among those in use; −1 if its log-likelihood is unknown.</summary>
    private readonly int[] places;

    public PointwiseLikelihood(PosteriorState state, Dataset data)
    {
        this.state = state;
        ModelSpecification model = PosteriorMeans.ModelOf(state);
        Likelihood likelihood = LikelihoodBuilder.ForRows(model with { Clusters = null, Strata = null }, data);
        rows = new(state, likelihood);
        rows.RequireWholeCounts();
        bool[]? unused = likelihood.Rows.Unused(data.RowCount);
        groups = [.. model.Groups.Zip(state.Groups, (group, draws) => new RowEffects(group, draws, data, unused))];

        DesignMatrix x = likelihood.Data.Design;
        places = [.. Enumerable.Repeat(-1, data.RowCount)];
        IEnumerable<int> inestimable = new Estimability(state.Dependencies, x, null).BrokenRows(x);
        foreach (int row in Enumerable.Range(0, x.Rows).Except(inestimable))
        {
            places[likelihood.Rows.SourceIndex(row)] = row;
        }
    }

    public int Count => places.Length;

    public Marginal this[int index] => (uint)index < (uint)Count
        ? new(Quoted.Row(index), DrawsOf(index), state)
        : throw new ArgumentOutOfRangeException(
            nameof(index), index, Invariant($"There are {Count} rows, counted from 0."));

    public IEnumerator<Marginal> GetEnumerator() => Enumerable.Range(0, Count).Select(row => this[row]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private double[] DrawsOf(int index)
    {
        double[][] linear = rows.WorkSpace();
        if (places[index] < 0)
        {
            Array.Fill(linear[0], double.NaN);
            return linear[0];
        }

        // These effects, unlike the row's own, cover levels that the fit did not see.
        rows.Predict(places[index], 0, linear, static _ => false);
        Array.ForEach(groups, group => group.AddTo(linear[0], index, state.Seed));
        rows.LogDensity(places[index], 0, linear, linear[0]);
        return linear[0];
    }
}
