namespace BayesGlm;

/// <summary>How much better one model predicts than another.</summary>
public sealed class ElpdDifference
{
    internal ElpdDifference(LeaveOneOutScore own, LeaveOneOutScore other, string[] warnings)
    {
        (Estimate, StandardError) = own.Data.Total([.. own.Pointwise.Zip(other.Pointwise, (one, two) => one - two)]);
        Warnings = Array.AsReadOnly(warnings);
    }

    /// <summary>The first model's elpd less the second's.</summary>
    public double Estimate { get; }

    /// <summary>
    /// From the differences row by row, so it is usually far below either model's own. It tends to be too small with
    /// under 100 rows or groups, and for models whose elpd differs by under 4.
    /// </summary>
    public double StandardError { get; }

    /// <summary>Reasons to distrust the difference, in plain words. The summary prints them too.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The estimate and its standard error, followed by any warnings.</summary>
    public override string ToString() => string.Join(
        Environment.NewLine,
        [Invariant($"Difference in elpd: {Estimate:F2}, SE {StandardError:F2}"), .. TextTable.Warnings(Warnings)]);
}
