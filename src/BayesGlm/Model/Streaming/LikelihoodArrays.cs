namespace BayesGlm.Model.Streaming;

/// <summary>Visits every array of a model's rows, always in the same order, so that they can be stored.</summary>
internal static class LikelihoodArrays
{
    /// <summary>The same model on so many other rows, with no data set.</summary>
    /// <param name="rows">The model and its present rows.</param>
    /// <param name="count">The length of the new arrays.</param>
    /// <param name="numbers">What takes the place of an array, given any column of X that it is.</param>
    /// <param name="codes">The same for levels.</param>
    public static Likelihood Map(
        Likelihood rows, int count, Func<double[], int?, double[]> numbers, Func<int[], int[]> codes)
    {
        double[]? Numbers(double[]? values) => values is null ? null : numbers(values, null);

        FactorVariable? Labels(FactorVariable? labels) =>
            labels is null ? null : new(labels.Name, codes(labels.Codes), labels.Levels);

        DenseColumn Column(DenseColumn column) =>
            column.Values is null ? column : new(column.Column, numbers(column.Values, column.Column), default);

        FactorTerm Term(FactorTerm term) => new(codes(term.Cells), Numbers(term.Multiplier), term.Coding);

        GroupFactor Factor(GroupFactor factor) =>
            new(codes(factor.Levels), factor.LevelCount, Array.ConvertAll(factor.Columns, Numbers));

        (DesignMatrix x, RowTotals responses, double[]? offset) = rows.Data;
        DesignMatrix design =
            new DesignMatrix(count, x.Columns, Array.ConvertAll(x.Dense, Column), Array.ConvertAll(x.Factors, Term))
                .WithPartOffsets(Array.ConvertAll(x.PartOffsets, Numbers));
        return rows with
        {
            Data = new(design, responses.Select(values => Numbers(values)!), Numbers(offset))
            {
                Groups = Array.ConvertAll(rows.Data.Groups, Factor),
            },
            Source = Dataset.Empty,
            Rows = new(null, [], count),
            RowWeights = Numbers(rows.RowWeights),
            Exposure = Numbers(rows.Exposure),
            Clusters = Labels(rows.Clusters),
            Strata = Labels(rows.Strata),
        };
    }
}
