namespace BayesGlm.Draws;

/// <summary>The draws of each input row's log-likelihood, computed when the row is read.</summary>
internal static class PointwiseLikelihood
{
    public static IReadOnlyList<Marginal> Of(PosteriorState state, Dataset data)
    {
        ModelSpecification model = PosteriorMeans.ModelOf(state);
        Likelihood likelihood = LikelihoodBuilder.ForRows(model with { Clusters = null, Strata = null }, data);
        var rows = new RowLikelihood(state, likelihood);
        rows.RequireWholeCounts();

        // A prediction's linear values cover new levels too, and are NaN where they cannot be estimated.
        string? anyCategory = model.Family.Definition.HasCategories ? model.Categories[0] : null;
        var means = PosteriorMeans.Of(state, data, anyCategory, likelihood.Rows.Unused(data.RowCount));
        return new RowMarginals(state, data.RowCount, index =>
        {
            double[][] linear = means.Linear(index, means.WorkSpace());
            int row = likelihood.Rows.Kept is { } kept ? Array.BinarySearch(kept, index) : index;
            double[] values = linear[rows.PlaceOfMean];
            if (!Array.TrueForAll(values, double.IsNaN))
            {
                rows.Weigh(row, linear);
                rows.LogDensity(row, 0, linear, values);
            }

            return values;
        });
    }
}
