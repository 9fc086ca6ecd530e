using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// Leaves the data's rows alone, as one observation each and at unit dispersion. Any frequency or sampling weights are
/// put back by <see cref="CountedByWeights"/>.
/// </summary>
internal sealed record OneObservationEach : DataChange
{
    public override Batch Apply(Batch rows, Likelihood data)
    {
        RowTotals responses = data.Data.Responses;
        if (data.Model.Weights is { Kind: not WeightKind.Precision })
        {
            double[] counts = data.RowWeights!;
            responses = responses.Select(values => [.. values.Zip(counts, (sum, count) => sum / count)]);
        }

        if (data.Model.Dispersion is { IsEstimated: false, Value: not 1 and double known })
        {
            responses = responses.Select(values => Array.ConvertAll(values, value => value / known));
        }

        return rows.Rows == responses.Rows
            ? new(rows.Predictors, responses)
            : rows.Take([.. Enumerable.Range(0, responses.Rows)], responses);
    }
}

/// <summary>Makes each row stand for as many as the user's weight says.</summary>
internal sealed record CountedByWeights : DataChange
{
    public override Batch Apply(Batch rows, Likelihood data) => Repeated(rows, data.RowWeights!);

    public static Batch Repeated(Batch rows, double[] copies)
    {
        double[] product = [.. copies];
        if (rows.Copies is not null)
        {
            TensorPrimitives.Multiply(product, rows.Copies, product);
        }

        return rows with { Copies = product };
    }
}

/// <summary>The working columns of one block of effects.</summary>
/// <param name="Factor">The grouping factor.</param>
/// <param name="First">The first of the columns, among the factor's.</param>
/// <param name="ToUser">For each working column, how much it holds of each of the user's.</param>
internal sealed record EffectColumns(int Factor, int First, double[][] ToUser)
{
    public double[]?[] Of(Likelihood data)
    {
        double[]?[] stated = data.Data.Groups[Factor].Columns[First..(First + ToUser.Length)];
        return [.. ToUser.Select((shares, j) => j == 0 && stated[0] is null ? null : Combined(shares))];

        double[] Combined(double[] shares)
        {
            double[] values = new double[data.Data.Rows];
            Vectors.Fill(values, stated.Zip(shares).Where(each => each.First is null).Sum(each => each.Second));
            foreach ((double[]? column, double share) in stated.Zip(shares).Where(each => each.First is not null))
            {
                Vectors.AddScaled(values, share, column);
            }

            return values;
        }
    }
}

/// <summary>Gives each batch of a source its part of Z, in the columns and the pattern that all share.</summary>
internal sealed record WithGroups(EffectColumns[] Blocks, GroupStructure Structure) : DataChange
{
    public override Batch Apply(Batch rows, Likelihood data)
    {
        GroupFactor InWorkingColumns(GroupFactor factor, int f) => factor with
        {
            Columns = [.. Blocks.Where(block => block.Factor == f).SelectMany(block => block.Of(data))],
        };
        return rows with { Groups = new([.. data.Data.Groups.Select(InWorkingColumns)], Structure) };
    }

    /// <summary>From a change that makes columns orthonormal in the sample, the one that does in all rows.</summary>
    public static Matrix<double> OrthonormalInAll(
        Likelihood likelihood, int factor, int first, Matrix<double> toUser, Execution execution)
    {
        double[] products = likelihood.Sum(new ColumnProducts(new(factor, first, toUser.ToColumnArrays())), execution);
        Matrix<double> gram = Matrix<double>.Build.Dense(toUser.RowCount, toUser.RowCount, products);
        return toUser * (gram / likelihood.RowCount).Cholesky().Factor.Transpose().Inverse();
    }

    private sealed record ColumnProducts(EffectColumns Block) : DataSum
    {
        public override BatchContents Reads() => BatchContents.Responses;

        public override double[] Of(Likelihood rows, Execution execution)
        {
            double[][] columns = [.. Block.Of(rows).Select(own => own ?? [.. Enumerable.Repeat(1.0, rows.Data.Rows)])];
            return [.. from left in columns from right in columns select Vectors.Dot(left, right)];
        }
    }
}
