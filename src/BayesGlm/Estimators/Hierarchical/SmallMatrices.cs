namespace BayesGlm.Estimators.Hierarchical;

/// <summary>
/// Algebra on square matrices of a few rows, which every step of a chain needs and must not allocate for.
/// </summary>
internal static class SmallMatrices
{
    [MethodImpl(Lanes.Hot)]
    public static void Multiply(
        double[,] left, double[,] right, double[,] product, bool transposesLeft = false, bool transposesRight = false)
    {
        int size = left.GetLength(0);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
            {
                double sum = 0;
                for (int k = 0; k < size; k++)
                {
                    sum += (transposesLeft ? left[k, i] : left[i, k]) * (transposesRight ? right[j, k] : right[k, j]);
                }

                product[i, j] = sum;
            }
        }
    }

    /// <summary>solution = L⁻¹ × right.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void SolveLower(double[,] lower, double[,] right, double[,] solution)
    {
        int size = lower.GetLength(0);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
            {
                double sum = right[i, j];
                for (int k = 0; k < i; k++)
                {
                    sum -= lower[i, k] * solution[k, j];
                }

                solution[i, j] = sum / lower[i, i];
            }
        }
    }

    /// <summary>matrix ← L′⁻¹ × matrix.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void SolveUpper(double[,] lower, double[,] matrix)
    {
        int size = lower.GetLength(0);
        for (int i = size - 1; i >= 0; i--)
        {
            for (int j = 0; j < size; j++)
            {
                double sum = matrix[i, j];
                for (int k = i + 1; k < size; k++)
                {
                    sum -= lower[k, i] * matrix[k, j];
                }

                matrix[i, j] = sum / lower[i, i];
            }
        }
    }
}
