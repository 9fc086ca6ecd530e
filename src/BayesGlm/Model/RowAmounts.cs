namespace BayesGlm.Model;

/// <summary>Reads the columns that give each row an amount: weights and exposures.</summary>
internal static class RowAmounts
{
    /// <summary>The column, checked to hold only finite numbers from 0 up, or missing values.</summary>
    public static NumericVariable? Read(Dataset data, string? column, string role)
    {
        if (column is null)
        {
            return null;
        }

        if (data.Column(column) is not NumericVariable amounts)
        {
            throw GlmException.Of(
                $"The {role} column {Quoted.Text(column)} must hold numbers, but it holds categories.");
        }

        int row = amounts.Summary is { IsFinite: true, Minimum: >= 0 }
            ? -1
            : Array.FindIndex(amounts.Values, IsInvalid);
        return row < 0 ? amounts : throw Invalid(role, column, amounts.Values[row], Quoted.Row(row));
    }

    public static bool IsInvalid(double amount) => amount < 0 || double.IsInfinity(amount);

    public static GlmException Invalid(string role, string column, double amount, string place) => GlmException.Of(
        $"The {role} column {Quoted.Text(column)} is {amount} in {place}, but it cannot be negative or infinite.",
        $"Correct or remove that row.");

    /// <summary>The offset with the log of the exposure added.</summary>
    public static double[]? AddExposure(double[]? offset, double[]? exposure)
    {
        if (exposure is null)
        {
            return offset;
        }

        double[] sum = GC.AllocateUninitializedArray<double>(exposure.Length);
        TensorPrimitives.Log(exposure, sum);
        if (offset is not null)
        {
            TensorPrimitives.Add(sum, offset, sum);
        }

        return sum;
    }
}
