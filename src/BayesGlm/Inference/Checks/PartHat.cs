using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Inference.Checks;

/// <summary>
/// One observation's square of the hat matrix in a family with parts: WQ over its predictors, where W is its observed
/// information and Q their covariance. W may be indefinite, so it has no symmetric form. It is one thread's work space.
/// </summary>
/// <param name="rows">The rows, with a design for each predictor.</param>
/// <param name="covariance">That of the working coefficients.</param>
internal sealed class PartHat(Batch rows, double[] covariance)
{
    private readonly ParameterBlock[] blocks = Parameters.Of(rows).Blocks;
    private readonly Matrix<double> forms = Square(rows), information = Square(rows), hat = Square(rows);
    private readonly Vector<double> scores = Vector<double>.Build.Dense(rows.Predictors.Length);

    public double Leverage => hat.Trace();

    /// <summary>The share of the information's determinant that the other observations give; NaN if none.</summary>
    public double Remaining => HatMatrix.Positive(Rest.Determinant());

    private Matrix<double> Rest => Matrix<double>.Build.DenseIdentity(blocks.Length) - hat;

    /// <summary>Takes a row from its place in a block of evaluated terms.</summary>
    public void MoveTo(int row, RowBlock terms, int place, double copies)
    {
        int size = blocks[^1].End;
        Entry[][] x = [.. rows.Predictors.Select(each =>
            each.Design.SparseRow(row, new Entry[each.Design.Columns]).ToArray())];
        for (int k = 0; k < blocks.Length; k++)
        {
            scores[k] = terms.Score(k)[place] / copies;
            for (int l = 0; l <= k; l++)
            {
                double form = 0;
                foreach ((int column, double value) in x[k])
                {
                    int start = ((blocks[k].Start + column) * size) + blocks[l].Start;
                    form += value * Entry.Dot(x[l], covariance.AsSpan(start));
                }

                forms[k, l] = forms[l, k] = form;
                information[k, l] = information[l, k] = terms.Curvature(k, l)[place] / copies;
            }
        }

        information.Multiply(forms, hat);
    }

    /// <summary>The scores t, or those that the observation would have had if left out, and t′Qt.</summary>
    public (Vector<double> Scores, double Square) Scores(bool isLeftOut)
    {
        Vector<double> own = !isLeftOut ? scores : double.IsNaN(Remaining) ? scores * double.NaN : Rest.Solve(scores);
        return (own, Math.Max(own * (forms * own), 0));
    }

    private static Matrix<double> Square(Batch rows) =>
        Matrix<double>.Build.Dense(rows.Predictors.Length, rows.Predictors.Length);
}
