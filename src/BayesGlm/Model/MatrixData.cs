using BayesGlm.Formulas;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Model;

/// <summary>
/// Reads a design matrix as the columns x1, x2 and so on, so that the rest of the library meets only data sets.
/// </summary>
internal static class MatrixData
{
    public static Likelihood ToLikelihood(Matrix<double> x, double[] y, Family family)
    {
        if (x.RowCount != y.Length)
        {
            throw GlmException.Of($"The matrix has {x.RowCount} rows, but the response has {y.Length} values.");
        }

        if (x.ColumnCount is 0 or > DesignMatrix.MaxColumns)
        {
            throw GlmException.Of(
                $"The matrix must have from 1 to {DesignMatrix.MaxColumns} columns, but it has {x.ColumnCount}.");
        }

        NumericVariable[] columns = Columns(x);
        var data = new Dataset([.. columns, new NumericVariable("y", [.. y])]);
        bool hasIntercept = columns[0].Summary is { Minimum: 1, Maximum: 1 };
        return LikelihoodBuilder.FromEncoding(DesignEncoding.ForMatrix(columns.Length, hasIntercept), data, family);
    }

    public static Dataset ForPrediction(ModelSpecification model, Matrix<double> x)
    {
        ArgumentNullException.ThrowIfNull(x);
        if (model.Encoding.FormulaText is not null)
        {
            throw new GlmException(
                "This model was made from a formula, so it predicts from a Dataset and not from a matrix.");
        }

        return x.ColumnCount == model.Encoding.ColumnNames.Count
            ? new Dataset(Columns(x))
            : throw GlmException.Of(
                $"The matrix has {x.ColumnCount} columns, but the model has {model.Encoding.ColumnNames.Count}.");
    }

    private static NumericVariable[] Columns(Matrix<double> x) => [.. x.EnumerateColumns().Select((column, j) =>
        new NumericVariable(Invariant($"x{j + 1}"), column.AsArray() ?? column.ToArray()))];
}
