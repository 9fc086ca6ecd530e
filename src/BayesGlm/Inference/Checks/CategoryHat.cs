using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace BayesGlm.Inference.Checks;

/// <summary>
/// One multinomial observation's square of the hat matrix, H = A′QA over its categories. It is one thread's work space.
/// </summary>
internal sealed class CategoryHat(ObservedRows rows)
{
    /// <summary>Below this norm of H, a power of I − H is quicker as a series than by eigenvectors.</summary>
    private const double Converges = 0.9;

    private readonly int size = rows.Parts.Length;
    private readonly double[] hat = new double[rows.Parts.Length * rows.Parts.Length];
    private readonly double[] probabilities = new double[rows.Parts.Length], roots = new double[rows.Parts.Length];
    private readonly double[] residuals = new double[rows.Parts.Length];

    public double Diagonal(int category) => Math.Max(hat[(category * size) + category], 0);

    /// <summary>
    /// Column h of A is √(information of h) × (eₕ − p), so H is Q centred under p and scaled on both sides.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public void MoveTo(int row, ReadOnlySpan<double> forms)
    {
        double copies = rows.Copies(row);
        int likeliest = 0;
        for (int h = 0; h < size; h++)
        {
            RowMisfits part = rows.Parts[h];
            probabilities[h] = part.Means[row];
            roots[h] = Math.Sqrt(part.Information[row] / copies);
            residuals[h] = Math.CopySign(Math.Sqrt(part.Pearsons[row] / copies), part.Scores[row]);
            likeliest = probabilities[h] > probabilities[likeliest] ? h : likeliest;
        }

        hat.AsSpan(0, size).Clear();
        for (int h = 1; h < size; h++)
        {
            hat[h * size] = 0;
            forms.Slice((h - 1) * (size - 1), size - 1).CopyTo(hat.AsSpan((h * size) + 1));
        }

        // Measured from the likeliest category first, the centring does not cancel where that one is nearly certain.
        Span<double> centres = stackalloc double[size];
        RowOf(likeliest).CopyTo(centres);
        Centre(centres, centres[likeliest]);
        Multiply(probabilities, centres);
        Centre(centres, Vectors.Dot(probabilities, centres));
        for (int h = 0; h < size; h++)
        {
            TensorPrimitives.Multiply(RowOf(h), roots, RowOf(h));
            Vectors.Scale(RowOf(h), roots[h]);
        }
    }

    /// <summary>
    /// Writes the scores At, where t is (I − H) to minus a power times the Pearson residuals, and returns t′Ht.
    /// </summary>
    public double Scores(double power, Span<double> scores)
    {
        Span<double> inflated = stackalloc double[size], product = stackalloc double[size];
        if (power == 0 || Vectors.Norm(hat) < Converges)
        {
            InflateBySeries(power, inflated);
        }
        else
        {
            InflateByEigenvectors(power).CopyTo(inflated);
        }

        double total = Vectors.Dot(roots, inflated);
        for (int h = 1; h < size; h++)
        {
            scores[h - 1] = (roots[h] * inflated[h]) - (probabilities[h] * total);
        }

        Multiply(inflated, product);
        return Math.Max(Vectors.Dot(inflated, product), 0);
    }

    private Span<double> RowOf(int category) => hat.AsSpan(category * size, size);

    /// <summary>H(h, g) += corner − centres(h) − centres(g).</summary>
    private void Centre(ReadOnlySpan<double> centres, double corner)
    {
        for (int h = 0; h < size; h++)
        {
            Vectors.AddScaled(RowOf(h), -1, centres);
            TensorPrimitives.Add(RowOf(h), corner - centres[h], RowOf(h));
        }
    }

    private void Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        for (int h = 0; h < size; h++)
        {
            product[h] = Vectors.Dot(RowOf(h), vector);
        }
    }

    /// <summary>By the binomial series, whose terms shrink at least as fast as the powers of the norm of H.</summary>
    private void InflateBySeries(double power, Span<double> sum)
    {
        Span<double> term = stackalloc double[size], next = stackalloc double[size];
        residuals.CopyTo(term);
        residuals.CopyTo(sum);
        double negligible = 1e-15 * Vectors.Norm(residuals);
        for (int order = 1; power > 0 && Vectors.Norm(term) > negligible; order++)
        {
            Multiply(term, next);
            next.CopyTo(term);
            Vectors.Scale(term, (power + order - 1) / order);
            Vectors.AddScaled(sum, 1, term);
        }
    }

    private double[] InflateByEigenvectors(double power)
    {
        InliningScheduler.ServeMathNet();
        Evd<double> parts = Matrix<double>.Build.Dense(size, size, hat).Evd(Symmetricity.Symmetric);
        Vector<double> along = parts.EigenVectors.TransposeThisAndMultiply(Vector<double>.Build.Dense(residuals));
        along.MapIndexedInplace((j, value) => value * Inflation(j), Zeros.Include);
        return (parts.EigenVectors * along).ToArray();

        double Inflation(int j) => Math.Pow(HatMatrix.Positive(1 - parts.D[j, j]), -power);
    }
}
